package kernel

import (
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// laneTable moves the entries that the agents use in a slot between their tables and the current
// row. Under signal noise some agents stray: they use another row than the signal's.
type laneTable interface {
	drawChunk()
	read(slot int, signal []vector.Word)
	write()
}

func newLaneTable(l *lanes, table []vector.Word, sweep bool) laneTable {
	var strays *laneEvents
	if l.config.SignalNoise > 0 {
		strays = newLaneEvents(l, l.config.SignalNoise)
	}
	if sweep {
		return newSweptTable(l, table, strays)
	}
	t := &copiedTable{lanes: l, table: table, strays: strays}
	if strays != nil {
		t.visits = make([]strayVisit, 0, vector.Lanes*l.config.Agents)
	}
	return t
}

// copiedTable copies the signal's row lane by lane, and then each stray's entry bit by bit.
type copiedTable struct {
	*lanes
	table   []vector.Word
	offsets vector.Word
	strays  *laneEvents
	visits  []strayVisit
}

type strayVisit struct {
	lane, word  uint16
	bit, offset uint32
}

func (t *copiedTable) drawChunk() {
	if t.strays != nil {
		t.strays.drawChunk()
	}
}

func (t *copiedTable) read(slot int, signal []vector.Word) {
	size := uint32(len(t.row))
	for lane, k := range &signal[0] {
		t.offsets[lane] = k * size
	}
	vector.Gather(t.block, t.row, t.table, &t.offsets)
	if t.strays == nil {
		return
	}
	t.visits = t.visits[:0]
	t.strays.each(slot, func(lane, w int, bit uint32) {
		visit := strayVisit{uint16(lane), uint16(w), bit, uint32(t.sources[lane].Below(t.config.Signals)) * size}
		t.visits = append(t.visits, visit)
		visit.copyEntry(t.row, t.table[visit.offset:][:size], t.words)
	})
}

func (t *copiedTable) write() {
	for _, visit := range t.visits {
		visit.copyEntry(t.table[visit.offset:][:len(t.row)], t.row, t.words)
		visit.copyEntry(t.row, t.table[t.offsets[visit.lane]:][:len(t.row)], t.words)
	}
	vector.Scatter(t.block, t.row, t.table, &t.offsets)
}

func (v strayVisit) copyEntry(dst, src []vector.Word, words int) {
	lane, src := v.lane%vector.Lanes, src[:len(dst)]
	for i := uint(v.word); i < uint(len(dst)); i += uint(words) {
		dst[i][lane] ^= (dst[i][lane] ^ src[i][lane]) & v.bit
	}
}

// sweptTable passes over every row in every slot, at a cost that does not depend on the strays.
type sweptTable struct {
	*lanes
	strays  *laneEvents
	spread  vector.Spread
	mishear vector.Labels
	decode  vector.Decode
	reader  vector.ReadTable
	writer  vector.WriteTable
}

func newSweptTable(l *lanes, table []vector.Word, strays *laneEvents) *sweptTable {
	planes := vector.LabelPlanes(l.config.Signals)
	seen, readers := l.newSets(planes), l.newSets(1<<planes)
	reader := vector.ReadTable{Table: table, Readers: readers, Row: l.row, Words: l.words}
	return &sweptTable{
		lanes: l, strays: strays, reader: reader, writer: vector.WriteTable(reader),
		spread:  vector.Spread{Labels: seen, Words: l.words},
		mishear: vector.Labels{Random: l.random, Labels: seen, Except: l.newSets(1), Bound: vector.LabelBound(l.config.Signals)},
		decode:  vector.Decode{Present: l.present, Labels: seen, Out: readers},
	}
}

func (t *sweptTable) drawChunk() {
	if t.strays != nil {
		t.strays.drawChunk()
	}
}

func (t *sweptTable) read(slot int, signal []vector.Word) {
	t.spread.Label = signal
	t.spread.Run(t.block)
	if t.strays != nil {
		t.mishear.Who = t.strays.agents(slot)
		t.mishear.Run(t.block)
	}
	t.decode.Run(t.block)
	t.reader.Run(t.block)
}

func (t *sweptTable) write() { t.writer.Run(t.block) }
