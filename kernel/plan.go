package kernel

import "github.com/hpsim/hpsim/kernel/internal/vector"

// plan says how to play a Config. Plans draw their random numbers differently, so the choice
// depends on the Config alone, never on the CPU, and changing it needs a new StreamVersion.
type plan struct {
	lanes  bool // many trials side by side, rather than one at a time
	byRow  bool // one row after the other
	sweep  bool // lanes only: see sweptTable
	shared bool // otherwise: see walkRow
}

// mostStoredWords bounds a laneStore, to 64 MB, and mostIndexed the rows × channels that a walk
// keeps an index for, to 160 MB.
const (
	mostStoredWords = 1 << 19
	mostIndexed     = 1 << 24
)

// choosePlan follows measurements over many shapes: see BenchmarkShape in package bench.
// A slot in the lanes costs each agent about C/100 cycles, whatever happens in it.
func choosePlan(c *Config) plan {
	p := plan{shared: c.Signals*c.Channels > mostIndexed}
	words := setWords(c.Agents)
	crowded := 8*c.Channels > 7*c.Agents // long waits, in which a walk has nothing to do
	switch {
	case c.Scenario == Static && c.Backoff == Constant:
		return plan{byRow: true, lanes: c.Channels <= 96 && c.Agents <= 4096}
	case c.Algorithm == Aloha:
		p.lanes = c.Channels <= 256 && c.Agents <= 32*c.Channels+64
	case c.Scenario == Steady:
		p.sweep = 3*sweptCycles(c) < 2*copiedCycles(c) // a near tie goes to what suits the portable path
		p.lanes = steadyLaneCycles(c) < steadyWalkCycles(c)
	case c.Scenario != Static:
		p.lanes = words*c.Channels <= 256 || c.Channels <= 4 && c.Agents <= 512
	case c.Backoff == WorstLast:
		p.lanes = c.Channels <= 48 || c.Channels <= 96 && c.Agents >= 3*c.Channels
	default:
		p.lanes = c.Channels <= 96 || c.Channels <= 208 && !crowded
	}
	p.lanes = p.lanes && c.Signals*words*rowSets(c) <= mostStoredWords
	return p
}

// rowSets is the most sets of agents in a row of the lanes.
func rowSets(c *Config) int { return 1 + vector.LabelPlanes(c.Channels) + int(oneIf(c.Restart > 0)) }

func (p plan) newEngine(c *Config, on machine) engine {
	switch {
	case c.Algorithm.MinimizesRegret():
		return newLearners(c)
	case c.neverSettles():
		return unsettled{}
	case c.Scenario == Steady && p.lanes:
		return newLaneSteady(c, on, p.sweep)
	case c.Algorithm == Aloha:
		return newWalkAloha(c)
	case c.Scenario == Steady:
		return newWalkSteady(c, p.shared)
	case p.byRow && p.lanes:
		return newLaneRows(c, on)
	case p.byRow:
		return newLoadRows(c)
	case p.lanes:
		return newLaneSettle(c, on)
	}
	return newWalkSettle(c, p.shared)
}

// unsettled is the engine for a Config that never settles.
type unsettled struct{}

func (unsettled) run(j *job) error {
	for i := range j.count {
		j.out.Steps[i] = CutOff
	}
	return nil
}

// lackingAtHandOver is laneRows.lacking: the most for which the passes that a lane would wait for
// the next agent to move in cost more than drawing that wait.
func lackingAtHandOver(c *Config) int {
	const drawCycles = 90
	passCycles := 6 + setWords(c.Agents)*c.Channels/3
	spare, lacking := max(c.Agents-c.Channels, c.Channels-c.Agents), 0
	for next := 1; next < min(c.Agents, c.Channels) && next*(next+spare)*drawCycles <= c.Channels*passCycles; next++ {
		lacking = next
	}
	return lacking
}
