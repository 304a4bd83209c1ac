package batch

import (
	"math"

	"github.com/hpsim/hpsim/batch/internal/exact"
	"github.com/hpsim/hpsim/kernel"
)

// measureID numbers the per-trial measures. Files store it, so new ones go at the end.
type measureID uint8

const (
	measureSteps measureID = iota
	measureJain
	measureShareOld
	measureShareNew
	measureThroughput
	measureJainSuccess
	measurePayoff
)

// A measure is one number per trial. Its tally and its columns follow from this declaration.
type measure struct {
	name    string
	meaning string
	applies func(*kernel.Config) bool
	values  func(*kernel.Outcomes) []float64 // nil for steps, which are whole numbers
	bound   func(*kernel.Config) float64     // of the magnitude; nil for 1
}

var measures = [...]measure{
	measureSteps: {
		name: "steps", meaning: "slots until the agents have settled",
		applies: func(c *kernel.Config) bool { return !isSteady(c) },
	},
	measureJain: {
		name: "jain", meaning: "fairness of the final shares of the channels: 1 if equal, 1/N if one agent has all",
		applies: func(c *kernel.Config) bool { return c.Algorithm.HasJain() },
		values:  func(o *kernel.Outcomes) []float64 { return o.Jain },
	},
	measureShareOld: {
		name: "share_old", meaning: "part of the signal values for which the first quarter of the agents transmit",
		applies: isJoin,
		values:  func(o *kernel.Outcomes) []float64 { return o.ShareOld },
	},
	measureShareNew: {
		name: "share_new", meaning: "the same part for the last quarter to join",
		applies: isJoin,
		values:  func(o *kernel.Outcomes) []float64 { return o.ShareNew },
	},
	measureThroughput: {
		name: "throughput", meaning: "successful transmissions per channel and slot, at most 1",
		applies: isSteady,
		values:  func(o *kernel.Outcomes) []float64 { return o.Throughput },
	},
	measureJainSuccess: {
		name: "jain_success", meaning: "fairness of the agents' successes: 1 if equal, 1/N if one agent has all",
		applies: isSteady,
		values:  func(o *kernel.Outcomes) []float64 { return o.JainSuccess },
	},
	measurePayoff: {
		name: "payoff", meaning: "reward per agent and slot: 1 for a success, minus cost for a collision",
		applies: isSteady,
		values:  func(o *kernel.Outcomes) []float64 { return o.Payoff },
		bound:   func(c *kernel.Config) float64 { return max(1, c.Cost) },
	},
}

func isSteady(c *kernel.Config) bool { return c.Scenario == kernel.Steady }
func isJoin(c *kernel.Config) bool   { return c.Scenario == kernel.Join }

// Measures names the per-trial measures, in the order of their columns.
func Measures() []string {
	names := make([]string, len(measures))
	for id, m := range measures {
		names[id] = m.name
	}
	return names
}

// Meaning says in a line what one of [Measures] is, and is "" for any other name.
func Meaning(measure string) string {
	for _, m := range measures {
		if m.name == measure {
			return m.meaning
		}
	}
	return ""
}

// fractionBits is the number of binary places with which m is tallied.
func (m *measure) fractionBits(c *kernel.Config) uint8 {
	switch {
	case m.values == nil:
		return 0
	case m.bound == nil:
		return exact.UnitFractionBits
	}
	_, exponent := math.Frexp(m.bound(c))
	return uint8(exact.UnitFractionBits + 1 - exponent)
}
