package report

import (
	"slices"

	"github.com/hpsim/hpsim/batch"
)

// DrawnSeed finds the seed that an earlier run drew for a sweep whose seed is random, so that the
// file can be resumed. It is that of the last row, apart from rows that the sweep asks for with a
// fixed seed.
func (f *File) DrawnSeed(sweep *batch.Sweep) (seed int64, found bool, err error) {
	trial := *sweep
	trial.SupplySeed(batch.RandomSeed()) // which no row has, so only cells with a fixed seed match one
	cells, _, err := trial.Cells()
	if err != nil {
		return 0, false, err
	}
	fixed := make(map[batch.Point]bool, len(cells))
	for i := range cells {
		fixed[cells[i].Point] = true
	}
	for _, row := range slices.Backward(f.Rows) {
		if !fixed[row.Point] {
			seed, found = row.Value("seed").(int64)
			break
		}
	}
	return seed, found, nil
}
