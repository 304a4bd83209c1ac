package kernel

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/stablemath"
)

var scenarios = map[Scenario]game.Scenario{Static: game.Static, Join: game.Join, Leave: game.Leave, Steady: game.Steady}

// rules is a valid c as the engines take it.
func (c *Config) rules() *game.Rules {
	r := &game.Rules{
		Agents: c.Agents, Channels: c.Channels, Signals: c.Signals,
		Scenario: scenarios[c.Scenario], Polite: c.Entry == Polite,
		P: c.P, Mu: c.Mu, Eta: c.Eta, Cost: c.Cost,
		Restart: c.Restart, FeedbackNoise: c.FeedbackNoise, SignalNoise: c.SignalNoise,
		Warmup: c.Warmup, Slots: c.Slots, MaxSteps: c.MaxSteps,
	}
	switch {
	case !c.Algorithm.Takes("backoff"):
	case c.Backoff == Constant:
		r.Backoff = game.Constant
	case c.Backoff == WorstLast:
		r.Backoff = game.WorstLast
	default:
		r.Backoff, r.Rule = game.ByCardinality, make([]float64, c.Signals)
		for i := range r.Rule {
			r.Rule[i] = c.backoffProbability(i + 1)
		}
	}
	return r
}

func (c *Config) backoffProbability(cardinality int) float64 {
	share := float64(cardinality) / float64(c.Signals)
	switch c.Backoff {
	case Linear:
		return share
	case Exponential:
		return stablemath.Pow(c.Mu, 1-share)
	}
	return c.Rule[cardinality-1]
}
