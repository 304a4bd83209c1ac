package main

import (
	"io"
	"os"
	"strconv"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/hpsim/hpsim/batch/names"
	"github.com/hpsim/hpsim/report"
)

// choice is a flag that takes one of some names, in any letter case.
type choice[T ~string] struct {
	value *T
	kind  string
	valid []string
}

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return "NAME" }

func (c choice[T]) Set(typed string) error {
	name, err := names.Match(c.kind, typed, c.valid)
	*c.value = T(name)
	return err
}

// addChoiceFlag adds a flag whose default is the first of its valid values.
func addChoiceFlag[T ~string](cmd *cobra.Command, name, help string, valid ...T) *T {
	flag := choice[T]{value: new(valid[0]), kind: name}
	for _, value := range valid {
		flag.valid = append(flag.valid, string(value))
	}
	cmd.Flags().Var(flag, name, help)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(flag.valid, cobra.ShellCompDirectiveNoFileComp)))
	return flag.value
}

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
