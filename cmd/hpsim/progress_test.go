package main

import (
	"strings"
	"testing"
	"time"

	"github.com/hpsim/hpsim/batch"
)

func TestProgressWithoutATerminal(t *testing.T) {
	const want = "hpsim: 25%, 1/4 cells, 15k trials/s, 5 min left\nhpsim: a note\nhpsim: played 6M trials in 100 s, 60k a second\n"
	for quiet, want := range map[bool]string{false: want, true: "hpsim: a note\n"} {
		var stderr strings.Builder
		p := &progress{stderr: &stderr, quiet: quiet, elapsed: func() time.Duration { return 100 * time.Second }}
		for range 3 {
			p.update(batch.Progress{Cells: 4, CellsDone: 1, Played: 1.5e6, Left: 4.5e6})
		}
		p.note("a note")
		p.update(batch.Progress{Cells: 4, CellsDone: 4, Played: 6e6})
		if stderr.String() != want {
			t.Errorf("quiet=%v printed\n%s\nwant\n%s", quiet, &stderr, want)
		}
	}
}

func TestProgressGoesByTheForecast(t *testing.T) {
	now := batch.Progress{Cells: 7, CellsDone: 5, Played: 5e5, Left: 2e5, SecondsLeft: 38}
	if _, got := describeProgress(now, 2*time.Second); got != "5%, 5/7 cells, 250k trials/s, 38 s left" {
		t.Errorf("got %q", got)
	}
}

func TestShortFigures(t *testing.T) {
	for _, c := range [][2]string{
		{shortCount(0), "0"}, {shortCount(999), "999"}, {shortCount(999_600), "1M"}, {shortCount(1e18), "1e+18"},
		{shortTime(0.0123), "12 ms"}, {shortTime(9.99), "10 s"}, {shortTime(9000), "2.5 h"}, {shortTime(1e9), "32 years"},
	} {
		if c[0] != c[1] {
			t.Errorf("%q, want %q", c[0], c[1])
		}
	}
}
