package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hpsim/hpsim/kernel/stablemath"
)

// A strain is an evolution strategy with covariance adaptation (the rank-μ update of CMA-ES). Its
// step size follows a schedule, since noise misleads the usual control of it. Limits enter through an
// augmented Lagrangian, which lets the centre slide along them.
type strain struct {
	*searcher
	random     *rand.PCG
	centre     []float64
	covariance [][]float64

	// These are in units of each measure's spread within a generation.
	goalSpread  float64
	spreads     []float64   // by limit
	multipliers []float64   // by limit
	slopes      [][]float64 // by limit: the step that raises it most, averaged over generations
	goalSlope   []float64
}

const (
	brood = 32 // candidates in a generation, in mirrored pairs

	learningRate   = 0.08 // of the covariance
	stiffness      = 0.7  // of the penalty for missing a limit
	multiplierRate = 0.08 // a higher one makes the centre swing across the limits
	maxMultiplier  = 3    // at an optimum it is about 1
)

func (s *searcher) newStrain(start *Candidate, places []float64, random *rand.PCG) *strain {
	e := &strain{
		searcher: s, random: random, centre: s.placeOf(start.Values), goalSlope: make([]float64, len(places)),
		spreads: make([]float64, len(start.Limits)), multipliers: slices.Repeat([]float64{1}, len(start.Limits)),
	}
	for range start.Limits {
		e.slopes = append(e.slopes, make([]float64, len(places)))
	}
	// At first, neighbouring heights mostly move together.
	for i, x := range places {
		row := make([]float64, len(places))
		for j, y := range places {
			row[j] = float64(0.6 * stablemath.Exp(-math.Abs(x-y)/0.25))
		}
		row[i] += 0.4
		e.covariance = append(e.covariance, row)
	}
	return e
}

// evolve spends trials on so many generations, or on fewer if they would be too noisy, while the
// step size goes from first to last. The centre ends as its average over the last third.
func (e *strain) evolve(trials, generations int64, first, last float64) error {
	affordable := trials / ((brood + 1) * MinTrials)
	generations = min(generations, affordable, int64(2*math.Sqrt(float64(affordable))))
	average, averaged := e.centre, 0.0
	for g := range generations {
		size := first + float64((last-first)*float64(g))/float64(generations)
		steps, offspring := e.breed(size)
		parent := e.at(e.centre...)
		if err := e.spend(trials/generations, append(offspring, parent)); err != nil {
			return err
		}
		e.learn(size, steps, offspring)
		e.reprice(parent)
		if 3*g >= 2*generations {
			averaged++
			average = moved(average, 1/averaged, moved(e.centre, -1, average))
		}
	}
	if averaged > 0 {
		e.centre = average
	}
	return nil
}

func (e *strain) breed(size float64) (steps [][]float64, offspring []*Candidate) {
	root := cholesky(e.covariance)
	for range brood / 2 {
		step := make([]float64, len(e.centre))
		for _, column := range root {
			step = moved(step, e.normal(), column)
		}
		steps = append(steps, step, scaled(-1, step))
	}
	for _, step := range steps {
		offspring = append(offspring, e.at(moved(e.centre, size, step)...))
	}
	return steps, offspring
}

// normal is near enough to a standard normal draw: the sum of twelve uniform ones, less six.
func (e *strain) normal() float64 {
	sum := int64(0)
	for range 12 {
		sum += int64(e.random.Uint64() >> 32)
	}
	return float64(sum-6<<32) / (1 << 32)
}

// learn moves the centre towards the better half of the offspring, and stretches the covariance that way.
func (e *strain) learn(size float64, steps [][]float64, offspring []*Candidate) {
	var order []int
	for i, c := range offspring {
		if c.Played && !c.Lost {
			order = append(order, i)
		}
	}
	if len(order) < 2 {
		return
	}
	e.gauge(order, steps, offspring)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(e.merit(offspring[a]), e.merit(offspring[b])) })
	order = order[:min(len(order), brood/2)]

	weights, total := make([]float64, len(order)), 0.0
	for place := range order {
		weights[place] = stablemath.Log((float64(len(order)) + 0.5) / float64(place+1))
		total += weights[place]
	}
	for _, row := range e.covariance {
		for j := range row {
			row[j] = float64(row[j] * (1 - learningRate))
		}
	}
	for place, i := range order {
		weight := weights[place] / total
		e.centre = moved(e.centre, size*weight, steps[i])
		for j, row := range e.covariance {
			e.covariance[j] = moved(row, learningRate*weight*steps[i][j], steps[i])
		}
	}
	// Beyond the range a height would feel no pull back.
	for i, x := range e.centre {
		e.centre[i] = min(max(x, logit(e.Low)-float64(size/2)), logit(e.High)+float64(size/2))
	}
}

// gauge updates the spreads and slopes from the offspring that have a score.
func (e *strain) gauge(scored []int, steps [][]float64, offspring []*Candidate) {
	measure := func(slope []float64, of func(*Candidate) float64) float64 {
		values := make([]float64, len(scored))
		for n, i := range scored {
			values[n] = of(offspring[i])
		}
		// Quartiles, as one very slow candidate would swamp a variance.
		sorted := slices.Sorted(slices.Values(values))
		middle, spread := sorted[len(sorted)/2], (sorted[len(sorted)*3/4]-sorted[len(sorted)/4])/1.35
		if spread == 0 {
			spread = max(sorted[len(sorted)-1]-sorted[0], 1e-12)
		}
		const memory = 0.9
		copy(slope, moved(slope, memory-1, slope))
		for n, i := range scored {
			copy(slope, moved(slope, (1-memory)*min(max((values[n]-middle)/spread, -3), 3)/float64(len(scored)), steps[i]))
		}
		return spread
	}
	e.goalSpread = measure(e.goalSlope, func(c *Candidate) float64 { return c.Goal.Mean })
	for l := range e.multipliers {
		e.spreads[l] = measure(e.slopes[l], func(c *Candidate) float64 { return c.Limits[l].Mean })
	}
}

// reprice raises the multipliers of the limits that the centre missed, and lowers the others.
func (e *strain) reprice(centre *Candidate) {
	if centre.Lost || !centre.Played || e.goalSpread == 0 {
		return
	}
	for l, limit := range centre.Limits {
		change := float64(multiplierRate * min(max(limit.Mean/e.spreads[l], -2), 2))
		e.multipliers[l] = min(max(e.multipliers[l]+change, 0), maxMultiplier)
	}
}

// merit is the augmented Lagrangian, but for a constant. Lower is better.
func (e *strain) merit(c *Candidate) float64 {
	if e.goalSpread == 0 { // no generation has been played
		return c.miss(0)
	}
	sum := c.Goal.Mean / e.goalSpread
	for l, limit := range c.Limits {
		pull := max(e.multipliers[l]+float64(stiffness*limit.Mean/e.spreads[l]), 0)
		sum += float64(pull * pull / (2 * stiffness))
	}
	return sum
}

// tradeOff is the direction that improves the goal and uses up the limits that bind.
func (e *strain) tradeOff() []float64 {
	direction := scaled(-1, e.goalSlope)
	for l, slope := range e.slopes {
		direction = moved(direction, min(e.multipliers[l], 1), slope)
	}
	return direction
}
