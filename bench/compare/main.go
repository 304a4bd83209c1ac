// Command compare times the benchmarks of the working tree against those of a git revision, and
// fails if any has become slower.
//
//	go run ./bench/compare [flags] REVISION
//
// A machine's speed drifts, so the two take turns on each benchmark and only their ratio is judged.
// The exit status is 1 for a slowdown, and 2 if the comparison could not be made.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"

	"github.com/hpsim/hpsim/kernel"
)

type options struct {
	revision, pattern, benchtime, keep string
	rounds                             int
	tolerance                          float64
	buildFlags                         []string
}

func main() {
	o := options{buildFlags: []string{"-trimpath"}} // so that the same source gives the same binary in either tree
	flag.StringVar(&o.pattern, "bench", "Workload//path="+string(kernel.Available()[0]), "the benchmarks to run, as for go test")
	flag.StringVar(&o.benchtime, "benchtime", "25ms", "the length of one measurement, as for go test")
	flag.IntVar(&o.rounds, "rounds", 40, "measurements of each benchmark on each side")
	flag.Float64Var(&o.tolerance, "tolerance", 5, "the slowdown, in percent, that is let pass")
	flag.StringVar(&o.keep, "keep", "", "a `folder` in which to leave old.txt and new.txt, for benchstat")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Usage: go run ./bench/compare [flags] REVISION")
		flag.PrintDefaults()
	}
	if flag.Parse(); flag.NArg() != 1 {
		flag.Usage()
		os.Exit(2)
	}
	o.revision = flag.Arg(0)

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := compare(ctx, o, os.Stdout, os.Stderr)
	if stop(); err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, "compare:", err)
	if errors.Is(err, errSlower) {
		os.Exit(1)
	}
	os.Exit(2)
}

func compare(ctx context.Context, o options, report, progress io.Writer) error {
	if o.rounds < fewestRounds {
		return fmt.Errorf("-rounds is %d, but fewer than %d could never show a slowdown", o.rounds, fewestRounds)
	}
	if !(o.tolerance >= 0) {
		return fmt.Errorf("-tolerance is %g, but cannot be negative", o.tolerance)
	}
	work, err := os.MkdirTemp("", "hpsim-compare")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	before, after, err := buildBoth(ctx, o.revision, work, o.buildFlags)
	if err != nil {
		return err
	}
	names, err := commonBenchmarks(ctx, before, after, o.pattern, progress)
	if err != nil {
		return err
	}
	for round := range o.rounds {
		fmt.Fprintf(progress, "round %d of %d\n", round+1, o.rounds)
		for _, name := range names {
			for turn := range 2 {
				// Alternating who goes first cancels a steady drift.
				if err := []*suite{before, after}[(round+turn)%2].measure(ctx, name, o.benchtime); err != nil {
					return err
				}
			}
		}
	}
	verdict := judge(report, names, before.times, after.times, o.tolerance)
	if o.keep == "" {
		return verdict
	}
	return errors.Join(verdict, os.MkdirAll(o.keep, 0o755),
		os.WriteFile(filepath.Join(o.keep, "old.txt"), before.output, 0o644),
		os.WriteFile(filepath.Join(o.keep, "new.txt"), after.output, 0o644))
}
