package main

import (
	"io"
	"os"
	"slices"
	"strconv"
	"sync"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
)

func addFormatFlag(cmd *cobra.Command) *report.Format {
	return addChoiceFlag(cmd, "format", "how to print the rows: table, csv or json", report.Table, report.CSV, report.JSON)
}

func printRows[R report.Record](cmd *cobra.Command, format report.Format, columns []report.Column, rows []R) error {
	width, ok := terminalWidth(cmd.OutOrStdout())
	if !ok {
		width, _ = strconv.Atoi(os.Getenv("COLUMNS")) // otherwise 0: one line a row, as grep likes it
	}
	return report.Print(cmd.OutOrStdout(), format, columns, rows, width)
}

// terminalWidth reports false if w is not a terminal.
func terminalWidth(w io.Writer) (int, bool) {
	file, ok := w.(*os.File)
	if !ok {
		return 0, false
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if width == 0 {
		width = 80
	}
	return width, err == nil
}

var parametersByColumn = sync.OnceValue(func() map[string]batch.Parameter {
	byColumn := make(map[string]batch.Parameter)
	for _, p := range batch.Parameters() {
		byColumn[p.Column] = p
	}
	return byColumn
})

// parameterValue is nil if the column is no parameter, or has no effect on the point.
func parameterValue(point *batch.Point, column string) any {
	if p, ok := parametersByColumn()[column]; ok {
		return p.Value(*point)
	}
	return nil
}

func parameterColumns() []report.Column {
	return slices.DeleteFunc(report.Columns(), func(c report.Column) bool { return !c.Parameter })
}
