package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// table draws the signal, and moves the entries that the agents use in a slot between the
// store and the current row. Under signal noise some agents stray: they use another row.
type table interface {
	drawChunk(firstSlot int64)
	read(slot int)
	write()
}

func newTable(l *lanes, store *store, kind Table) table {
	s := signals{
		lanes: l, strays: newEvents(l, l.rules.SignalNoise),
		draw: vector.Uniform{Random: l.random, Out: l.arena.Words(vector.Chunk), Bound: l.arena.Words(1)},
	}
	s.draw.Bound[0].Fill(uint32(l.rules.Signals))
	if kind == Swept || kind == Sliced {
		return newSweptTable(s, store)
	}
	s.draw.Base, s.draw.Stride = store.bases, []uint32{uint32(store.rowStride())}
	t := &copiedTable{signals: s, store: store}
	if s.strays != nil {
		store.bufferWith(l.arena.Words(len(store.row)))
		t.loans, t.blend = make([]loan, 0, vector.Lanes*l.rules.Agents+1), vector.Blend{From: l.row, To: store.row}
	}
	return t
}

// signals is what the agents see in the slots of a chunk.
type signals struct {
	*lanes
	draw   vector.Uniform
	strays *events
}

func (s *signals) drawChunk(firstSlot int64) {
	switch s.strays.drawChunk(); {
	case s.rules.Clock:
		for slot := range s.draw.Out {
			offset := uint32((firstSlot+int64(slot))%int64(s.rules.Signals)) * s.draw.Stride[0]
			for lane, base := range &s.draw.Base[0] {
				s.draw.Out[slot][lane] = base + offset
			}
		}
	case !s.sliced:
		s.draw.Run(s.block)
	}
}

// copiedTable loads the signal's row. If there are strays, the agents play on a copy of it, into which each
// stray's entry is brought from the row that she saw, and from which it is taken back.
type copiedTable struct {
	signals
	store *store
	loans []loan
	blend vector.Blend
}

// loan is a stray's entry: where its first word is in the store, and where in the current row.
type loan struct{ stored, current, bit uint32 }

func (t *copiedTable) read(slot int) {
	t.store.offsets[0] = t.draw.Out[slot]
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
	loans, count, rows, stride := t.loans[:cap(t.loans)], 0, uint64(t.rules.Signals), uint32(t.store.rowStride())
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

// sweptTable passes over every row in every slot.
type sweptTable struct {
	signals
	spread          vector.Spread
	common, mishear vector.Labels // the first is for the sliced layout, where a signal is planes of one word
	decode          vector.Decode
	reader          vector.ReadTable
	writer          vector.WriteTable
}

func newSweptTable(s signals, store *store) *sweptTable {
	s.draw.Base, s.draw.Stride = s.arena.Words(1), []uint32{1}
	words, planes, bound := s.words, vector.LabelPlanes(s.rules.Signals), vector.LabelBound(s.rules.Signals)
	if s.sliced && s.strays == nil {
		words = 1 // all read the same row
	}
	seen, readers := s.arena.Words(planes*words), s.arena.Words(words<<planes)
	reader := vector.ReadTable{Table: store.rows, Readers: readers, Row: s.row, Words: words}
	return &sweptTable{
		signals: s, reader: reader, writer: vector.WriteTable(reader),
		spread:  vector.Spread{Labels: seen, Words: words},
		common:  vector.Labels{Random: s.random, Labels: s.arena.Words(planes), Who: s.present[:1], Except: s.arena.Words(1), Bound: bound},
		mishear: vector.Labels{Random: s.random, Labels: seen, Except: s.newSets(1), Bound: bound},
		decode:  vector.Decode{Present: s.present[:words], Labels: seen, Out: readers},
	}
}

func (t *sweptTable) read(slot int) {
	if t.sliced && !t.rules.Clock {
		t.common.Run(t.block)
		for i := range t.spread.Labels {
			t.spread.Labels[i] = t.common.Labels[i/t.spread.Words]
		}
	} else {
		t.spread.Label = t.draw.Out[slot:]
		t.spread.Run(t.block)
	}
	if t.strays != nil {
		t.mishear.Who = t.strays.hit(slot)
		t.mishear.Run(t.block)
	}
	t.decode.Run(t.block)
	t.reader.Run(t.block)
}

func (t *sweptTable) write() { t.writer.Run(t.block) }
