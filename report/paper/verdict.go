package paper

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// verdict is ordered, and that of several tests is the worst among them.
type verdict int

const (
	holds verdict = iota
	unclear
	differs
)

func (v verdict) String() string { return [...]string{"holds", "unclear", "differs"}[v] }

// bound is the values that agree with the paper.
type bound struct {
	low, high float64
	text      string
}

// The paper speaks in words. Each has one meaning throughout, which the page and docs/paper.md list.
const (
	aboutTolerance = 0.1  // "about", "like", "almost constant"
	exactTolerance = 0.02 // a value given as exact, which no interval can confirm
	muchFactor     = 1.5  // "much", "very"
	nearDistance   = 0.05 // "near 0", "near 1"

	// Our N starts at 4, where a quarter of the agents is one, and the paper's may not.
	// So claims about sizes are tested from this N up, and claims about order for every N.
	largeFrom = 16
)

func about(value float64) bound { return within(aboutTolerance, value) }
func muchAbove() bound          { return above(muchFactor) }
func muchBelow() bound          { return bound{math.Inf(-1), 1 / muchFactor, "below 1/" + plain(muchFactor)} }
func nearZero() bound           { return below(nearDistance) }
func nearOne() bound            { return above(1 - nearDistance) }

// nearRate reaches half a decade to either side, as the paper names only powers of ten.
func nearRate(rate float64) bound {
	factor := math.Sqrt(10)
	return bound{rate / factor, rate * factor, "within half a decade of " + plain(rate)}
}

func within(part, value float64) bound {
	return bound{value * (1 - part), value * (1 + part), fmt.Sprintf("within %s%% of %s", plain(100*part), plain(value))}
}

func above(value float64) bound {
	return bound{math.Nextafter(value, math.Inf(1)), math.Inf(1), "above " + plain(value)}
}

func below(value float64) bound {
	return bound{math.Inf(-1), math.Nextafter(value, math.Inf(-1)), "below " + plain(value)}
}

func exactly(value float64) bound { return bound{value, value, "exactly " + plain(value)} }

// condition demands that every sample of a curve lies within a bound.
type condition struct {
	subject string
	curve   curve
	bound   bound
}

// judge is unclear for a sample without an interval, and without any samples.
func (c condition) judge() verdict {
	if len(c.curve) == 0 {
		return unclear
	}
	worst := holds
	for _, s := range c.curve {
		switch {
		case s.High < c.bound.low || s.Low > c.bound.high:
			return differs
		case !(s.Low >= c.bound.low && s.High <= c.bound.high):
			worst = unclear
		}
	}
	return worst
}

func judge(conditions []condition) (worst verdict) {
	for _, c := range conditions {
		worst = max(worst, c.judge())
	}
	return worst
}

// test words the condition. axis is what the figure calls its x.
func (c condition) test(axis string) string {
	return c.subject + " is " + c.bound.text + c.scope(axis)
}

func (c condition) scope(axis string) string {
	switch n := len(c.curve); {
	case n == 0 || math.IsNaN(c.curve[0].x):
		return ""
	case n == 1:
		return fmt.Sprintf(", for %s = %s", axis, plain(c.curve[0].x))
	default:
		return fmt.Sprintf(", for each %s from %s to %s", axis, plain(c.curve[0].x), plain(c.curve[n-1].x))
	}
}

// measured gives the least and the greatest sample.
func (c condition) measured(axis string) string {
	if len(c.curve) == 0 {
		return "no value"
	}
	byValue := func(a, b sample) int { return cmp.Compare(a.Value, b.Value) }
	least, most := slices.MinFunc(c.curve, byValue), slices.MaxFunc(c.curve, byValue)
	if least.x == most.x || len(c.curve) == 1 {
		return withInterval(least.Estimate)
	}
	describe := func(s sample) string { return fmt.Sprintf("%s (%s = %s)", withInterval(s.Estimate), axis, plain(s.x)) }
	return describe(least) + " to " + describe(most)
}
