package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/report"
)

func init() { register(newShowCommand) }

func newShowCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show FILE...",
		Short: "Print stored results",
		Long:  "Print the rows of results files, one file after the other. To add rows up, use merge.",
		Example: `  hpsim show steps.parquet
  hpsim show steps.parquet --format csv > steps.csv`,
		Args:              needFiles,
		ValidArgsFunction: completeResults,
	}
	format := addFormatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		rows, err := readRows(cmd, paths)
		if err != nil {
			return err
		}
		return printRows(cmd, *format, report.Columns(), rows)
	}
	return cmd
}

// readRows lists the rows of results files, one file after the other.
func readRows(cmd *cobra.Command, paths []string) (rows []report.Row, err error) {
	var partial []string
	for _, path := range paths {
		file, err := report.Read(path)
		if err != nil {
			return nil, err
		}
		if !file.Finished {
			warn(cmd, path+" is from a run that has not finished")
		}
		if len(file.Shards) > 0 {
			partial = append(partial, path)
		}
		rows = append(rows, file.Rows...)
	}
	if len(partial) > 0 {
		which := partial[0] + " holds"
		if len(partial) > 1 {
			which = fmt.Sprintf("%s and %s hold", partial[0], counted(len(partial)-1, "other file"))
		}
		warn(cmd, which+" only some of the shards of a sweep: merge adds them up")
	}
	return rows, nil
}

var completeResults = cobra.FixedCompletions([]string{"parquet"}, cobra.ShellCompDirectiveFilterFileExt)

func needFiles(cmd *cobra.Command, paths []string) error {
	if len(paths) == 0 {
		return fmt.Errorf("%s needs at least one results file", cmd.Name())
	}
	return nil
}
