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
	Rows          int
	Visits        int64
	latest, total float64 // of the times at which the rows settled
}

// AddRow adds a row that settled after so many visits.
func (c *RowClock) AddRow(s *random.Source, visits int64) {
	settledAt := s.Gamma(visits)
	c.Rows++
	c.Visits += visits
	c.total += settledAt
	// Numbers of one sign order as their bits do, and those compare without a branch.
	c.latest = math.Float64frombits(max(math.Float64bits(c.latest), math.Float64bits(settledAt)))
}

// Steps draws the slots that passed, played or not.
func (c *RowClock) Steps(s *random.Source) int64 {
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
		if c[open] > 0 {
			visits += c[open]
			idle += float64(s.Gamma(c[open])*float64(rows-open)) / float64(open)
		}
	}
	return visits + s.Poisson(idle)
}
