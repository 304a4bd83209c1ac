package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
)

// resultFlags say how a command prints rows of results.
type resultFlags struct {
	cmd    *cobra.Command
	format *report.Format
	course bool
}

func addResultFlags(cmd *cobra.Command) *resultFlags {
	f := &resultFlags{cmd: cmd, format: addFormatFlag(cmd)}
	cmd.Flags().BoolVar(&f.course, "course", false, "print a row for each window of --windows, instead of one for each cell")
	return f
}

var errNoCourse = badInput(errors.New("--course: no cell has windows, which hpsim run --windows COUNT measures in scenario steady"))

func hasWindows(point batch.Point) bool { return report.Row{Point: point}.Value("windows") != nil }

// check refuses, before any work, to print what the rows of these cells will not have.
func (f *resultFlags) check(cells []batch.Cell) error {
	if f.course && !slices.ContainsFunc(cells, func(c batch.Cell) bool { return hasWindows(c.Point) }) {
		return errNoCourse
	}
	return nil
}

func (f *resultFlags) rows(rows []report.Row) error {
	if !f.course {
		return printRows(f.cmd, *f.format, report.Columns(), rows)
	}
	var windows []report.Window
	without := 0
	for _, row := range rows {
		if windows = append(windows, row.Course()...); !hasWindows(row.Point) {
			without++
		}
	}
	if without > 0 && without == len(rows) {
		return errNoCourse
	} else if without > 0 {
		warn(f.cmd, fmt.Sprintf("--course leaves out %s without windows", counted(without, "row")))
	}
	return printRows(f.cmd, *f.format, report.WindowColumns(), windows)
}
