package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// settle plays the static, join and leave scenarios under any back-off. A trial is a series of
// stages, one for each population, and in each pass every lane visits one of its open rows.
type settle struct {
	*lanes
	queue  queue
	store  *store
	open   []uint32 // a list for each lane: a row's offset in the store, times 2, plus marked
	pass   int64
	trials [vector.Lanes]settling
	claims []random.Odds // of a polite newcomer in each row, by the agents before her

	pick    vector.Uniform // of a place in open
	enter   vector.Enter
	advance vector.Advance
}

// settling is the progress of one lane's trial. A row stays open until it is known to be settled.
type settling struct {
	open  []uint32
	since int64 // the pass in which a row was last closed
	// The visits that follow the stage's last real one only confirm, and are not slots of the trial.
	// There is one for each row that stayed open then.
	confirming int
	played     int64 // real visits: a lower bound on the steps
	clock      game.TableClock
	present    int
	wait       float64 // for the next claim of a polite newcomer
	turns      turns
}

// marked says that the entering agents transmit in a row, on channels yet to be drawn.
const marked = 1

// NewSettle returns the engine for the static, join and leave scenarios.
func NewSettle(c *game.Rules, on vector.Machine) game.Engine {
	l := newLanes(c, on, layout{countPlanes: countPlanes(int64(c.Signals))})
	e := &settle{
		lanes: l,
		store: newStore(l, l.row, c.Signals, true),
		open:  make([]uint32, vector.Lanes*c.Signals),
		pick:  vector.Uniform{Random: l.random, Out: l.arena.Words(1), Bound: l.arena.Words(1), Base: l.arena.Words(1), Stride: []uint32{1}},
		enter: vector.Enter{Present: l.present, Transmit: l.transmit, Tuned: l.tuned, Entering: l.newSets(1), Marked: l.arena.Words(1)},
		advance: vector.Advance{
			Transmit: l.transmit, Collided: l.collided, Leaving: l.leaving, Vacant: l.vacant, Target: l.target,
			Settled: make([]uint32, 2), Cardinality: l.cardinality,
		},
	}
	if c.Scenario == game.Join && c.Polite {
		e.claims = make([]random.Odds, c.Agents)
		for before := c.Quarter(); before < c.Agents; before++ {
			e.claims[before] = random.OddsOf(1 / float64(before))
		}
	}
	clocks := make(game.TableClock, vector.Lanes*(c.Signals+1))
	for lane := range e.trials {
		e.pick.Base[0][lane] = uint32(lane * c.Signals)
		e.trials[lane] = settling{open: e.open[lane*c.Signals:][:0], clock: clocks[lane*(c.Signals+1):][:c.Signals+1]}
	}
	return e
}

func (e *settle) Run(j *game.Block) error {
	e.queue = queue{count: j.Count}
	for lane := range vector.Lanes {
		e.refill(j, lane)
	}
	for e.queue.busy != 0 {
		e.pass++
		e.pickRows()
		e.store.load()
		e.enter.Run(e.block)
		e.listen()
		e.decide()
		clear(e.advance.Settled)
		e.advance.Run(e.block)
		e.store.save()
		if e.rules.Clock {
			e.endTurns(j)
		} else {
			for settled := e.advance.Settled[1] & e.queue.busy; settled != 0; settled &= settled - 1 {
				e.closeRow(j, bits.TrailingZeros32(settled)%vector.Lanes)
			}
		}
		if e.pass%64 == 0 {
			e.cutOff(j)
		}
		if err := j.Ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (e *settle) pickRows() {
	if !e.rules.Clock {
		e.pick.Run(e.block)
	}
	open, offsets, isMarked := e.open, &e.store.offsets[0], &e.enter.Marked[0]
	for lane, place := range e.pick.Out[0][:e.block.Lanes] {
		row := open[place]
		open[place], offsets[lane], isMarked[lane] = row&^marked, row/2, -(row & marked)
	}
}

// closeRow takes the row that a lane has just found settled off its list.
func (e *settle) closeRow(j *game.Block, lane int) {
	t := &e.trials[lane]
	open, visits := len(t.open), e.pass-t.since
	t.clock[open] += visits
	confirms := int64(e.advance.Settled[0] >> lane & 1)
	t.played, t.since = t.played+visits-confirms, e.pass
	if visits > confirms {
		t.confirming = open - 1 + int(confirms)
	}
	e.open[e.pick.Out[0][lane]], t.open = t.open[open-1], t.open[:open-1]
	if open == 1 {
		for open := 1; open <= t.confirming; open++ {
			t.clock[open]--
		}
		e.endStage(j, lane)
	}
	e.pick.Bound[0][lane] = uint32(len(t.open))
}

func (e *settle) cutOff(j *game.Block) {
	for busy := e.queue.busy; busy != 0; busy &= busy - 1 {
		lane := bits.TrailingZeros32(busy)
		if t := &e.trials[lane]; t.played+e.pass-t.since > e.rules.MaxSteps {
			j.Out.Steps[e.queue.trial[lane]] = game.CutOff
			e.refill(j, lane)
		}
	}
}

// endStage changes a lane's population until that unsettles a row, or else ends its trial.
func (e *settle) endStage(j *game.Block, lane int) {
	c, t := e.rules, &e.trials[lane]
	for len(t.open) == 0 && t.present != c.LastPopulation() {
		if c.Scenario == game.Join {
			e.admit(lane)
		} else {
			e.dismiss(lane)
		}
	}
	if t.confirming = len(t.open); t.confirming > 0 {
		e.populate(lane, t.present)
		e.startTurns(lane)
		return
	}
	steps := t.turns.slots
	if !c.Clock {
		steps = t.clock.Steps(&e.sources[lane])
	}
	e.setSettled(j, lane, e.queue.trial[lane], steps)
	e.refill(j, lane)
}

// admit adds an agent. That opens the rows she transmits in, and all rows if channels are to spare.
func (e *settle) admit(lane int) {
	c, t := e.rules, &e.trials[lane]
	newcomer, spare, held := t.present, t.present < c.Channels, 0
	t.present++
	for k := 0; k < c.Signals && (spare || !c.Polite); k++ {
		t.open = append(t.open, e.openRow(lane, k)|uint32(game.OneIf(!c.Polite)))
	}
	if !c.Polite {
		held = c.Signals
	}
	for k := 0; c.Polite; k, held = k+1, held+1 {
		if k += e.claims[newcomer].Misses(&e.sources[lane], &t.wait, c.Signals-k); k == c.Signals {
			break
		}
		if spare {
			t.open[k] |= marked
		} else {
			t.open = append(t.open, e.openRow(lane, k)|marked)
		}
	}
	if held > 0 {
		w, bit := agentBit(newcomer)
		setRange(e.enter.Entering, lane, newcomer, t.present)
		e.setCount(e.cardinality, lane, w, bit, held)
	}
}

// dismiss removes the last agent. That opens the rows she transmitted in, if others can move in.
func (e *settle) dismiss(lane int) {
	t := &e.trials[lane]
	if t.present--; t.present < e.rules.Channels {
		return
	}
	w, bit := agentBit(t.present)
	for k := range e.rules.Signals {
		if e.store.cells[e.store.cell(lane, k, w)]&bit != 0 {
			t.open = append(t.open, e.openRow(lane, k))
		}
	}
}

func (e *settle) openRow(lane, k int) uint32 { return uint32(2 * e.store.cell(lane, k, 0)) }

// refill starts the next trial in a lane, or empties the lane if none is left. Marking every row
// stands in for drawing the table.
func (e *settle) refill(j *game.Block, lane int) {
	c, t := e.rules, &e.trials[lane]
	if !e.queue.take(lane, &e.block) {
		e.populate(lane, 0)
		e.enter.Marked[0][lane], e.pick.Bound[0][lane], t.open = 0, 0, t.open[:0]
		e.pick.Out[0][lane] = e.pick.Base[0][lane]
		return
	}
	e.seed(lane, j.Source(e.queue.trial[lane]))
	t.open, t.confirming, t.played, t.present = t.open[:c.Signals], c.Signals, 0, c.FirstPopulation()
	for k := range t.open {
		t.open[k] = e.openRow(lane, k) | marked
	}
	clear(t.clock)
	t.turns = turns{}
	e.startTurns(lane)
	t.since, e.pick.Bound[0][lane] = e.pass, uint32(c.Signals)
	e.populate(lane, t.present)
	for w := range e.words {
		e.enter.Entering[w][lane] = e.present[w][lane]
		for i, digits := w, c.Signals; i < len(e.cardinality); i, digits = i+e.words, digits>>1 {
			e.cardinality[i][lane] = e.present[w][lane] & -uint32(digits&1)
		}
	}
	if e.claims != nil {
		t.wait = e.sources[lane].Exponential()
	}
}
