package kernel

import (
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/stablemath"
)

// The parts of the model that every engine takes from a Config.

// backoffProbability is for an agent with cardinality f, under any back-off but WorstLast.
func (c *Config) backoffProbability(f int) float64 {
	share := float64(f) / float64(c.Signals)
	switch c.Backoff {
	case Linear:
		return share
	case Exponential:
		return stablemath.Pow(c.Mu, 1-share)
	case Custom:
		return c.Rule[f-1]
	}
	return c.P
}

// backoffChances is indexed by cardinality.
func (c *Config) backoffChances() []random.Chance {
	chances := make([]random.Chance, c.Signals+1)
	for f := 1; f <= c.Signals; f++ {
		chances[f] = random.ChanceOf(c.backoffProbability(f))
	}
	return chances
}

// quarter is how many agents Join starts with and Leave ends with.
func (c *Config) quarter() int { return (c.Agents + 3) / 4 }

// firstPopulation and lastPopulation are the agents present in a trial's first and last stage.
func (c *Config) firstPopulation() int {
	if c.Scenario == Join {
		return c.quarter()
	}
	return c.Agents
}

func (c *Config) lastPopulation() int {
	if c.Scenario == Leave {
		return c.quarter()
	}
	return c.Agents
}

// fairShare is the probability of transmitting under ALOHA, and for a polite restarted agent.
func (c *Config) fairShare() float64 { return min(1, float64(c.Channels)/float64(c.Agents)) }

// neverSettles recognises rules that provably keep the first agents colliding. Playing those out
// to MaxSteps would give the same outcome, but could take hours.
func (c *Config) neverSettles() bool {
	if c.Scenario == Steady || c.Backoff != Linear && c.Backoff != Custom || c.firstPopulation() <= c.Channels {
		return false
	}
	if c.backoffProbability(c.Signals) == 0 {
		return true // everyone starts with a full table, so nobody ever backs off
	}
	for f := 1; f <= c.Signals; f++ {
		if p := c.backoffProbability(f); p > 0 && p < 1 {
			return false
		}
	}
	return c.Channels == 1 // nothing is left to chance, so all agents act alike for ever
}
