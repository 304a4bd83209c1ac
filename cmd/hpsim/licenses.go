package main

import (
	_ "embed" // for the licences
	"fmt"

	"github.com/spf13/cobra"
)

func init() { register(newLicensesCommand) }

// These must go wherever the fonts do, and a binary is often copied by itself.
var (
	//go:embed licenses/liberation-fonts.txt
	liberationLicense string
	//go:embed licenses/go-fonts.txt
	goFontsLicense string
)

func newLicensesCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "licenses",
		Aliases: []string{"licences"},
		Short:   "Print the licences of the fonts in this program",
		Example: "  hpsim licenses",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprint(cmd.OutOrStdout(),
				"hpsim and its figures contain the Liberation fonts, under this licence:\n\n", liberationLicense,
				"\n\nIts plotting library brings the Go fonts:\n\n", goFontsLicense)
			return err
		},
	}
}
