package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
)

// reuseSeed answers a random seed with that of the file being resumed.
func (r *runCommand) reuseSeed(cmd *cobra.Command, sweep *batch.Sweep) error {
	switch {
	case !sweep.NeedsSeed():
		return nil
	case r.options.Shard != batch.Shard{}:
		return badInput(errors.New("seed random cannot be used with --shard, as each shard would draw its own: give a number"))
	case r.options.Path == "" || r.options.Overwrite:
		return nil
	}
	file, err := report.Read(r.options.Path)
	if err != nil {
		return nil //nolint:nilerr // the run reports what is wrong with the file
	}
	seed, found, err := drawnSeed(*sweep, file.Rows)
	if found {
		sweep.SupplySeed(seed)
		fmt.Fprintf(cmd.ErrOrStderr(), "hpsim: reusing seed %d from %s\n", seed, r.options.Path)
	}
	return badInput(err)
}

// drawnSeed is the seed of the last row, apart from rows that the sweep asks for with a fixed seed.
func drawnSeed(sweep batch.Sweep, rows []report.Row) (seed int64, found bool, err error) {
	sweep.SupplySeed(batch.RandomSeed()) // which no row has, so only cells with a fixed seed match one
	cells, _, err := sweep.Cells()
	if err != nil {
		return 0, false, err
	}
	fixed := make(map[batch.Point]bool, len(cells))
	for i := range cells {
		fixed[cells[i].Point] = true
	}
	for _, row := range slices.Backward(rows) {
		if !fixed[row.Point] {
			seed, found = row.Value("seed").(int64)
			break
		}
	}
	return seed, found, nil
}
