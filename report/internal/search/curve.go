package search

import (
	"math/rand/v2"
	"slices"
)

// Curve searches for the probabilities at the given places in 0..1, and returns as Number does.
//
// It tries a family of shapes, lets the best few evolve, goes on with the best of those, and ends
// with a race along the line on which its goal trades against the limits.
func Curve(p Problem, places []float64, tries ...[]float64) (*Candidate, error) {
	s := newSearcher(p)
	l, err := s.findLine(places, tries)
	if l == nil {
		return leader(s.all), err
	}
	return l.race()
}

// The parts of the budget, in hundredths. The race takes the rest.
const (
	shapesShare = 3
	heatsShare  = 15
	finalShare  = 55
)

const heats = 3

// findLine returns nil if all shapes lose.
func (s *searcher) findLine(places []float64, tries [][]float64) (*line, error) {
	var shapes []*Candidate
	for _, heights := range slices.Concat(tries, shapesAt(places)) {
		shapes = append(shapes, s.at(s.placeOf(heights)...))
	}
	shapes = shapes[:min(int64(len(shapes)), s.left/MinTrials/4)]
	if err := s.spend(s.Budget*shapesShare/100, shapes); err != nil {
		return nil, err
	}
	random := rand.NewPCG(s.Seed, 0)
	var strains []*strain
	var centres []*Candidate
	for _, start := range unlike(ranked(distinct(shapes), 0), heats) {
		e := s.newStrain(start, places, random)
		if err := e.evolve(s.Budget*heatsShare/100/heats, 20, 1, 0.8); err != nil {
			return nil, err
		}
		strains, centres = append(strains, e), append(centres, s.at(e.centre...))
	}
	if len(strains) == 0 {
		return nil, nil
	}
	if err := s.spend(s.Budget/50, centres); err != nil {
		return nil, err
	}
	best := fittest(strains, centres)
	if err := best.evolve(s.Budget*finalShare/100, 72, 0.8, 0.5); err != nil {
		return nil, err
	}
	direction := best.tradeOff()
	// Stations thin out with the distance, as a noisy strain may have ended far from a limit.
	l := s.newLine(-3, 3, 25, func(t float64) *Candidate { return s.at(moved(best.centre, t+float64(t*t*t/3), direction)...) })
	for _, earlier := range [...][]*Candidate{shapes, centres, s.all} {
		order := ranked(earlier, margin)
		l.guests = append(l.guests, order[:min(len(order), 3)]...)
	}
	return l, nil
}

// placeOf is the logits of the nearest heights within the range.
func (s *searcher) placeOf(heights []float64) []float64 {
	place := make([]float64, len(heights))
	for i, height := range heights {
		place[i] = logit(min(max(height, s.Low), s.High))
	}
	return place
}

// shapesAt lists level lines, and ramps of many positions and widths, rising and falling.
func shapesAt(places []float64) (shapes [][]float64) {
	ramp := func(from, to, middle, width float64) {
		heights := make([]float64, len(places))
		for i, x := range places {
			heights[i] = from + float64((to-from)*min(max((x-middle)/width+0.5, 0), 1))
		}
		shapes = append(shapes, heights)
	}
	for _, level := range []float64{0.5, 0.3, 0.7, 0.1, 0.9, 0, 1} {
		ramp(level, level, 0, 1)
	}
	for _, ends := range [][2]float64{{0.05, 0.95}, {0.3, 0.9}, {0.1, 0.6}, {0.9, 0.3}, {0.6, 0.1}} {
		for _, width := range []float64{1, 0.3} {
			for _, middle := range []float64{0.5, 0.3, 0.7, 0.1, 0.9} {
				ramp(ends[0], ends[1], middle, width)
			}
		}
	}
	return shapes
}

// unlike picks the first candidates whose heights are well apart from those of all picked before.
func unlike(candidates []*Candidate, count int) (picked []*Candidate) {
	const apart = 0.15 // on average
	for _, c := range candidates {
		if len(picked) < count && !slices.ContainsFunc(picked, func(other *Candidate) bool {
			sum := 0.0
			for i, height := range c.Values {
				sum += max(height-other.Values[i], other.Values[i]-height)
			}
			return sum < apart*float64(len(c.Values))
		}) {
			picked = append(picked, c)
		}
	}
	return picked
}

// fittest is the strain with the best centre. Those lie near the limits, on either side by chance,
// so a small miss is charged at the going rate and does not rule one out.
func fittest(strains []*strain, centres []*Candidate) *strain {
	judge, best := strains[0], 0
	for i, c := range centres {
		if !c.Lost && c.Played && (centres[best].Lost || judge.merit(c) < judge.merit(centres[best])) {
			best = i
		}
	}
	return strains[best]
}
