package kernel

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// laneSettle plays the static, join and leave scenarios under any back-off. A trial is a series of
// stages, one for each population, and in each pass every lane visits one of its open rows.
type laneSettle struct {
	*lanes
	queue   queue
	table   []vector.Word
	offsets vector.Word // of the row that each lane is visiting
	enter   vector.Enter
	advance vector.Advance
	trials  [vector.Lanes]settling
}

// settling is the progress of one lane's trial. A row stays open until a visit finds it settled.
type settling struct {
	open     []uint32 // the rows' offsets in the table, times 2, plus marked
	visiting int      // index in open
	// The visits that follow the stage's last real one only confirm, and are not slots of the trial.
	// There is one for each row that was open then.
	confirming int
	played     int64 // real visits: a lower bound on the steps
	clock      tableClock
	present    int
}

// marked says that the entering agents transmit in a row, on channels yet to be drawn.
const marked = 1

func newLaneSettle(c *Config, path vector.Path) *laneSettle {
	l := newLanes(c, path, 0, countPlanes(int64(c.Signals)))
	e := &laneSettle{
		lanes: l,
		table: vector.NewWords(c.Signals * len(l.row)),
		enter: vector.Enter{Present: l.present, Transmit: l.transmit, Tuned: l.tuned, Entering: l.newSets(1), Marked: vector.NewWords(1)},
		advance: vector.Advance{
			Transmit: l.transmit, Collided: l.collided, Leaving: l.leaving, Vacant: l.vacant, Target: l.target,
			Settled: vector.NewWords(1), Cardinality: l.cardinality,
		},
	}
	size := c.Signals + 1
	open, clocks := make([]uint32, vector.Lanes*size), make(tableClock, vector.Lanes*size)
	for lane := range e.trials {
		e.trials[lane] = settling{open: open[lane*size:][:0], clock: clocks[lane*size:][:size]}
	}
	return e
}

func (e *laneSettle) run(j *job) error {
	e.queue = queue{count: j.count}
	for lane := range vector.Lanes {
		e.refill(j, lane)
	}
	for pass := 1; e.queue.busy != 0; pass++ {
		e.pickRows()
		vector.Gather(e.block, e.row, e.table, &e.offsets)
		e.enter.Run(e.block)
		e.listen()
		e.backOff.Run(e.block)
		e.advance.Run(e.block)
		vector.Scatter(e.block, e.row, e.table, &e.offsets)
		for ended := e.countVisits(); ended != 0; ended &= ended - 1 {
			e.endStage(j, bits.TrailingZeros32(ended))
		}
		if pass%64 == 0 {
			if err := j.ctx.Err(); err != nil {
				return err
			}
			e.cutOff(j)
		}
	}
	return nil
}

func (e *laneSettle) pickRows() {
	isMarked := &e.enter.Marked[0]
	for busy := e.queue.busy; busy != 0; busy &= busy - 1 {
		lane := bits.TrailingZeros32(busy) % vector.Lanes
		t := &e.trials[lane]
		visiting := random.Scale(e.sources[lane].Bits(), len(t.open))
		row := t.open[visiting]
		t.visiting, t.open[visiting] = visiting, row&^marked
		e.offsets[lane], isMarked[lane] = row/2, -(row & marked)
	}
}

// countVisits closes the rows found settled, and returns the lanes that have no open row left.
// It avoids branches, which would be mispredicted once per row.
func (e *laneSettle) countVisits() (ended uint32) {
	wasSettled := &e.advance.Settled[0]
	for busy := e.queue.busy; busy != 0; busy &= busy - 1 {
		lane := bits.TrailingZeros32(busy) % vector.Lanes
		t := &e.trials[lane]
		open, settled := len(t.open), int(wasSettled[lane])
		t.clock[open]++
		t.played += int64(1 - settled)
		t.confirming = open + (t.confirming-open)&-settled
		t.open[t.visiting] = t.open[t.visiting+(open-1-t.visiting)&-settled]
		t.open = t.open[:open-settled]
		if open == settled {
			ended |= 1 << lane
		}
	}
	return ended
}

func (e *laneSettle) cutOff(j *job) {
	for busy := e.queue.busy; busy != 0; busy &= busy - 1 {
		if lane := bits.TrailingZeros32(busy); e.trials[lane].played > e.config.MaxSteps {
			j.out.Steps[e.queue.trial[lane]] = CutOff
			e.refill(j, lane)
		}
	}
}

// endStage changes a lane's population until that unsettles a row, or else ends its trial.
func (e *laneSettle) endStage(j *job, lane int) {
	c, t := e.config, &e.trials[lane]
	for open := 1; open <= t.confirming; open++ {
		t.clock[open]--
	}
	for len(t.open) == 0 && t.present != c.lastPopulation() {
		if c.Scenario == Join {
			e.admit(lane)
		} else {
			e.dismiss(lane)
		}
	}
	if t.confirming = len(t.open); t.confirming > 0 {
		e.populate(lane, t.present)
		return
	}
	if i := e.queue.trial[lane]; j.out.setSteps(i, c, t.clock.steps(&e.sources[lane])) {
		held := func(from, to int) moments { return laneMoments(e.cardinality, e.words, lane, from, to) }
		j.out.setHeld(i, c, held(0, t.present))
		if c.Scenario == Join {
			j.out.setShares(i, c, held(0, c.quarter()), held(c.Agents-c.quarter(), c.Agents))
		}
	}
	e.refill(j, lane)
}

// admit adds an agent. That opens the rows she transmits in, and all rows if channels are to spare.
func (e *laneSettle) admit(lane int) {
	c, t := e.config, &e.trials[lane]
	newcomer, chance, held := t.present, random.ChanceOf(1/float64(t.present)), 0
	for first := 0; first < c.Signals; first += 64 {
		rows := uint64(1)<<min(c.Signals-first, 64) - 1
		transmits := rows
		if c.Entry == Polite {
			transmits = e.sources[lane].Coins(rows, chance)
		}
		if newcomer >= c.Channels {
			rows = transmits
		}
		for held += bits.OnesCount64(transmits); rows != 0; rows &= rows - 1 {
			k := bits.TrailingZeros64(rows)
			t.open = append(t.open, e.openRow(first+k)|uint32(transmits>>k&marked))
		}
	}
	t.present++
	setRange(e.enter.Entering, lane, newcomer, t.present)
	w, bit := agentBit(newcomer)
	e.setCount(e.cardinality, lane, w, bit, held)
}

// dismiss removes the last agent. That opens the rows she transmitted in, if others can move in.
func (e *laneSettle) dismiss(lane int) {
	t := &e.trials[lane]
	if t.present--; t.present < e.config.Channels {
		return
	}
	w, bit := agentBit(t.present)
	for k := range e.config.Signals {
		if e.table[k*len(e.row)+w][lane]&bit != 0 {
			t.open = append(t.open, e.openRow(k))
		}
	}
}

func (e *laneSettle) openRow(k int) uint32 { return uint32(2 * k * len(e.row)) }

// refill starts the next trial in a lane, or empties the lane if none is left. Marking every row
// stands in for drawing the table.
func (e *laneSettle) refill(j *job, lane int) {
	c, t := e.config, &e.trials[lane]
	if !e.queue.take(lane, &e.block) {
		e.populate(lane, 0)
		e.enter.Marked[0][lane] = 0
		return
	}
	e.seed(j, lane, e.queue.trial[lane])
	t.open, t.confirming, t.played, t.present = t.open[:c.Signals], c.Signals, 0, c.firstPopulation()
	for k := range t.open {
		t.open[k] = e.openRow(k) | marked
	}
	clear(t.clock)
	e.populate(lane, t.present)
	for w := range e.words {
		e.enter.Entering[w][lane] = e.present[w][lane]
		e.setCount(e.cardinality, lane, w, 1<<vector.WordBits-1, c.Signals)
	}
}
