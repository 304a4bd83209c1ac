// Package search finds the best probability, or the best curve of probabilities, from noisy scores.
// It knows nothing of the model: its caller plays the trials.
//
// A search takes the same path on every build, since one comparison that comes out differently
// would change its answer. So products are converted to float64, which forbids fusing them, and
// logarithms come from stablemath. That rules out gonum's optimisers, which use package math and
// linear algebra whose rounding depends on the architecture.
package search

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hpsim/hpsim/kernel/stablemath"
)

// Estimate is a mean and its standard error.
type Estimate struct{ Mean, Error float64 }

// plus is the mean moved by so many standard errors.
func (e Estimate) plus(errors float64) float64 { return e.Mean + float64(errors*e.Error) }

// Limit is a result that must be 0 or less. Limits are added up, so their scales should be alike.
type Limit struct {
	Estimate
	Recheck float64 // the standard error with which the winner will be measured again
}

// Score is what a candidate's trials say so far.
type Score struct {
	Played bool     // there is a score
	Lost   bool     // it is out, whatever else it scores
	Goal   Estimate // lower is better
	Limits []Limit
}

// Candidate is one probability, or the heights of a curve.
type Candidate struct {
	Values []float64
	Trials int64 // spent on it
	Score

	pooled []Limit // Limits, sharpened by the neighbours' trials; may be nil
}

// Problem is what to search, and with which means.
type Problem struct {
	Low, High float64 // the range of each value, strictly between 0 and 1
	Budget    int64   // trials, of which the search spends no more
	Seed      uint64
	// Play brings each candidate's Score up to date with its Trials.
	Play func([]*Candidate) error
}

const (
	// MinTrials is the fewest that a candidate gets.
	MinTrials = 16
	// margin is by how many standard errors a winner must meet a limit, if any candidate does, so that
	// it still does in new trials.
	margin = 3
)

type searcher struct {
	Problem
	left  int64
	known map[string]*Candidate
	all   []*Candidate // in order of appearance
}

func newSearcher(p Problem) *searcher {
	return &searcher{Problem: p, left: p.Budget, known: map[string]*Candidate{}}
}

// at is the candidate nearest to a place. Places are logits, so that a step means as much near 0 and
// 1, where results change fastest, as it does in the middle.
func (s *searcher) at(place ...float64) *Candidate {
	values := make([]float64, len(place))
	for i, x := range place {
		values[i] = s.tidy(1/(1+stablemath.Exp(-x)), len(place) > 1)
	}
	key := fmt.Sprint(values)
	if s.known[key] == nil {
		s.known[key] = &Candidate{Values: values}
		s.all = append(s.all, s.known[key])
	}
	return s.known[key]
}

func logit(p float64) float64 { return stablemath.Log(p / (1 - p)) }

// tidy rounds p to what people can type: three digits of its distance from 0 or 1, or only three
// decimals for one of a curve's many heights, and more in a narrow range.
func (s *searcher) tidy(p float64, height bool) float64 {
	const finest = 1e12 // a sweep keeps no more digits
	room := min(p, 1-p, s.High-s.Low)
	if height {
		room = min(10*room, 0.5, s.High-s.Low)
	}
	scale := 10.0
	for room*scale < 100 && scale < finest {
		scale *= 10
	}
	return min(max(math.Round(p*scale)/scale, s.Low), s.High)
}

// spend shares trials among candidates so that they end with as equal numbers as can be.
func (s *searcher) spend(trials int64, candidates []*Candidate) error {
	candidates, trials = distinct(candidates), min(trials, s.left)
	cost := func(level int64) (sum int64) {
		for _, c := range candidates {
			sum += max(level-c.Trials, 0)
		}
		return sum
	}
	level := int64(MinTrials)
	for len(candidates) > 0 && cost(level) > s.left {
		candidates = candidates[:len(candidates)-1]
	}
	for step := int64(1) << 40; step > 0; step /= 2 {
		if cost(level+step) <= trials {
			level += step
		}
	}
	s.left -= cost(level)
	candidates = slices.DeleteFunc(candidates, func(c *Candidate) bool { return c.Trials >= level })
	for _, c := range candidates {
		c.Trials = level
	}
	return s.Play(candidates)
}

// distinct lists once each candidate that has not lost.
func distinct(candidates []*Candidate) (list []*Candidate) {
	for _, c := range candidates {
		if !c.Lost && !slices.Contains(list, c) {
			list = append(list, c)
		}
	}
	return list
}

// ranked lists the candidates that have a score, best first. Those that meet the limits come first,
// by their goal, and then the others, by how far they miss. Doubt is the number of standard errors
// that count against a candidate or, if negative, for it.
func ranked(candidates []*Candidate, doubt float64) []*Candidate {
	list := slices.DeleteFunc(slices.Clone(candidates), func(c *Candidate) bool { return c.Lost || !c.Played })
	slices.SortStableFunc(list, func(a, b *Candidate) int {
		return cmp.Or(cmp.Compare(a.miss(doubt), b.miss(doubt)), cmp.Compare(a.Goal.plus(doubt), b.Goal.plus(doubt)))
	})
	return list
}

// leader is the candidate that would win now, or nil if all have lost.
func leader(candidates []*Candidate) *Candidate {
	if list := ranked(candidates, margin); len(list) > 0 {
		return list[0]
	}
	return nil
}

// Meets reports whether c meets all limits, as far as the search can tell.
func (c *Candidate) Meets() bool { return c.miss(0) == 0 }

// miss is by how much c exceeds the limits.
func (c *Candidate) miss(doubt float64) (sum float64) {
	limits := c.pooled
	if limits == nil {
		limits = c.Limits
	}
	for _, limit := range limits {
		if doubt > 0 {
			limit.Error = math.Sqrt(float64(limit.Error*limit.Error) + float64(limit.Recheck*limit.Recheck))
		}
		sum += max(limit.plus(doubt), 0)
	}
	return sum
}
