package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"gonum.org/v1/gonum/stat/distuv"
)

// A change counts if one side wins more rounds than a fair coin would at this level, which is strict
// because some twenty benchmarks each get a try at a false alarm. This sign test compares only
// neighbouring measurements. Benchstat's test pools them, and so loses a small change in the drift.
const (
	significance = 0.002
	fewestRounds = 9
)

var errSlower = errors.New("significantly slower")

// judge prints each benchmark's medians, and returns errSlower if one lost more than tolerance percent.
func judge(out io.Writer, names []string, before, after map[string][]float64, tolerance float64) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "benchmark\told\tnew\tchange\trounds lost\t")
	var slower []string
	for _, name := range names {
		var changes []float64
		lost, verdict := 0, ""
		for round, old := range before[name] {
			changes = append(changes, 100*(after[name][round]/old-1))
			if changes[round] > 0 {
				lost++
			}
		}
		change, byChance := median(changes), distuv.Binomial{N: float64(len(changes)), P: 0.5}
		if change > tolerance && byChance.Survival(float64(lost-1)) < significance {
			verdict, slower = "SLOWER", append(slower, name)
		} else if change < -tolerance && byChance.CDF(float64(lost)) < significance {
			verdict = "faster"
		}
		fmt.Fprintf(table, "%s\t%v\t%v\t%+.1f%%\t%d of %d\t%s\n", name,
			time.Duration(1e9*median(before[name])), time.Duration(1e9*median(after[name])), change, lost, len(changes), verdict)
	}
	if err := table.Flush(); err != nil || len(slower) == 0 {
		return err
	}
	return fmt.Errorf("%w: %s", errSlower, strings.Join(slower, ", "))
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
