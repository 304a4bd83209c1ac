package main

import (
	"errors"
	"fmt"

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
	}
	file, err := report.ReadOutput(r.options)
	if file == nil {
		return err
	}
	seed, found, err := file.DrawnSeed(sweep)
	if found {
		sweep.SupplySeed(seed)
		fmt.Fprintf(cmd.ErrOrStderr(), "hpsim: reusing seed %d from %s\n", seed, r.options.Path)
	}
	return badInput(err)
}
