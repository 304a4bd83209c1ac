package theory

import (
	"context"
	"math"
	"slices"
)

// visits describes T, the number of times a row's signal value must come up for it to settle.
type visits struct {
	survival  []float64 // P(T > n) from the random start, until it is too small to matter
	worstMean float64   // E[T] from the state where it is greatest
}

const (
	maxVisits = 1 << 22

	// A survival this small stays below 1e-13 when multiplied by the most signals there can be.
	lastSurvival = 1e-18

	// With a smaller p, two agents who collide still do after maxVisits more often than lastSurvival.
	leastP = 4e-6

	// tailError is the relative error allowed in taking the rest of the tail to be geometric.
	tailError = 1e-10
)

// countVisits works backwards, which serves all starting states at once: a state is unsettled
// after n+1 visits with the average probability that its successor is after n.
func (c *chain) countVisits(ctx context.Context) (visits, error) {
	size := len(c.next)
	unsettled, later, means := make([]float64, size), make([]float64, size), make([]float64, size)
	workPerVisit := 0
	for at, next := range c.next {
		workPerVisit += len(next.to) + 8
		if len(next.to) > 0 {
			unsettled[at] = 1
		}
	}
	start, work := pack(c.start), budget{ctx, maxProducts, errTooSlow}
	var survival []float64
	for {
		survival = append(survival, start.average(unsettled))
		for at, next := range c.next {
			means[at] += unsettled[at]
			later[at] = next.average(unsettled)
			if later[at] < negligible*lastSurvival { // before it turns subnormal, and slow
				later[at] = 0
			}
		}
		if slices.Max(later) < lastSurvival {
			return visits{survival, slices.Max(means)}, nil
		}
		if ratio, ok := geometricRatio(unsettled, later, slices.Max(means)); ok {
			for at := range means {
				means[at] += later[at] / (1 - ratio)
			}
			return extend(visits{survival, slices.Max(means)}, ratio)
		}
		if len(survival) == maxVisits {
			return visits{}, errTooSlow
		}
		if err := work.spend(workPerVisit); err != nil {
			return visits{}, err
		}
		unsettled, later = later, unsettled
	}
}

// geometricRatio reports whether one visit shrinks all probabilities by the same ratio, as every
// further one then does too. What does not fit the ratio is carried on for the visits that a
// state needs on average, of which visitsSoFar are counted already.
func geometricRatio(before, after []float64, visitsSoFar float64) (ratio float64, ok bool) {
	greatest := slices.Max(before)
	ratio = slices.Max(after) / greatest
	misfit := 0x1p-53 * greatest
	for at := range before {
		misfit = max(misfit, math.Abs(after[at]-float64(ratio*before[at])))
	}
	return ratio, ratio < 1 && misfit*(visitsSoFar+1/(1-ratio)) < tailError*greatest
}

func extend(v visits, ratio float64) (visits, error) {
	for last := v.survival[len(v.survival)-1]; last >= lastSurvival; {
		if len(v.survival) >= maxVisits {
			return visits{}, errTooSlow
		}
		last *= ratio
		v.survival = append(v.survival, last)
	}
	return v, nil
}
