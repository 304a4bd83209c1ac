package lanes

import (
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// table draws the signal, and moves the entries that the agents use in a slot between the
// store and the current row. Under signal noise some agents stray: they use another row.
type table interface {
	drawChunk()
	read(slot int)
	write()
}

func newTable(l *lanes, store *store, sweep bool) table {
	s := laneSignals{lanes: l, signals: vector.Uniform{Random: l.random, Out: l.arena.Words(vector.Chunk), Bound: l.arena.Words(1)}}
	s.signals.Bound[0].Fill(uint32(l.rules.Signals))
	if l.rules.SignalNoise > 0 {
		s.strays = newEvents(l, l.rules.SignalNoise)
	}
	if sweep {
		return newSweptTable(s, store)
	}
	return newCopiedTable(s, store)
}

// laneSignals is what the agents see in the slots of a chunk.
type laneSignals struct {
	*lanes
	signals vector.Uniform
	strays  *events // nil without signal noise
}

func (s *laneSignals) drawChunk() {
	s.signals.Run(s.block)
	if s.strays != nil {
		s.strays.drawChunk()
	}
}

// copiedTable loads the signal's row, and then swaps in each stray's entry bit by bit.
type copiedTable struct {
	laneSignals
	store  *store
	visits []strayVisit
}

// strayVisit locates a stray's entries in the store: for the signal, and for the value she saw.
type strayVisit struct{ signal, seen, bit uint32 }

func newCopiedTable(s laneSignals, store *store) *copiedTable {
	s.signals.Base, s.signals.Stride = store.bases, []uint32{uint32(store.rowStride())}
	t := &copiedTable{laneSignals: s, store: store}
	if s.strays != nil {
		t.visits = make([]strayVisit, 0, vector.Lanes*s.rules.Agents)
	}
	return t
}

// Each stray's entries in the two rows change places before the slot, and again after it. So the
// signal's row is loaded and saved whole, with her own entry parked in the row that she uses.
func (t *copiedTable) read(slot int) {
	t.store.offsets[0] = t.signals.Out[slot]
	if t.strays != nil {
		visits, offsets, bases := t.visits[:0], &t.store.offsets[0], &t.store.bases[0]
		signals, stride := t.rules.Signals, t.store.rowStride()
		t.strays.each(slot, func(lane, w int, bit uint32) {
			seen := bases[lane] + uint32(t.sources[lane].Below(signals)*stride+w)
			visits = append(visits, strayVisit{offsets[lane] + uint32(w), seen, bit})
		})
		t.visits = visits
		t.swapEntries()
	}
	t.store.load()
}

func (t *copiedTable) write() {
	t.store.save()
	t.swapEntries()
}

func (t *copiedTable) swapEntries() {
	cells, words, size := t.store.cells, uint(t.words), len(t.row)-t.words+1
	for _, visit := range t.visits {
		a, b := cells[visit.signal:][:size], cells[visit.seen:][:size]
		for i := uint(0); i < uint(len(a)); i += words {
			differs := (a[i] ^ b[i]) & visit.bit
			a[i] ^= differs
			b[i] ^= differs
		}
	}
}

// sweptTable passes over every row in every slot, at a cost that does not depend on the strays.
type sweptTable struct {
	laneSignals
	spread  vector.Spread
	mishear vector.Labels
	decode  vector.Decode
	reader  vector.ReadTable
	writer  vector.WriteTable
}

func newSweptTable(s laneSignals, store *store) *sweptTable {
	s.signals.Base, s.signals.Stride = s.arena.Words(1), []uint32{1}
	planes := vector.LabelPlanes(s.rules.Signals)
	seen, readers := s.newSets(planes), s.newSets(1<<planes)
	reader := vector.ReadTable{Table: store.rows, Readers: readers, Row: s.row, Words: s.words}
	return &sweptTable{
		laneSignals: s, reader: reader, writer: vector.WriteTable(reader),
		spread:  vector.Spread{Labels: seen, Words: s.words},
		mishear: vector.Labels{Random: s.random, Labels: seen, Except: s.newSets(1), Bound: vector.LabelBound(s.rules.Signals)},
		decode:  vector.Decode{Present: s.present, Labels: seen, Out: readers},
	}
}

func (t *sweptTable) read(slot int) {
	t.spread.Label = t.signals.Out[slot:]
	t.spread.Run(t.block)
	if t.strays != nil {
		t.mishear.Who = t.strays.agents(slot)
		t.mishear.Run(t.block)
	}
	t.decode.Run(t.block)
	t.reader.Run(t.block)
}

func (t *sweptTable) write() { t.writer.Run(t.block) }
