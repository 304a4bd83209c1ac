package game

import (
	"math"

	"github.com/hpsim/hpsim/kernel/internal/random"
)

// A settled row is final, so the engines play only the visits to unsettled ones. The clocks
// here restore the slots in between, exactly. Both let each signal value arrive as a Poisson
// process of rate 1: the visits then take a Gamma-distributed time, during which the settled
// rows get a Poisson number of arrivals.

// RowClock is for rows that were played one after the other, each by itself.
type RowClock struct {
	turns         int // the number of rows if a clock visits them in turn, and else 0
	Rows          int
	Visits        int64
	lastSlot      int64   // under a clock
	latest, total float64 // of the times at which the rows settled
}

// NewRowClock starts a trial.
func NewRowClock(r *Rules) RowClock { return RowClock{turns: r.Signals * int(OneIf(r.Clock))} }

// AddRow adds a row that settled after so many visits.
func (c *RowClock) AddRow(s *random.Source, visits int64) {
	c.Rows++
	if c.Visits += visits; c.turns > 0 {
		c.lastSlot = max(c.lastSlot, (visits-1)*int64(c.turns)+int64(c.Rows))
		return
	}
	settledAt := s.Gamma(visits)
	c.total += settledAt
	// Numbers of one sign order as their bits do, and those compare without a branch.
	c.latest = math.Float64frombits(max(math.Float64bits(c.latest), math.Float64bits(settledAt)))
}

// Steps draws the slots that passed, played or not.
func (c *RowClock) Steps(s *random.Source) int64 {
	if c.turns > 0 {
		return c.lastSlot
	}
	return c.Visits + s.Poisson(float64(float64(c.Rows)*c.latest)-c.total)
}

// TableClock is for a table whose next row was drawn among the open ones. Element u counts
// the visits made while u rows were open.
type TableClock []int64

// Steps draws the slots that passed, played or not.
func (c TableClock) Steps(s *random.Source) int64 {
	rows := len(c) - 1
	visits, idle := c[rows], 0.0
	for open := 1; open < rows; open++ {
		visits += c[open]
		idle += float64(s.Gamma(c[open])*float64(rows-open)) / float64(open)
	}
	return visits + s.Poisson(idle)
}

// AfterVisit is the slots played under a clock once row k has had its next turn.
func AfterVisit(played int64, k, rows int) int64 {
	wait := k - int(played%int64(rows))
	return played + int64(wait+rows&(wait>>63)+1)
}
