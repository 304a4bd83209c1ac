package loads

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
)

// seating is for the join scenario, where it matters who wins. Each row is an order of all agents that starts with
// its winners, and leaves those who have yet to come in their places.
type seating struct {
	rules        *game.Rules
	rows, inTurn []uint16
	cardinality  []int32
}

func newSeating(c *game.Rules) *seating {
	s := &seating{rules: c, rows: make([]uint16, c.Signals*c.Agents), inTurn: make([]uint16, c.Agents), cardinality: make([]int32, c.Agents)}
	for agent := range s.inTurn {
		s.inTurn[agent] = uint16(agent)
	}
	return s
}

func (s *seating) row(k int) []uint16 { return s.rows[k*len(s.inTurn):][:len(s.inTurn)] }

// draw gives row k its winners of the first stage.
func (s *seating) draw(source *random.Source, k int) {
	order, present := s.row(k), s.rules.Quarter()
	copy(order, s.inTurn)
	for i := 0; i < s.rules.Channels && present > s.rules.Channels; i++ {
		other := i + source.Below(present-i)
		order[i], order[other] = order[other], order[i]
	}
}

func (s *seating) count() []int32 {
	clear(s.cardinality)
	for k := range s.rules.Signals {
		for _, agent := range s.row(k)[:min(s.rules.Channels, s.rules.Agents)] {
			s.cardinality[agent]++
		}
	}
	return s.cardinality
}
