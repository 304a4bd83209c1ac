package bench

import (
	"strings"
	"testing"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/kernel"
)

// cellsOf expands flags of hpsim run, each with one word as its value.
func cellsOf(tb testing.TB, flags string) []batch.Cell {
	tb.Helper()
	var sweep batch.Sweep
	for words := strings.Fields(flags); len(words) > 0; words = words[2:] {
		if err := sweep.Set(strings.TrimPrefix(words[0], "--"), words[1]); err != nil {
			tb.Fatal(err)
		}
	}
	cells, _, err := sweep.Cells()
	if err != nil {
		tb.Fatal(err)
	}
	return cells
}

func configOf(tb testing.TB, flags string) kernel.Config {
	tb.Helper()
	config, err := cellsOf(tb, flags)[0].Config()
	if err != nil {
		tb.Fatal(err)
	}
	return config
}
