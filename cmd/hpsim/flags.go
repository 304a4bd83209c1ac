package main

import (
	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/batch/names"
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
