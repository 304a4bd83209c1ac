package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hpsim/hpsim/batch/names"
)

var commands []func() *cobra.Command

// register adds a command to hpsim. Each command's file calls it from init.
func register(newCommand func() *cobra.Command) { commands = append(commands, newCommand) }

// warn prints each message on standard error.
func warn(cmd *cobra.Command, messages ...string) {
	for _, message := range messages {
		fmt.Fprintln(cmd.ErrOrStderr(), "hpsim: warning:", message)
	}
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "hpsim",
		Short: "Simulate decentralized anti-coordination",
		Long: `hpsim simulates agents that learn to share channels without talking to each other
(Cigler and Faltings, JAIR 47, 2013), for millions of trials and over any grid of parameters.`,
		Example: `  hpsim run --agents 64 --channels 1,8,16,32 --trials 1e6 -o steps.parquet
  hpsim show steps.parquet --format csv
  hpsim plot steps.parquet --x channels --y steps -o steps.svg`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(suggestFlag)
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	return root
}

// suggestFlag names the valid flag nearest to an unknown one.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	var valid []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { valid = append(valid, "--"+flag.Name) })
	if _, suggestion := names.Match("flag", "--"+unknown.GetSpecifiedName(), valid); suggestion != nil {
		return suggestion
	}
	return err
}

// commandLine is this process's command, quoted so that a shell would run it again.
func commandLine() string {
	words := []string{"hpsim"}
	for _, arg := range os.Args[1:] {
		if arg == "" || strings.ContainsAny(arg, " \t\n\"'`\\$&|;<>()[]{}*?!#~^") {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}

// execute runs one command line and returns its exit status.
func execute(args []string, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	// Whatever fails before a command's own code starts is a mistake of usage.
	started := false
	for _, cmd := range root.Commands() {
		if run := cmd.RunE; run != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return run(cmd, args)
			}
		}
	}
	cmd, err := root.ExecuteC()
	if err == nil {
		return exitDone
	}
	fmt.Fprintln(stderr, "hpsim:", strings.TrimSpace(err.Error()))
	if !started {
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitBadInput
	}
	return exitStatus(err)
}
