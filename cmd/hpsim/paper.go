package main

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/paper"
)

func init() { register(newPaperCommand) }

func newPaperCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "paper -o DIR",
		Short: "Redraw the paper's 17 figures and test its claims",
		Long: `Redraw the figures of Cigler and Faltings (JAIR 47, 2013) from simulation, and say of each
claim about them whether it holds, differs or is unclear. Open DIR/index.html to read it all.

Running the same command again resumes from DIR/results.parquet. A claim that differs is a
finding, not a failure, so the exit status is 0.`,
		Example: `  hpsim paper -o paper
  hpsim paper -o paper --figure 1,7 --trials 1e4`,
		Args: cobra.NoArgs,
	}
	var o paper.Options
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&o.Dir, "output", "o", "", "`DIR` for the page, figures, sweeps and results")
	figures := flags.StringSlice("figure", nil, "`NUMBERS` of the figures, such as 1,7 or 10..15 (default: all)")
	flags.StringVar(&o.Trials, "trials", "", "`COUNT` of trials for every point (default: 128, or more where a verdict needs them)")
	flags.BoolVar(&o.Run.Overwrite, "overwrite", false, "discard the results that DIR holds")
	addCountFlag(cmd, &o.Run.Workers, "workers", "`COUNT` of parallel workers (default: the CPUs this process may use)")
	addLockWaitFlag(cmd, &o.Run)
	printer := addPrintFlags(cmd, "figure", "measured", "verdict")
	quiet := flags.BoolP("quiet", "q", false, "show no progress")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		switch {
		case o.Dir == "":
			return badInput(errors.New("paper needs -o and the directory to write to, such as -o paper"))
		case flags.Changed("figure") && len(*figures) == 0, flags.Changed("trials") && o.Trials == "":
			return badInput(errors.New("--figure and --trials need a value"))
		}
		if o.Figures, err = figureNumbers(*figures); err != nil {
			return badInput(err)
		}
		if err := printer.check(claimColumns); err != nil {
			return err
		}
		ignoreBrokenPipes()
		ctx, release := catchSignals(cmd.Context())
		bar := newProgress(cmd, *quiet)
		o.Run.Command, o.Run.Progress, o.Run.Note = commandLine(), bar.listener(), bar.note
		claims, err := paper.Run(ctx, o)
		bar.close()
		release()
		if err != nil {
			return err
		}
		defer bar.note("wrote " + filepath.Join(o.Dir, "index.html"))
		return unlessUnread(printClaims(printer, claims))
	}
	return cmd
}

func figureNumbers(items []string) (numbers []int, err error) {
	for _, item := range items {
		values, err := batch.ParseNumbers(item)
		if err != nil || slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) }) {
			return nil, fmt.Errorf("--figure: %q is neither a figure's number nor a range such as 10..15", item)
		}
		for _, value := range values {
			numbers = append(numbers, int(value))
		}
	}
	return numbers, nil
}

type claimRow paper.Claim

func (c claimRow) Value(column string) any {
	return map[string]any{"figure": int64(c.Figure), "claim": c.Claim, "test": c.Test, "measured": c.Measured, "verdict": c.Verdict}[column]
}

var claimColumns = []report.Column{
	{Name: "figure", Type: report.Int}, {Name: "claim", Type: report.Text}, {Name: "test", Type: report.Text},
	{Name: "measured", Type: report.Text}, {Name: "verdict", Type: report.Text},
}

func printClaims(printer *printFlags, claims []paper.Claim) error {
	rows := make([]claimRow, len(claims))
	for i, c := range claims {
		rows[i] = claimRow(c)
	}
	if *printer.format != report.Table || printer.columns != nil {
		return printRows(printer, claimColumns, rows)
	}
	if err := report.Sort(rows, claimColumns, printer.sort...); err != nil {
		return err
	}
	var text strings.Builder // sentences need no columns
	for _, c := range rows {
		fmt.Fprintf(&text, "Figure %2d  %-7s  %s\n", c.Figure, c.Verdict, c.Claim)
	}
	_, err := fmt.Fprint(printer.cmd.OutOrStdout(), text.String())
	return err
}
