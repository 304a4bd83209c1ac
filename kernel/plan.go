package kernel

import (
	"github.com/hpsim/hpsim/kernel/internal/crowds"
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/lanes"
	"github.com/hpsim/hpsim/kernel/internal/loads"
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

// Grain is the number of trials of a valid c that take as long as one. It divides Batch.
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

// mostStoredWords bounds the table of the lanes, to 64 MB, and mostIndexed the rows × channels that a walk
// keeps an index for, to 160 MB.
const (
	mostStoredWords = 1 << 19
	mostIndexed     = 1 << 24
)

// signalPlans follows measurements over many shapes: see BenchmarkShape in package bench.
// A slot in the lanes costs each agent about C/100 cycles, whatever happens in it.
func signalPlans(c *game.Rules) []plan {
	if c.NeverSettles() {
		return []plan{scalarPlan("unsettled", func(*game.Rules) game.Engine { return game.Unsettled{} })}
	}
	words, shared := setWords(c.Agents), c.Signals*c.Channels > mostIndexed
	fits := c.Signals*words*rowSets(c) <= mostStoredWords
	walks := func(build func(*game.Rules, bool) game.Engine, shared bool) plan {
		name := map[bool]string{false: "walk", true: "walk with one index"}[shared]
		return scalarPlan(name, func(r *game.Rules) game.Engine { return build(r, shared) })
	}
	if c.Scenario == game.Steady {
		if c.MonitorAll || c.Clock || c.Shock > 0 || c.Windows > 0 {
			return []plan{walks(walk.NewSteady, shared), walks(walk.NewSteady, !shared)}
		}
		steady := func(name string, sweep bool) plan {
			return plan{name, Batch, func(r *game.Rules, on vector.Machine) game.Engine { return lanes.NewSteady(r, on, sweep) }}
		}
		// A near tie goes to what suits the portable path.
		inLanes := firstIf(3*sweptCycles(c) < 2*copiedCycles(c), steady("lanes swept", true), steady("lanes", false))
		return append(firstIf(fits && steadyLaneCycles(c) < steadyWalkCycles(c), inLanes[0], walks(walk.NewSteady, shared)), inLanes[1], walks(walk.NewSteady, !shared))
	}
	crowded := 8*c.Channels > 7*c.Agents // long waits, in which a walk has nothing to do
	inLanes := c.Channels <= 96 || c.Channels <= 208 && !crowded
	if c.Scenario != game.Static {
		inLanes = words*c.Channels <= 256 || c.Channels <= 4 && c.Agents <= 512
	} else if c.Backoff == game.WorstLast {
		inLanes = c.Channels <= 48 || c.Channels <= 96 && c.Agents >= 3*c.Channels
	}
	plans := firstIf(fits && inLanes, plan{"lanes", Batch, lanes.NewSettle}, scalarPlan("crowds", crowds.New))
	if c.MonitorAll || c.Clock {
		plans = []plan{scalarPlan("crowds", crowds.New)}
	}
	if c.MonitorAll && c.Scenario == game.Static && c.Backoff == game.Constant {
		return append([]plan{scalarPlan("loads", loads.New)}, plans...)
	}
	if c.Scenario == game.Static && c.Backoff == game.Constant {
		return append(firstIf(c.Channels <= 96 && c.Agents <= 4096, plan{"lanes by row", Batch, lanes.NewRows}, scalarPlan("loads", loads.New)), plans...)
	}
	return plans
}

func alohaPlans(c *game.Rules) []plan {
	if c.Windows > 0 {
		return []plan{scalarPlan("walk", walk.NewAloha)}
	}
	inLanes := plan{"lanes", Batch, func(r *game.Rules, on vector.Machine) game.Engine { return lanes.NewSteady(r, on, false) }}
	return firstIf(c.Channels <= 256 && c.Agents <= 32*c.Channels+64, inLanes, scalarPlan("walk", walk.NewAloha))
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

func setWords(agents int) int { return (agents + vector.WordBits - 1) / vector.WordBits }

// rowSets is the most sets of agents in a row of the lanes.
func rowSets(c *game.Rules) int {
	return 1 + vector.LabelPlanes(c.Channels) + int(game.OneIf(c.Restart > 0))
}
