package batch

import (
	"math"
	"math/bits"
)

// A cell with a precision is judged only when it holds exactly the first n trials for an n on a
// fixed ladder, and no trial beyond that rung is played before. So where it stops depends on
// nothing but the outcomes, and an interrupted run finds its rung again from the trials it has.
const firstRung = 1024

// rungFor is the lowest rung of n or more. There are four to each doubling: 1024, 1280, 1536,
// 1792, 2048, 2560 and so on, so a cell plays at most a quarter more than it needs.
func rungFor(n int64) int64 {
	if n <= firstRung {
		return firstRung
	}
	step := int64(1) << (bits.Len64(uint64(n)) - 3)
	return (n + step - 1) / step * step
}

// leading describes the measure that a precision applies to.
func (t *Tally) leading() Summary {
	if t.momentsOf(measureThroughput) != nil {
		return t.Summary(measures[measureThroughput].name)
	}
	return t.Summary(measures[measureSteps].name)
}

// Within reports whether the 95% interval of steps, or of throughput in a steady cell, is within
// that part of its mean. A tally with no mean has nothing to sharpen, and so is within any.
func (t *Tally) Within(precision float64) bool {
	s := t.leading()
	return math.IsNaN(s.Mean) || s.CI95 <= precision*s.Mean
}

// projectedTrials guesses from t where a cell with a precision will stop.
func (t *Tally) projectedTrials(cell *Cell) int64 {
	s := t.leading()
	excess := s.CI95 / (cell.Precision * s.Mean)
	needed := excess * excess * float64(t.Trials())
	if math.IsNaN(needed) {
		needed = 0
	}
	return min(rungFor(int64(min(needed, maxTrials))), cell.Trials)
}
