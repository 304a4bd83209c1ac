package game

// CutOff is the steps of a trial that did not settle in time.
const CutOff = -1

// Outcomes is the arrays of a kernel.Outcomes.
type Outcomes struct {
	Steps                           []int64
	Jain                            []float64
	Held, HeldSquares               []int64
	ShareOld, ShareNew              []float64
	Throughput, JainSuccess, Payoff []float64
}

// Moments sums a count per agent, and its square.
type Moments struct {
	Sum     int64
	Squares float64
}

// Jain is their index among so many agents.
func (m Moments) Jain(agents int) float64 {
	if m.Sum == 0 {
		return 1
	}
	return min(1, float64(m.Sum)*float64(m.Sum)/(float64(agents)*m.Squares))
}

// Add counts one more agent.
func (m *Moments) Add(count int64) {
	m.Sum += count
	m.Squares += float64(float64(count) * float64(count))
}

// MomentsOf has a count for each agent.
func MomentsOf(counts []int64) (m Moments) {
	for _, count := range counts {
		m.Add(count)
	}
	return m
}

// SetHeld records the final cardinalities of trial i.
func (o *Outcomes) SetHeld(i int, c *Rules, held Moments) {
	o.Held[i], o.HeldSquares[i], o.Jain[i] = held.Sum, int64(held.Squares), held.Jain(c.LastPopulation())
}

// SetSettled records trial i of a scenario that plays until it settles. held sums the final
// cardinalities of the agents from to to-1.
func (o *Outcomes) SetSettled(i int, c *Rules, steps int64, held func(from, to int) Moments) {
	if steps > c.MaxSteps {
		o.Steps[i] = CutOff
		return
	}
	o.Steps[i] = steps
	o.SetHeld(i, c, held(0, c.LastPopulation()))
	if c.Scenario == Join {
		entries := float64(c.quarter() * c.Signals)
		o.ShareOld[i] = float64(held(0, c.quarter()).Sum) / entries
		o.ShareNew[i] = float64(held(c.Agents-c.quarter(), c.Agents).Sum) / entries
	}
}

// SetTraffic records the transmissions in so many slots of trial i.
func (o *Outcomes) SetTraffic(i int, c *Rules, slots int64, successes Moments, failures int64) {
	o.Throughput[i] = float64(successes.Sum) / float64(int64(c.Channels)*slots)
	o.JainSuccess[i] = successes.Jain(c.Agents)
	o.Payoff[i] = (float64(successes.Sum) - float64(c.Cost*float64(failures))) / float64(int64(c.Agents)*slots)
}
