package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/kernel"
)

func init() { register(newVersionCommand) }

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the build and the versions of the file format and random stream",
		Example: "  hpsim version",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "hpsim %s %s/%s\nrandom stream %d\n",
				runtime.Version(), runtime.GOOS, runtime.GOARCH, kernel.StreamVersion)
			return err
		},
	}
}
