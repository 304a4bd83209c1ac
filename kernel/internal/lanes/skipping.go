package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// skipping plays only the slots of the steady scenario that are not calm, so each lane has a time of its
// own. Faults are drawn and applied one by one. It is not for misled monitors of all channels.
//
// A lane that ends its warm-up or a window rests, on an empty row, until the end of the chunk.
type skipping struct {
	*lanes
	queue   queue
	store   *store
	trials  [vector.Lanes]skipper
	playing uint32 // the busy lanes that are not resting
	faulty  uint32 // those with a fault in this pass

	faults game.Faults
	visits []strayVisit

	mislead vector.Mislead
	advance vector.Advance
	record  vector.Record
	tally   vector.Tally
}

// skipper is the progress of one lane's trial.
type skipper struct {
	game.Timeline
	window int // -1 in the warm-up
	row    int // being played

	// A row's calm slots are credited at the end of a window, to its transmitters when it was last closed.
	// Whenever those change, successes makes up for the slots so far.
	credited         []uint32 // a set for each row
	successes, total []int64  // by agent: in this window, and in all
	failures         int64
}

// NewSkipping returns the engine for a steady scenario in which most slots are calm.
func NewSkipping(c *game.Rules, on vector.Machine) game.Engine {
	l := newLanes(c, on, layout{countPlanes: countPlanes(int64(c.Signals))})
	e := &skipping{
		lanes: l, store: newStore(l, l.row, c.Signals+1, true), faults: game.NewFaults(c),
		mislead: vector.Mislead{Misled: l.newSets(1), Present: l.present, Transmit: l.transmit, Collided: l.collided, Told: l.told, Vacant: l.vacant},
		advance: vector.Advance{
			Transmit: l.transmit, Collided: l.collided, Leaving: l.leaving, Vacant: l.vacant, Target: l.target,
			Settled: make([]uint32, 2), Cardinality: l.cardinality,
		},
		record: vector.Record{Transmit: l.transmit, Collided: l.collided},
		tally:  l.newTally(l.newSets(2*vector.Chunk), c.Slots),
	}
	if l.tune.Except = l.transmit; c.SignalNoise > 0 {
		e.visits = make([]strayVisit, 0, vector.Lanes*c.Agents)
	}
	sets := c.Signals * l.words
	credited, counts := make([]uint32, vector.Lanes*sets), make([]int64, 2*vector.Lanes*c.Agents)
	for lane, timeline := range game.NewTimelines(c, vector.Lanes) {
		e.trials[lane] = skipper{
			Timeline: timeline, credited: credited[lane*sets:][:sets],
			successes: counts[2*lane*c.Agents:][:c.Agents], total: counts[(2*lane+1)*c.Agents:][:c.Agents],
		}
	}
	return e
}

func (e *skipping) Run(j *game.Block) error {
	e.queue, e.playing = queue{count: j.Count}, 0
	clear(e.mislead.Misled)
	for lane := range vector.Lanes {
		e.refill(j, lane)
	}
	for e.queue.busy != 0 {
		for pass := range vector.Chunk {
			if err := j.Ctx.Err(); err != nil {
				return err
			}
			e.record.Log = e.tally.Log[pass*e.tally.Words:]
			e.pickSlots()
			e.playSlots()
			e.review()
		}
		e.tally.Run(e.block)
		for resting := e.queue.busy &^ e.playing; resting != 0; resting &= resting - 1 {
			e.endStretch(j, bits.TrailingZeros32(resting))
		}
	}
	return nil
}

// pickSlots takes each lane to its next slot that has to be played.
func (e *skipping) pickSlots() {
	const mostHarmless = 1024 // then one is played all the same, so that the context gets its look
	e.faulty, e.visits = 0, e.visits[:0]
	s, stride := e.store, e.store.rowStride
	for lane := range min(e.block.Lanes, vector.Lanes) {
		if e.playing>>lane&1 == 0 {
			continue
		}
		t := &e.trials[lane]
		row, faulty := t.Next(&e.sources[lane])
		for harmless := 0; faulty && !e.applyFaults(lane, row, harmless == mostHarmless); harmless++ {
			t.Calm[row]++
			row, faulty = t.Next(&e.sources[lane])
		}
		if t.row = row; row < 0 {
			e.rest(lane)
		} else {
			s.offsets[0][lane] = s.bases[0][lane] + uint32(row*stride)
		}
	}
}

func (e *skipping) rest(lane int) {
	e.playing &^= 1 << lane
	e.populate(lane, 0)
	e.store.offsets[0][lane] = uint32(e.store.cell(lane, e.rules.Signals, 0))
}

// applyFaults reports whether a faulty slot has to be played.
func (e *skipping) applyFaults(lane, row int, anyway bool) bool {
	t, s, source := &e.trials[lane], e.store, &e.sources[lane]
	t.Faults(source, &e.faults)
	for _, agent := range e.faults.Restarted {
		e.restart(lane, int(agent))
	}
	before, matters := len(e.visits), anyway || t.IsOpen(row) || len(e.faults.Misled) > 0
	for _, agent := range e.faults.Strays {
		w, bit := agentBit(int(agent))
		visit := strayVisit{uint32(s.cell(lane, row, w)), uint32(s.cell(lane, source.Below(e.rules.Signals), w)), bit}
		if visit.seen != visit.signal {
			e.visits, matters = append(e.visits, visit), matters || (s.cells[visit.signal]|s.cells[visit.seen])&bit != 0
		}
	}
	if !matters {
		e.visits = e.visits[:before]
		return false
	}
	for _, agent := range e.faults.Misled {
		w, bit := agentBit(int(agent))
		e.mislead.Misled[w][lane] |= bit
	}
	e.faulty |= 1 << lane
	return true
}

func (e *skipping) playSlots() {
	e.store.swapEntries(e.visits)
	e.store.load()
	e.listen()
	e.record.Run(e.block)
	if e.rules.FeedbackNoise > 0 {
		e.mislead.Run(e.block)
	}
	e.decide()
	clear(e.advance.Settled)
	e.advance.Run(e.block)
	e.store.save()
	e.store.swapEntries(e.visits)
}

// review opens the rows that a fault has changed, and closes those that were found settled.
func (e *skipping) review() {
	s := e.store
	for faulty := e.faulty; faulty != 0; faulty &= faulty - 1 {
		lane, changed := bits.TrailingZeros32(faulty)%vector.Lanes, uint32(0)
		for w := range e.leaving {
			changed |= e.leaving[w][lane] | e.vacant[w][lane]
			e.mislead.Misled[w][lane] = 0
		}
		if t := &e.trials[lane]; changed != 0 {
			t.SetOpen(t.row, true)
		}
	}
	for _, visit := range e.visits {
		if lane, k, w := s.locate(visit.seen); (e.leaving[w][lane]|e.vacant[w][lane])&visit.bit != 0 {
			e.trials[lane].SetOpen(k, true)
		}
	}
	for settled := e.advance.Settled[1] & e.playing &^ e.faulty; settled != 0; settled &= settled - 1 {
		e.closeRow(bits.TrailingZeros32(settled) % vector.Lanes)
	}
}

func (e *skipping) closeRow(lane int) {
	t := &e.trials[lane]
	t.SetOpen(t.row, false)
	credited, calm := t.credited[t.row*e.words:][:e.words], t.Calm[t.row]
	for w, before := range credited {
		now := e.transmit[w][lane]
		for changed := before ^ now; changed != 0 && calm != 0; changed &= changed - 1 {
			bit := bits.TrailingZeros32(changed)
			t.successes[w*vector.WordBits+bit] += calm * (2*int64(before>>bit&1) - 1)
		}
		credited[w] = now
	}
}
