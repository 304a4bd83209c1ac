package main

import (
	"io"
	"os"
	"strconv"

	"github.com/spf13/cobra"
	"golang.org/x/term"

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
