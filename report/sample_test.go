package report

import (
	"path/filepath"
	"testing"

	"github.com/hpsim/hpsim/batch"
)

// BenchmarkSample shows what a row costs, on trials that cost next to nothing.
func BenchmarkSample(b *testing.B) {
	var sweep batch.Sweep
	if err := sweep.Set("agents", "2"); err != nil {
		b.Fatal(err)
	}
	cells, _, err := sweep.Cells()
	if err != nil {
		b.Fatal(err)
	}
	cells[0].Trials = int64(b.N)
	if err := Sample(b.Context(), cells, Options{Path: filepath.Join(b.TempDir(), "a.parquet"), Workers: 1}, nil, ""); err != nil {
		b.Fatal(err)
	}
}
