package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/report"
)

func init() { register(newVersionCommand) }

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the build and the versions of the file format and random stream",
		Example: "  hpsim version",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprint(cmd.OutOrStdout(), versionText())
			return err
		},
	}
}

func versionText() string {
	return fmt.Sprintf("hpsim %s, built with %s for %s/%s\nfile format %d, random stream %d\n",
		report.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, report.FormatVersion, kernel.StreamVersion)
}
