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
	*printFlags
	course bool
	where  []string // conditions on the rows that are printed
}

func addResultFlags(cmd *cobra.Command) *resultFlags {
	f := &resultFlags{printFlags: addPrintFlags(cmd, "agents", "steps", "steps_ci95", "jain")}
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
	return f.checkNames()
}

func (f *resultFlags) checkNames() error {
	columns := report.Columns()
	if f.course {
		columns = report.WindowColumns()
	}
	return f.printFlags.check(columns)
}

const whereRowsHelp = "keep the rows that meet a `CONDITION`, such as backoff=constant,linear or 'steps<1000'; may be repeated"

// printWanted prints the rows that meet the conditions. That none does is an answer, not an error.
func printWanted[R report.Record](f *resultFlags, columns []report.Column, rows []R) error {
	rows, err := report.Where(rows, columns, f.where...)
	if errors.Is(err, report.ErrNoneMet) {
		warn(f.cmd, err.Error())
	} else if err != nil {
		return err
	}
	return printRows(f.printFlags, columns, rows)
}

func (f *resultFlags) rows(rows []report.Row) error {
	if !f.course {
		return printWanted(f, report.Columns(), rows)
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
	return printWanted(f, report.WindowColumns(), windows)
}
