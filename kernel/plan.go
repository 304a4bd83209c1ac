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

func choosePlan(c *Config) plan {
	words, rowSets := setWords(c.Agents), 1+vector.LabelPlanes(c.Channels)
	p := plan{byRow: c.Scenario == Static && c.Backoff == Constant, shared: c.Signals*c.Channels > 1<<24}
	p.lanes = words*c.Channels <= 512 && (p.byRow || c.Signals*words*rowSets <= 1<<15)
	p.sweep = c.SignalNoise > 0 && c.Signals*rowSets <= 100
	return p
}

func (p plan) newEngine(c *Config, path vector.Path) engine {
	switch {
	case c.Algorithm.MinimizesRegret():
		return newLearners(c)
	case c.neverSettles():
		return unsettled{}
	case c.Scenario == Steady && p.lanes:
		return newLaneSteady(c, path, p.sweep)
	case c.Algorithm == Aloha:
		return newWalkAloha(c)
	case c.Scenario == Steady:
		return newWalkSteady(c, p.shared)
	case p.byRow && p.lanes:
		return newLaneRows(c, path)
	case p.byRow:
		return newLoadRows(c)
	case p.lanes:
		return newLaneSettle(c, path)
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
