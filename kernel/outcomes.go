package kernel

import "fmt"

// CutOff stands in Outcomes.Steps for a trial that had not settled after Config.MaxSteps slots.
// Its other outcomes are zero.
const CutOff = -1

// Outcomes holds the measures of a block of trials, one array per measure and one element per
// trial. A measure that does not apply to the Config is zero.
type Outcomes struct {
	Steps []int64   // slots until settled, or CutOff
	Jain  []float64 // Jain's index of the final cardinalities

	// The sum of the final cardinalities and of their squares, for the pooled index.
	Held, HeldSquares []int64

	ShareOld, ShareNew              []float64 // Join
	Throughput, JainSuccess, Payoff []float64 // Steady
}

// NewOutcomes makes room for the given number of trials.
func NewOutcomes(trials int) *Outcomes {
	ints := func() []int64 { return make([]int64, trials) }
	floats := func() []float64 { return make([]float64, trials) }
	return &Outcomes{
		Steps: ints(), Jain: floats(), Held: ints(), HeldSquares: ints(),
		ShareOld: floats(), ShareNew: floats(),
		Throughput: floats(), JainSuccess: floats(), Payoff: floats(),
	}
}

// reset zeroes the first count trials.
func (o *Outcomes) reset(count int) error {
	if o == nil || !zero(count, o.Steps, o.Held, o.HeldSquares) ||
		!zero(count, o.Jain, o.ShareOld, o.ShareNew, o.Throughput, o.JainSuccess, o.Payoff) {
		return fmt.Errorf("the outcomes have no room for %d trials", count)
	}
	return nil
}

func zero[T any](count int, arrays ...[]T) (fits bool) {
	for _, array := range arrays {
		if len(array) < count {
			return false
		}
		clear(array[:count])
	}
	return true
}

// moments sums a count per agent, and its square.
type moments struct {
	sum     int64
	squares float64
}

func (m moments) jain(agents int) float64 {
	if m.sum == 0 {
		return 1
	}
	return min(1, float64(m.sum)*float64(m.sum)/(float64(agents)*m.squares))
}

func (m *moments) add(count int64) {
	m.sum += count
	m.squares += float64(float64(count) * float64(count))
}

func momentsOf(counts []int64) (m moments) {
	for _, count := range counts {
		m.add(count)
	}
	return m
}

// setHeld records the final cardinalities of trial i.
func (o *Outcomes) setHeld(i int, c *Config, held moments) {
	o.Held[i], o.HeldSquares[i], o.Jain[i] = held.sum, int64(held.squares), held.jain(c.lastPopulation())
}

// setSettled records trial i of a scenario that plays until it settles. held sums the final
// cardinalities of the agents from to to-1.
func (o *Outcomes) setSettled(i int, c *Config, steps int64, held func(from, to int) moments) {
	if steps > c.MaxSteps {
		o.Steps[i] = CutOff
		return
	}
	o.Steps[i] = steps
	o.setHeld(i, c, held(0, c.lastPopulation()))
	if c.Scenario == Join {
		entries := float64(c.quarter() * c.Signals)
		o.ShareOld[i] = float64(held(0, c.quarter()).sum) / entries
		o.ShareNew[i] = float64(held(c.Agents-c.quarter(), c.Agents).sum) / entries
	}
}

// setTraffic records the transmissions in the measured slots of trial i.
func (o *Outcomes) setTraffic(i int, c *Config, successes moments, failures int64) {
	o.Throughput[i] = float64(successes.sum) / float64(int64(c.Channels)*c.Slots)
	o.JainSuccess[i] = successes.jain(c.Agents)
	o.Payoff[i] = (float64(successes.sum) - float64(c.Cost*float64(failures))) / float64(int64(c.Agents)*c.Slots)
}
