package theory

import (
	"math"
	"math/bits"
)

// ClockSteps is Steps for a signal that counts the slots.
//
// After q rounds of the clock and r more slots, r rows have had q+1 visits and the others q. The rows are
// independent, which gives the chance that the trial goes on, and the moments are sums of those chances.
func (r *Row) ClockSteps(signals int) (mean, sd float64) {
	k, second := float64(signals), 0.0
	for q, behind := range r.survival {
		ahead := 0.0
		if q+1 < len(r.survival) {
			ahead = r.survival[q+1]
		}
		one := stretch{rows: 1, behind: min(behind, 1), ahead: min(ahead, 1), open: min(behind, 1)}
		round := one
		for bit := bits.Len(uint(signals)) - 2; bit >= 0; bit-- {
			if round = round.then(round); signals>>bit&1 == 1 {
				round = round.then(one)
			}
		}
		// E[X] = ΣP(X > t) and E[X²] = Σ(2t + 1)·P(X > t), with t = qK + r.
		mean += round.open
		second += float64((float64(2*float64(q)*k)+1)*round.open) + float64(2*round.openByPlace)
	}
	return mean, math.Sqrt(max(second-float64(mean*mean), 0))
}

// A stretch is some neighbouring rows during one round of the clock. Doubling it gives a whole round in
// log K steps, and all its numbers are chances of not having settled, so small ones stay precise.
type stretch struct {
	rows          float64
	behind, ahead float64 // that some row is unsettled: before the clock has passed any, and after it has passed all
	open          float64 // the sum of that chance over the places of the clock, from 0 to rows-1
	openByPlace   float64 // the same with each multiplied by its place
}

// then is s followed by t.
func (s stretch) then(t stretch) stretch {
	// either is the sum, over some weighted places, of the chance that this stretch or the other is unsettled.
	either := func(own, weights, other float64) float64 { return float64(own*(1-other)) + float64(weights*other) }
	places := func(s stretch) float64 { return s.rows * (s.rows - 1) / 2 }
	openInT := either(t.open, t.rows, s.ahead)
	return stretch{
		rows: s.rows + t.rows, behind: either(s.behind, 1, t.behind), ahead: either(s.ahead, 1, t.ahead),
		open:        either(s.open, s.rows, t.behind) + openInT,
		openByPlace: either(s.openByPlace, places(s), t.behind) + either(t.openByPlace, places(t), s.ahead) + float64(s.rows*openInT),
	}
}
