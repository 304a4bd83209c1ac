package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// copiedTable loads the signal's row. If there are strays, the agents play on a copy of it, into which each
// stray's entry is brought from the row that she saw, and from which it is taken back.
type copiedTable struct {
	signals
	store *store
	loans []loan
	blend vector.Blend

	apart    vector.MarkRows
	together vector.Overwrite
	marking  *store // if a lane's words are together: one row, with the agents to be marked
	marked   int    // where their set starts in a row
}

func newCopiedTable(s signals, together bool) *copiedTable {
	c, rows := s.rules, sweptRows(s.rules.Signals)
	store := newStore(s.lanes, s.row, rows, together)
	s.draw.Base, s.draw.Stride = store.bases, []uint32{uint32(store.rowStride)}
	t := &copiedTable{signals: s, store: store}
	if s.strays != nil {
		store.bufferWith(s.arena.Words(len(store.row)))
		t.loans, t.blend = make([]loan, 0, vector.Lanes*s.team*c.Agents+1), vector.Blend{From: s.row, To: store.row}
	}
	adding := int(game.OneIf(!c.FewClaims(s.team)))
	if t.marked = adding * (len(s.row) - s.words); together {
		t.marking = newStore(s.lanes, s.arena.Words(len(store.row)), 1, true)
		t.together = vector.Overwrite{Who: t.marking.rows, Sets: store.rows, Stride: len(store.row), Values: vector.Digits(-adding, c.Signals)}
	} else {
		t.apart = vector.MarkRows{Row: s.row, Width: 1, Rows: rows, Table: store.cells, First: rows * t.marked, Step: rows, Adding: adding}
	}
	return t
}

func (t *copiedTable) loadRow(k int) {
	t.store.selectRow(k)
	t.store.load()
	copy(t.row, t.store.row)
}

func (t *copiedTable) saveRow(k int) {
	copy(t.store.row, t.row)
	t.store.selectRow(k)
	t.store.save()
}

func (t *copiedTable) mark(agents []vector.Word) {
	if t.marking == nil {
		t.apart.Who = agents
		t.apart.Run(t.block)
		return
	}
	copy(t.marking.row[t.marked:], agents)
	t.marking.save()
	// In the store's layout a lane's words may lie in any part of a Word.
	t.together.Run(vector.Block{Path: t.block.Path, Lanes: vector.Lanes})
}

// loan is a stray's entry: where its first word is in the store, and where in the current row.
type loan struct{ stored, current, bit uint32 }

func (t *copiedTable) read(slot int) {
	copy(t.store.offsets, t.draw.Out[slot*t.team:])
	if t.store.load(); t.strays == nil {
		return
	}
	copy(t.row, t.store.row)
	t.blend.Except = t.strays.hit(slot)
	t.listLoans(t.strays.lanesHit(slot))
	for first := 0; first < len(t.row) && len(t.loans) > 0; first += t.words {
		stored, current := t.store.cells[first*t.store.wordStride:], vector.Flatten(t.row[first:])
		for _, l := range t.loans {
			to := &current[l.current]
			*to ^= (*to ^ stored[l.stored]) & l.bit
		}
	}
}

func (t *copiedTable) write() {
	if t.strays != nil {
		t.blend.Run(t.block)
	}
	t.store.save()
	if len(t.extra) == 0 && len(t.labels) > 0 {
		t.keepChangedLoans()
	}
	for first := 0; first < len(t.row) && len(t.loans) > 0; first += t.words {
		stored, current := t.store.cells[first*t.store.wordStride:], vector.Flatten(t.row[first:])
		for _, l := range t.loans {
			to := &stored[l.stored]
			*to ^= (*to ^ current[l.current]) & l.bit
		}
	}
}

// listLoans takes two strays from each draw, as random.Labels does, whether or not there is a second.
func (t *copiedTable) listLoans(hit uint32) {
	loans, count, rows, stride := t.loans[:cap(t.loans)], 0, uint64(t.rules.Signals), uint32(t.store.rowStride)
	for w := range t.blend.Except {
		strays, bases := &t.blend.Except[w], &t.store.bases[0]
		for lanes := hit; lanes != 0; lanes &= lanes - 1 {
			lane := uint32(bits.TrailingZeros32(lanes)) % vector.Lanes
			stored, current := bases[lane]+uint32(w*t.store.wordStride), uint32(w*vector.Lanes)+lane
			for word := strays[lane]; word != 0; {
				first, rest := bits.Mul64(t.sources[lane].Bits(), rows)
				second, _ := bits.Mul64(rest, rows)
				others, pair := word&(word-1), loans[count:count+2]
				pair[0], pair[1] = loan{stored + uint32(first)*stride, current, word ^ others}, loan{stored + uint32(second)*stride, current, others & -others}
				count, word = count+1+int(game.OneIf(others != 0)), others&(others-1)
			}
		}
	}
	t.loans = loans[:count]
}

func (t *copiedTable) keepChangedLoans() {
	loans, count, leaving, vacant := t.loans, 0, vector.Flatten(t.leaving), vector.Flatten(t.vacant)
	for _, l := range loans {
		loans[count] = l
		count += int(game.OneIf((leaving[l.current]|vacant[l.current])&l.bit != 0))
	}
	t.loans = loans[:count]
}
