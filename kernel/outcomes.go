package kernel

import (
	"fmt"

	"github.com/hpsim/hpsim/kernel/internal/game"
)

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

	// Course has the measures of Steady for each of Config.Windows, with Jain at the window's end.
	// Only Jain, Throughput, JainSuccess and Payoff are there.
	Course []Outcomes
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

// WithCourse gives o room for so many windows of each trial, and returns it.
func (o *Outcomes) WithCourse(windows int) *Outcomes {
	floats := func() []float64 { return make([]float64, len(o.Steps)) }
	o.Course = make([]Outcomes, windows)
	for w := range o.Course {
		o.Course[w] = Outcomes{Jain: floats(), Throughput: floats(), JainSuccess: floats(), Payoff: floats()}
	}
	return o
}

// forEngine is the same arrays.
func (o *Outcomes) forEngine() game.Outcomes {
	return game.Outcomes{
		Steps: o.Steps, Jain: o.Jain, Held: o.Held, HeldSquares: o.HeldSquares, ShareOld: o.ShareOld, ShareNew: o.ShareNew,
		Throughput: o.Throughput, JainSuccess: o.JainSuccess, Payoff: o.Payoff,
	}
}

// reset zeroes the first count trials.
func (o *Outcomes) reset(count, windows int) error {
	if o == nil || !zero(count, o.Steps, o.Held, o.HeldSquares) ||
		!zero(count, o.Jain, o.ShareOld, o.ShareNew, o.Throughput, o.JainSuccess, o.Payoff) {
		return fmt.Errorf("the outcomes have no room for %d trials", count)
	}
	for w := range windows {
		if w >= len(o.Course) || !zero(count, o.Course[w].Jain, o.Course[w].Throughput, o.Course[w].JainSuccess, o.Course[w].Payoff) {
			return fmt.Errorf("the outcomes have no room for %d windows of %d trials: see WithCourse", windows, count)
		}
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
