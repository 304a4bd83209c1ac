package main

import (
	_ "embed" // for the licence
	"fmt"

	"github.com/spf13/cobra"
)

func init() { register(newLicensesCommand) }

// fontLicense must go wherever the fonts do, and a binary is often copied by itself.
//
//go:embed liberation-license.txt
var fontLicense string

func newLicensesCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "licenses",
		Aliases: []string{"licences"},
		Short:   "Print the licence of the fonts in this program",
		Example: "  hpsim licenses",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprint(cmd.OutOrStdout(), "hpsim and its figures contain the Liberation fonts, under this licence:\n\n", fontLicense)
			return err
		},
	}
}
