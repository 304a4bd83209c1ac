package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/kernel"
)

func init() { register(newCPUCommand) }

func newCPUCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "cpu",
		Short:   "Print the CPU's features, the code path chosen and the default number of workers",
		Example: "  hpsim cpu\n  srun --cpus-per-task 8 hpsim cpu",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			paths := kernel.Available()
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "cpu:        %s\nfeatures:   %s\navailable:  %s\ncode path:  %s\nworkers:    %d\n",
				kernel.CPUName(), cmp.Or(strings.Join(kernel.Features(), " "), "none"),
				strings.Trim(fmt.Sprint(paths), "[]"), paths[0], batch.DefaultWorkers())
			return err
		},
	}
}
