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
	applies func(*kernel.Config) bool
	values  func(*kernel.Outcomes) []float64 // nil for steps, which are whole numbers
	bound   func(*kernel.Config) float64     // of the magnitude; nil for 1
}

var measures = [...]measure{
	measureSteps: {name: "steps", applies: func(c *kernel.Config) bool { return !isSteady(c) }},
	measureJain: {
		name: "jain", applies: func(c *kernel.Config) bool { return c.Algorithm != kernel.Aloha },
		values: func(o *kernel.Outcomes) []float64 { return o.Jain },
	},
	measureShareOld: {
		name: "share_old", applies: isJoin,
		values: func(o *kernel.Outcomes) []float64 { return o.ShareOld },
	},
	measureShareNew: {
		name: "share_new", applies: isJoin,
		values: func(o *kernel.Outcomes) []float64 { return o.ShareNew },
	},
	measureThroughput: {
		name: "throughput", applies: isSteady,
		values: func(o *kernel.Outcomes) []float64 { return o.Throughput },
	},
	measureJainSuccess: {
		name: "jain_success", applies: isSteady,
		values: func(o *kernel.Outcomes) []float64 { return o.JainSuccess },
	},
	measurePayoff: {
		name: "payoff", applies: isSteady,
		values: func(o *kernel.Outcomes) []float64 { return o.Payoff },
		bound:  func(c *kernel.Config) float64 { return max(1, c.Cost) },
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
