package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hpsim/hpsim/batch"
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

// count is a flag for one whole number, which may be written as parameters are: 1e6, 1_000, 1M.
type count[T int | int64] struct{ value *T }

func (c count[T]) String() string { return fmt.Sprint(*c.value) }
func (c count[T]) Type() string   { return "COUNT" }

func (c count[T]) Set(typed string) error {
	numbers, err := batch.ParseNumbers(typed)
	if err != nil || len(numbers) > 1 || numbers[0] != float64(T(numbers[0])) {
		return errors.New("it takes one whole number, such as 200, 1e6 or 1M")
	}
	*c.value = T(numbers[0])
	return nil
}

// addCountFlag adds a flag whose default is what value holds.
func addCountFlag[T int | int64](cmd *cobra.Command, value *T, name, help string) {
	cmd.Flags().Var(count[T]{value}, name, help)
}

// normalizeFlag lets a flag be typed in any letter case, and with _ for -.
func normalizeFlag(_ *pflag.FlagSet, name string) pflag.NormalizedName {
	return pflag.NormalizedName(strings.ReplaceAll(strings.ToLower(name), "_", "-"))
}

// suggestFlag names the valid flags nearest to an unknown one.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		if capital := strings.ToUpper(letters); len(capital) == 1 && cmd.Flags().ShorthandLookup(capital) != nil {
			return fmt.Errorf("unknown flag -%s: did you mean -%s?", letters, capital)
		}
		return err
	}
	var valid []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { valid = append(valid, flag.Name) })
	typed := unknown.GetSpecifiedName()
	folded := string(normalizeFlag(nil, typed))
	nearest := slices.DeleteFunc(slices.Clone(valid), func(name string) bool { return !slices.Contains(otherNames[name], folded) })
	if len(nearest) == 0 {
		nearest = names.Nearest(typed, valid)
	}
	if len(nearest) == 0 {
		return fmt.Errorf("unknown flag %.60q", "--"+typed)
	}
	return fmt.Errorf("unknown flag %.60q: did you mean --%s?", "--"+typed, strings.Join(nearest, " or --"))
}

// otherNames are what other programs call a flag.
var otherNames = map[string][]string{
	"workers":  {"threads", "jobs", "cores", "cpus", "procs", "parallel"},
	"cpus":     {"threads", "cores", "workers", "cpus-per-task"},
	"trials":   {"runs", "reps", "repeats", "samples", "iterations"},
	"agents":   {"n", "players", "users"},
	"channels": {"c", "resources"},
	"signals":  {"k"},
}

// refuseSingleDash catches a long flag with one dash, as Go's own tools take them. Left to the
// parser, -overwrite would mean -o verwrite.
func refuseSingleDash(cmd *cobra.Command, args []string) error {
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	flags := cmd.Flags()
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		word, _, hasValue := strings.Cut(args[i], "=")
		var flag *pflag.Flag
		if name, isLong := strings.CutPrefix(word, "--"); isLong {
			flag = flags.Lookup(name)
		} else if name, isShort := strings.CutPrefix(word, "-"); isShort {
			if len(name) == 1 {
				flag = flags.ShorthandLookup(name)
			}
			if long := flags.Lookup(name); flag == nil && long != nil {
				return fmt.Errorf("%s needs two dashes: write --%s", word, long.Name)
			}
		}
		if flag != nil && flag.NoOptDefVal == "" && !hasValue {
			i++ // its value may look like anything
		}
	}
	return nil
}
