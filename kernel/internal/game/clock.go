package game

import (
	"math"

	"github.com/hpsim/hpsim/kernel/internal/random"
)

// A settled row is final, so the engines play only the visits to unsettled ones. The clocks
// here restore the slots in between, exactly. Both let each signal value arrive as a Poisson
// process of rate 1: the visits then take a Gamma-distributed time, during which the settled
// rows get a Poisson number of arrivals.

// RowClock is for rows that were played one after the other, each by itself, in each stage of a trial.
type RowClock struct {
	Rows   int
	Visits int64

	signals int
	inTurn  bool // a clock visits the rows

	ended, lastSlot int64   // under a clock: where the stages before this one ended, and this one so far
	phase           int     // the row that followed them
	latest, total   float64 // of the times at which this stage's rows settled
	idle            float64 // the time for which the rows were settled in the stages before, added up
}

// NewRowClock starts a trial.
func NewRowClock(r *Rules) RowClock { return RowClock{signals: r.Signals, inTurn: r.Clock} }

// Add is for row k, which settled after so many visits.
func (c *RowClock) Add(s *random.Source, k int, visits int64) {
	c.Rows++
	if c.Visits += visits; c.inTurn {
		wait := k - c.phase
		c.lastSlot = max(c.lastSlot, c.ended+int64(wait+c.signals&(wait>>63)+1)+(visits-1)*int64(c.signals))
		return
	}
	settledAt := s.Gamma(visits)
	c.total += settledAt
	// Numbers of one sign order as their bits do, and those compare without a branch.
	c.latest = math.Float64frombits(max(math.Float64bits(c.latest), math.Float64bits(settledAt)))
}

// EndStage is for when all rows are settled.
func (c *RowClock) EndStage() {
	if c.inTurn {
		c.ended, c.phase = c.lastSlot, int(c.lastSlot%int64(c.signals))
		return
	}
	c.idle += float64(float64(c.signals)*c.latest) - c.total
	c.latest, c.total = 0, 0
}

// Steps ends the last stage, and draws the slots that passed, played or not.
func (c *RowClock) Steps(s *random.Source) int64 {
	if c.EndStage(); c.inTurn {
		return c.ended
	}
	return c.Visits + s.Poisson(c.idle)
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
