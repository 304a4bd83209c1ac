package kernel

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/lanes"
	"github.com/hpsim/hpsim/kernel/internal/regret"
	"github.com/hpsim/hpsim/kernel/internal/vector"
	"github.com/hpsim/hpsim/kernel/internal/walk"
)

// A plan is an engine with its options. Plans draw their random numbers differently, so the choice
// depends on the Config alone, never on the CPU, and changing it needs a new StreamVersion.
type plan struct {
	name  string
	grain int // see Config.Grain
	build func(*game.Rules, vector.Machine) game.Engine
}

// plans lists every way of playing a valid c, the fastest first.
func (c *Config) plans(r *game.Rules) []plan { return c.Algorithm.declaration().plans(r) }

// Grain is the number of trials of a valid c that take as long as one.
func (c *Config) Grain() int { return c.plans(c.rules())[0].grain }

func scalarPlan(name string, build func(*game.Rules) game.Engine) plan {
	return plan{name, 1, func(r *game.Rules, _ vector.Machine) game.Engine { return build(r) }}
}

// firstIf orders two plans.
func firstIf(better bool, a, b plan) []plan {
	if better {
		return []plan{a, b}
	}
	return []plan{b, a}
}

func alohaPlans(c *game.Rules) []plan {
	return firstIf(c.Channels <= 256 && c.Agents <= 32*c.Channels+64, steadyPlan("lanes", c, lanes.Together), scalarPlan("walk", walk.NewAloha))
}

func matcherPlans(r *game.Rules) []plan {
	alone := scalarPlan("matchers", regret.NewMatchers)
	if !regret.MatchersFitLanes(r) {
		return []plan{alone}
	}
	mostAgents := [...]int{1: 512, 2: 32, 3: 6} // by channels, as timed
	return firstIf(r.Agents <= mostAgents[r.Channels], plan{"lanes of floats", vector.MostFloats, regret.NewLaneMatchers}, alone)
}

func weigherPlans(rule regret.Rule) func(*game.Rules) []plan {
	build := func(r *game.Rules, on vector.Machine) game.Engine { return regret.NewWeighers(r, rule, on) }
	return func(r *game.Rules) []plan { return []plan{{"lanes of floats", regret.Grain(r, rule), build}} }
}
