package kernel

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// laneRestarts gives restarted agents their new tables. It decides only where they transmit: an
// extra set in each row marks the entries whose channel is drawn when the row is next played.
// With one channel there is nothing to draw, and no such set.
type laneRestarts struct {
	*lanes
	events     *laneEvents
	table      []vector.Word
	marks      int // where that set lies in a row, or 0
	polite     bool
	overwrites []vector.Overwrite // as if greedy, or else as if silent
	enter      vector.Enter
}

func newLaneRestarts(l *lanes, table, cardinality []vector.Word) *laneRestarts {
	c := l.config
	r := &laneRestarts{lanes: l, events: newLaneEvents(l, c.Restart), table: table, polite: c.Entry == Polite && c.fairShare() < 1}
	inEveryRow, held := vector.Digits(-1, c.Signals), c.Signals
	if r.polite {
		inEveryRow, held = vector.Digits(0, c.Signals), 0
	}
	r.overwrites = []vector.Overwrite{{Sets: table, Stride: len(l.row), Values: inEveryRow}}
	if c.Channels > 1 {
		r.marks = len(l.row) - l.words
		r.overwrites = append(r.overwrites, vector.Overwrite{Sets: table[r.marks:], Stride: len(l.row), Values: inEveryRow})
		r.enter = vector.Enter{Present: l.present, Transmit: l.transmit, Tuned: l.tuned, Entering: l.row[r.marks:], Marked: vector.NewWords(1)}
		r.enter.Marked[0].Fill(1<<vector.WordBits - 1)
	}
	if cardinality != nil {
		r.overwrites = append(r.overwrites, vector.Overwrite{Sets: cardinality, Stride: l.words, Values: vector.Digits(held, len(cardinality)/l.words)})
	}
	return r
}

func (r *laneRestarts) restart(slot int) {
	if r.events.lanesHit(slot) == 0 {
		return
	}
	for i := range r.overwrites {
		r.overwrites[i].Who = r.events.agents(slot)
		r.overwrites[i].Run(r.block)
	}
	if r.polite {
		r.events.each(slot, r.claimFairShare)
	}
}

// claimFairShare makes a silent agent transmit in each row with probability C/N.
func (r *laneRestarts) claimFairShare(lane, w int, bit uint32) {
	signals, chance, held := r.config.Signals, random.ChanceOf(r.config.fairShare()), 0
	for first := 0; first < signals; first += 64 {
		rows := r.sources[lane].Coins(1<<min(signals-first, 64)-1, chance)
		for held += bits.OnesCount64(rows); rows != 0; rows &= rows - 1 {
			at := (first+bits.TrailingZeros64(rows))*len(r.row) + w
			r.table[at][lane] |= bit
			r.table[at+r.marks][lane] |= bit
		}
	}
	if r.config.Backoff != Constant {
		r.setCount(r.cardinality, lane, w, bit, held)
	}
}

// enterRow has the marked entries of the current row draw their channels in this slot.
func (r *laneRestarts) enterRow() {
	if r.marks > 0 {
		r.enter.Run(r.block)
		clear(r.enter.Entering)
	}
}
