package main

import (
	"bufio"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/kernel/reference"
	"github.com/hpsim/hpsim/report"
)

func init() { register(newTraceCommand) }

// tracedAgents replaces the usual default, whose trace would fill many screens.
const tracedAgents = "4"

// A tracePrinter writes a trial as it is played, so that memory does not grow with its length.
type tracePrinter interface {
	event(reference.Event)
	// finish gets the last event and the outcomes, which are nil if the trial was not played to its end.
	finish(reference.Event, *kernel.Outcomes)
}

func newTraceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trace [SWEEP.toml]",
		Short: "Watch one trial, slot by slot",
		Long: `Play one trial and show each slot: the signal, who transmitted where, and who backed off or
moved in. Each parameter takes one value, and another --seed gives another trial.
The table is for reading. CSV and JSON have a row for each agent in each slot.`,
		Example: `  hpsim trace
  hpsim trace --agents 6 --channels 2 --signals 2 --scenario join --seed random
  hpsim trace --feedback-noise 0.05 --from 1000 --limit 30
  hpsim trace --agents 64 --limit 0 --format csv > trial.csv`,
	}
	flags := addSweepFlags(cmd)
	cmd.Flags().Lookup("agents").Usage = "number of agents, N (default " + tracedAgents + " without a sweep file)"
	from, limit := int64(1), int64(200)
	addCountFlag(cmd, &from, "from", "the first `SLOT` to show")
	addCountFlag(cmd, &limit, "limit", "the most `SLOTS` to show, or 0 for all")
	format := addFormatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if from < 1 || limit < 0 {
			return badInput(errors.New("--from must be at least 1, and --limit at least 0"))
		}
		cell, err := tracedCell(flags, args)
		if err != nil {
			return err
		}
		return printTrace(cmd, cell.Point, *format, from, limit)
	}
	return cmd
}

func tracedCell(flags *sweepFlags, args []string) (*batch.Cell, error) {
	if set := flags.cmd.Flags(); len(args) == 0 && !set.Changed("agents") {
		if err := set.Set("agents", tracedAgents); err != nil {
			return nil, err
		}
	}
	cells, err := flags.cells(args)
	if err != nil {
		return nil, err
	}
	for _, p := range batch.Parameters() {
		if len(cells) > 1 && p.Value(cells[0].Point) != p.Value(cells[1].Point) {
			return nil, badInput(fmt.Errorf("trace shows one trial, but the sweep has %d cells: give --%s one value", len(cells), p.Name))
		}
	}
	return &cells[0], nil
}

func printTrace(cmd *cobra.Command, point batch.Point, format report.Format, from, limit int64) error {
	config, err := point.Config()
	if err != nil {
		return badInput(err)
	}
	model, err := reference.New(config)
	if err != nil {
		return badInput(err)
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	var printer tracePrinter = &traceStory{out: out, config: config, heading: point.String()}
	if format != report.Table {
		printer = newTraceRows(out, format, config.Algorithm)
	}

	var last reference.Event
	outcomes, shortened := kernel.NewOutcomes(1), false
	model.Trace(outcomes, func(event reference.Event) bool {
		last = event
		if shortened = limit > 0 && event.Slot-from >= limit; shortened {
			return false
		}
		// Agents come and go between slots, so that counts as part of the next.
		if event.Kind == reference.Began || event.Slot >= from || event.Kind != reference.Played && event.Slot == from-1 {
			printer.event(event)
		}
		_, err := out.Write(nil) // fails if any write has
		return err == nil
	})
	if shortened {
		outcomes = nil
	}
	printer.finish(last, outcomes)
	if err := out.Flush(); err != nil {
		return err
	}
	switch {
	case shortened:
		warn(cmd, fmt.Sprintf("the trial goes on after slot %d: --limit 0 shows all of it", last.Slot-1))
	case outcomes.Steps[0] == kernel.CutOff:
		warn(cmd, fmt.Sprintf("the trial was cut off at max-steps, %d", last.Slot))
	case from > max(last.Slot, 1):
		warn(cmd, fmt.Sprintf("--from is %d, but the trial ended after slot %d", from, last.Slot))
	}
	return nil
}
