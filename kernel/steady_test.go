package kernel_test

import (
	"cmp"
	"context"
	"fmt"
	"testing"

	"github.com/hpsim/hpsim/kernel"
)

func steady(warmup, slots int64) kernel.Config {
	c := static(5, 3, 3, 0.5)
	c.Scenario, c.MaxSteps, c.Entry, c.Cost, c.Warmup, c.Slots = kernel.Steady, 0, kernel.Greedy, 0.5, warmup, slots
	return c
}

// troubles are the kinds of fault, alone and together, at a rate per agent and slot.
func troubles(base kernel.Config, rate float64) map[string]kernel.Config {
	with := func(change func(*kernel.Config)) kernel.Config {
		c := base
		change(&c)
		return c
	}
	return map[string]kernel.Config{
		"no faults":       base,
		"greedy restarts": with(func(c *kernel.Config) { c.Restart, c.Backoff = rate, kernel.WorstLast }),
		"polite restarts": with(func(c *kernel.Config) { c.Restart, c.Entry, c.Backoff = rate, kernel.Polite, kernel.Linear }),
		"feedback noise":  with(func(c *kernel.Config) { c.FeedbackNoise = rate }),
		"signal noise":    with(func(c *kernel.Config) { c.SignalNoise = rate }),
		"all, by a clock": with(func(c *kernel.Config) {
			c.Restart, c.FeedbackNoise, c.SignalNoise, c.SignalSource, c.Shock = rate/3, rate/3, rate/3, kernel.ClockSignal, 1
		}),
	}
}

// A slot too many or too few hides in a long trial, and calm slots that were shared out evenly would leave
// the means right. So these trials are very short or nearly all calm, and there are many.
func TestSkippedSlotsAreCountedRight(t *testing.T) {
	for _, edge := range []struct {
		name          string
		warmup, slots int64
		rate          float64
		trials        int
	}{
		{"one slot and no warm-up", 0, 1, 0.07, 10_000},
		{"the first slot and the last", 30, 2, 0.02, 10_000},
		{"rows still open", 5, 20, 0.004, 10_000},
		{"long calm stretches", 0, 600, 3e-4, 2500},
	} {
		for trouble, c := range troubles(steady(edge.warmup, edge.slots), edge.rate) {
			t.Run(edge.name+", "+trouble, func(t *testing.T) {
				t.Parallel()
				agreesInTrials(t, c, edge.trials)
			})
		}
	}
}

func TestAWindowIsThePlainCellThatStartsThere(t *testing.T) {
	const trials, windows = 3000, 3
	for trouble, c := range troubles(steady(2, 40), 0.01) {
		c.Windows, c.Shock = windows, 0 // a later cell would have its shock later
		for name, plan := range kernel.Plans(c) {
			course := columns(play(t, plan(kernel.Auto), 0, trials))
			for w := range windows {
				plain := c
				slot, slots := c.Window(w)
				plain.Windows, plain.Warmup, plain.Slots = 0, c.Warmup+slot, slots
				want := columns(play(t, newKernel(t, plain), 0, trials))
				for _, measure := range []string{"jain", "throughput", "jain success", "payoff"} {
					got := course[fmt.Sprint(measure, " in window ", w)]
					if problem := cmp.Or(difference(got, want[measure]), spreadDifference(got, want[measure])); problem != "" {
						t.Errorf("%s, %s: %s in window %d: %s", trouble, name, measure, w, problem)
					}
				}
			}
		}
	}
}

// An engine looks at the context after every so much work, so one that played these slots would be cancelled.
func TestCostFollowsTheEvents(t *testing.T) {
	long := steady(kernel.MaxSlots, kernel.MaxSlots)
	long.Agents, long.Channels, long.Signals, long.Windows = 32, 16, 10, mostWindows
	for trouble, c := range troubles(long, 1e-13) {
		out, patience := newOutcomes(2), -50_000
		if err := newKernel(t, c).Run(cancelledLater{context.Background(), &patience}, 0, 2, out); err != nil {
			t.Fatalf("%s: %v", trouble, err)
		}
		if out.Throughput[0] < 1-1e-6 || out.Throughput[0] > 1 {
			t.Errorf("%s: throughput %g", trouble, out.Throughput[0])
		}
	}
}
