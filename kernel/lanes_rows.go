package kernel

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// laneRows plays the static scenario under constant back-off. There a row does not depend on
// the others, so each lane plays its trial's rows one after the other and keeps no table.
type laneRows struct {
	*lanes
	queue   queue
	advance vector.AdvanceAlone
	tally   vector.Tally
	clocks  [vector.Lanes]rowClock
	passes  [vector.Lanes]int64 // spent on the current row
}

func newLaneRows(c *Config, path vector.Path) *laneRows {
	l := newLanes(c, path, 0, max(vector.ChunkPlanes, countPlanes(int64(c.Signals))))
	return &laneRows{
		lanes: l,
		advance: vector.AdvanceAlone{
			Transmit: l.transmit, Collided: l.collided, Leaving: l.leaving, Vacant: l.vacant, Target: l.target,
			Present: l.present, Tuned: l.tuned, RowsLeft: vector.NewWords(1), History: vector.NewWords(1),
		},
		tally: vector.Tally{Log: l.newSets(vector.Chunk), Counts: l.cardinality, Words: l.words},
	}
}

func (e *laneRows) run(j *job) error {
	e.queue = queue{count: j.count}
	for lane := range vector.Lanes {
		e.refill(j, lane)
	}
	for e.queue.busy != 0 {
		if err := j.ctx.Err(); err != nil {
			return err
		}
		for pass := range vector.Chunk {
			e.listen()
			e.backOff.Run(e.block)
			e.advance.Winners = e.set(e.tally.Log, pass)
			e.advance.Run(e.block)
		}
		e.tally.Run(e.block)
		for busy := e.queue.busy; busy != 0; busy &= busy - 1 {
			e.collect(j, bits.TrailingZeros32(busy))
		}
	}
	return nil
}

// collect times the rows that a lane settled in the last chunk, and ends its trial after the last.
func (e *laneRows) collect(j *job, lane int) {
	c, clock, source := e.config, &e.clocks[lane], &e.sources[lane]
	// A row is seen to be settled one pass after its last visit.
	start := -e.passes[lane]
	for history := e.advance.History[0][lane] >> (32 - vector.Chunk); history != 0; history &= history - 1 {
		seen := int64(bits.TrailingZeros32(history))
		clock.addRow(source, seen-start)
		start = seen + 1
	}
	e.passes[lane] = vector.Chunk - start

	i := e.queue.trial[lane]
	if clock.rows == c.Signals {
		if j.out.setSteps(i, c, clock.steps(source)) {
			j.out.setHeld(i, c, laneMoments(e.cardinality, e.words, lane, 0, c.Agents))
		}
		e.refill(j, lane)
	} else if clock.visits+e.passes[lane] > c.MaxSteps {
		j.out.Steps[i] = CutOff
		e.refill(j, lane)
	}
}

// refill starts the next trial in a lane, or empties the lane if none is left.
func (e *laneRows) refill(j *job, lane int) {
	agents := 0
	if e.queue.take(lane, &e.block) {
		agents = e.config.Agents
		e.seed(j, lane, e.queue.trial[lane])
	}
	e.populate(lane, agents)
	for w := range e.words {
		e.transmit[w][lane], e.tuned[w][lane] = e.present[w][lane], 0
	}
	for i := range e.cardinality {
		e.cardinality[i][lane] = 0
	}
	e.advance.RowsLeft[0][lane] = uint32(e.config.Signals)
	e.clocks[lane], e.passes[lane] = rowClock{}, 0
}
