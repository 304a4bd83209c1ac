package theory

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/kernel/internal/rival/census"
)

var errTooLong = fmt.Errorf("%w: the mean is beyond 1e150 frames", ErrOutOfReach)

const (
	maxSeekers = 2048 // more would only run out of work later
	maxChances = 1_000_000_000
)

// Frames is the exact mean and standard deviation of the frames before the first one without a collision,
// under kernel.LBEB or kernel.MusicalChairs. Multiplied by the signals they are those of the steps. Like
// NewRow, it takes a few seconds at most.
func Frames(ctx context.Context, algorithm kernel.Algorithm, agents, seats int) (mean, sd float64, err error) {
	switch {
	case algorithm != kernel.LBEB && algorithm != kernel.MusicalChairs:
		return 0, 0, fmt.Errorf("theory has the frames of %s and %s, not of %s", kernel.LBEB, kernel.MusicalChairs, algorithm)
	case agents < 1 || seats < agents:
		return 0, 0, fmt.Errorf("%d agents cannot settle on %d seats", agents, seats)
	case agents > maxSeekers:
		return 0, 0, errTooLarge
	}
	game := census.Game{Agents: agents, Seats: seats, ForGood: algorithm == kernel.MusicalChairs}
	// The longer a chain runs, the smaller the chances that matter, and the more work it is to follow them.
	for _, try := range [...]struct{ negligible, longest float64 }{{1e-32, 1e12}, {1e-290, 1e150}} {
		work := budget{ctx, maxChances, errTooLarge}
		chain, err := newSeating(game, try.negligible, &work)
		if err != nil {
			return 0, 0, err
		}
		if mean, sd = chain.moments(); mean < try.longest {
			return mean, sd, nil
		}
	}
	return 0, 0, errTooLong
}

// seating is the chain on the number of agents who keep their seat, factored into two triangles.
//
// The elimination is that of Grassmann, Taksar and Heyman. A pivot is the sum of the chances of leaving a
// state, not 1 minus that of staying, so nothing cancels however rarely the chain ends.
type seating struct {
	rows   [][]float64 // by state, nil if it is never reached; the last column is for having settled
	pivots []float64
	goesOn []float64 // the chance that a state's frame has a collision
}

func newSeating(game census.Game, negligible float64, work *budget) (*seating, error) {
	size := game.Agents
	s := &seating{make([][]float64, size), make([]float64, size), make([]float64, size)}
	odds, reached := census.NewOdds(game, negligible), make([]bool, size)
	reached[0] = true
	for todo := []int{0}; len(todo) > 0; todo = todo[1:] {
		row, chances := odds.From(todo[0])
		if err := work.spend(chances); err != nil {
			return nil, err
		}
		s.rows[todo[0]] = slices.Clone(row)
		for next, chance := range row[:size] {
			if s.goesOn[todo[0]] += chance; chance > 0 && !reached[next] {
				reached[next], todo = true, append(todo, next)
			}
		}
	}
	return s, s.eliminate(work)
}

func (s *seating) eliminate(work *budget) error {
	for state, row := range s.rows {
		if row == nil {
			continue
		}
		onward := row[state+1:]
		for _, chance := range onward {
			s.pivots[state] += chance
		}
		for _, later := range s.rows[state+1:] {
			if later == nil || later[state] == 0 {
				continue
			}
			if err := work.spend(len(onward)); err != nil {
				return err
			}
			later[state] /= s.pivots[state]
			for i, chance := range onward {
				later[state+1+i] += float64(later[state] * chance)
			}
		}
	}
	return nil
}

// total is the mean sum of a value over the states that the chain passes, from each state.
func (s *seating) total(values []float64) []float64 {
	sums := slices.Clone(values)
	for state, row := range s.rows {
		for earlier := 0; row != nil && earlier < state; earlier++ {
			sums[state] += float64(row[earlier] * sums[earlier])
		}
	}
	for state, row := range slices.Backward(s.rows) {
		if row == nil {
			continue
		}
		for later := state + 1; later < len(sums); later++ {
			sums[state] += float64(row[later] * sums[later])
		}
		sums[state] /= s.pivots[state]
	}
	return sums
}

// moments uses that the frames X are 0 without a collision, and otherwise 1 more than from the next state.
func (s *seating) moments() (mean, sd float64) {
	means := s.total(s.goesOn)
	growth := make([]float64, len(means)) // of X², in a state's frame
	for state, mean := range means {
		growth[state] = mean + mean - s.goesOn[state]
	}
	return means[0], math.Sqrt(max(s.total(growth)[0]-float64(means[0]*means[0]), 0))
}
