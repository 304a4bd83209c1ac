package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"golang.org/x/perf/benchmath"
)

// A change counts if the Mann-Whitney test, which benchstat also uses, puts it beyond chance at
// this level. It is strict because some twenty benchmarks each get a try at a false alarm.
const (
	significance = 0.002
	fewestRounds = 7 // with 6 a side, the test's least p is 0.0022
)

var errSlower = errors.New("significantly slower")

// judge prints each benchmark's medians, and returns errSlower if one lost more than tolerance percent.
func judge(out io.Writer, names []string, before, after map[string][]float64, tolerance float64) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "benchmark\told\tnew\tchange\tp\t")
	var slower []string
	for _, name := range names {
		old, now := benchmath.NewSample(before[name], &benchmath.DefaultThresholds), benchmath.NewSample(after[name], &benchmath.DefaultThresholds)
		oldTime, newTime := benchmath.AssumeNothing.Summary(old, 0.95).Center, benchmath.AssumeNothing.Summary(now, 0.95).Center
		change, p, verdict := 100*(newTime/oldTime-1), benchmath.AssumeNothing.Compare(old, now).P, ""
		if p < significance && change > tolerance {
			verdict, slower = "SLOWER", append(slower, name)
		} else if p < significance && change < -tolerance {
			verdict = "faster"
		}
		fmt.Fprintf(table, "%s\t%v\t%v\t%+.1f%%\t%.3f\t%s\n", name, time.Duration(oldTime*1e9), time.Duration(newTime*1e9), change, p, verdict)
	}
	if err := table.Flush(); err != nil || len(slower) == 0 {
		return err
	}
	return fmt.Errorf("%w: %s", errSlower, strings.Join(slower, ", "))
}
