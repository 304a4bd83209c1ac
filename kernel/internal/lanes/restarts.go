package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// restarts gives restarted agents their new tables. It decides only where they transmit: an
// extra set in each row marks the entries whose channel is drawn when the row is next played.
// With one channel there is nothing to draw, and no such set.
type restarts struct {
	*lanes
	events *events
	store  *store
	marks  int // where that set lies in a row, or 0
	polite bool
	share  random.Chance
	// A row with the restarted agents' transmit and mark bits set, and the same laid out as in store.
	changing *store
	// These reset the agents: as if greedy, or else as if silent.
	entries, counts vector.Overwrite
	enter           vector.Enter
}

func newRestarts(l *lanes, store *store, together bool, cardinality []vector.Word) *restarts {
	c := l.rules
	r := &restarts{
		lanes: l, events: newEvents(l, c.Restart), store: store, polite: c.Polite && c.FairShare() < 1,
		share:    random.ChanceOf(c.FairShare()),
		changing: newStore(l, l.arena.Words(len(store.row)), 1, together),
	}
	inEveryRow, held := -1, c.Signals
	if r.polite {
		inEveryRow, held = 0, 0
	}
	r.entries = vector.Overwrite{Who: r.changing.rows, Sets: store.rows, Stride: len(store.row), Values: vector.Digits(inEveryRow, c.Signals)}
	r.counts = vector.Overwrite{Sets: cardinality, Stride: l.words, Values: vector.Digits(held, len(cardinality)/l.words)}
	if c.Channels > 1 {
		r.marks = len(l.row) - l.words
		r.enter = vector.Enter{Present: l.present, Transmit: l.transmit, Tuned: l.tuned, Entering: l.row[r.marks:], Marked: l.arena.Words(1)}
		r.enter.Marked[0].Fill(1<<vector.WordBits - 1)
	}
	return r
}

func (r *restarts) restart(slot int) {
	if r.events.lanesHit(slot) == 0 {
		return
	}
	agents := r.events.agents(slot)
	copy(r.changing.row, agents)
	copy(r.changing.row[r.marks:], agents)
	r.changing.save()
	// In the store's layout a lane's words may lie in any part of a Word.
	r.entries.Run(vector.Block{Path: r.block.Path, Lanes: vector.Lanes})
	if len(r.counts.Sets) > 0 {
		r.counts.Who = agents
		r.counts.Run(r.block)
	}
	if r.polite {
		r.events.each(slot, r.claimFairShare)
	}
}

// claimFairShare makes a silent agent transmit in each row with probability C/N.
func (r *restarts) claimFairShare(lane, w int, bit uint32) {
	signals, held := r.rules.Signals, 0
	cells, stride, marks := r.store.cells[r.store.cell(lane, 0, w):], r.store.rowStride(), r.marks*r.store.wordStride
	for first := 0; first < signals; first += 64 {
		rows := r.sources[lane].Coins(1<<min(signals-first, 64)-1, r.share)
		for held += bits.OnesCount64(rows); rows != 0; rows &= rows - 1 {
			at := (first + bits.TrailingZeros64(rows)) * stride
			cells[at] |= bit
			cells[at+marks] |= bit
		}
	}
	if r.rules.Backoff != game.Constant {
		r.setCount(r.cardinality, lane, w, bit, held)
	}
}

// enterRow has the marked entries of the current row draw their channels in this slot.
func (r *restarts) enterRow() {
	if r.marks > 0 {
		r.enter.Run(r.block)
		clear(r.enter.Entering)
	}
}
