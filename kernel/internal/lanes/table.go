package lanes

import "github.com/hpsim/hpsim/kernel/internal/vector"

// table holds the rows of steady trials. It draws the signal, and moves the entries that the agents use in
// a slot to the current row and back. Under signal noise some agents stray: they use another row.
type table interface {
	drawChunk(firstSlot int64)
	read(slot int)
	write()

	// These copy between the current row and every lane's row k.
	loadRow(k int)
	saveRow(k int)
	// mark adds agents to the last set of every row. If restarts silence them, it takes them out of the first.
	mark(agents []vector.Word)
}

func newTable(l *lanes, kind Table) table {
	s := signals{
		lanes: l, strays: newEvents(l, l.rules.SignalNoise),
		draw: vector.Uniform{Random: l.random, Out: l.arena.Words(vector.Chunk * l.fields()), Bound: l.arena.Words(1)},
	}
	s.draw.Bound[0].Fill(uint32(l.rules.Signals))
	if kind < Swept {
		return newCopiedTable(s, kind == Together || kind == Packed)
	}
	return newSweptTable(s)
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
		for i := range s.draw.Out {
			offset := uint32((firstSlot+int64(i/s.fields()))%int64(s.rules.Signals)) * s.draw.Stride[0]
			for lane, base := range &s.draw.Base[0] {
				s.draw.Out[i][lane] = base + offset
			}
		}
	case !s.sliced:
		s.draw.Run(s.block)
	}
}

// sweptTable passes over every row in every slot.
type sweptTable struct {
	signals
	*sweep
	spread          vector.Spread
	common, mishear vector.Labels // the first is for the sliced layout, where a signal is planes of one word
}

func newSweptTable(s signals) *sweptTable {
	s.draw.Base, s.draw.Stride = s.arena.Words(1), []uint32{1}
	words, planes := s.words, vector.LabelPlanes(s.rules.Signals)
	recipe := func(share float64) []uint32 { return vector.LabelRecipe(s.rules.Signals, s.inTwoWords(share)) }
	if s.sliced && s.strays == nil {
		words = 1 // all read the same row
	}
	labels := s.arena.Words(signalPlanes(s.rules.Signals) * words)
	t := &sweptTable{signals: s, sweep: newSweep(s.lanes, s.present[:words], labels), spread: vector.Spread{Labels: labels[:planes*words], Words: words}}
	t.mishear = vector.Labels{Random: s.random, Labels: t.spread.Labels, Except: s.newSets(1), Recipe: recipe(s.rules.SignalNoise)}
	t.common = vector.Labels{Random: s.random, Labels: t.spread.Labels, Who: s.present[:1], Except: s.arena.Words(1), Recipe: recipe(0.5)}
	if words > 1 {
		t.common.Labels = s.arena.Words(planes)
	}
	return t
}

func (t *sweptTable) read(slot int) {
	block := t.lanes.block
	if t.sliced && !t.rules.Clock {
		t.common.Run(block)
		for p := 0; p < len(t.common.Labels) && t.spread.Words > 1; p++ {
			for i := range t.set(t.spread.Labels, p) {
				t.spread.Labels[p*t.words+i] = t.common.Labels[p]
			}
		}
	} else {
		t.spread.Label = t.draw.Out[slot:]
		t.spread.Run(block)
	}
	if t.strays != nil {
		t.mishear.Who = t.strays.hit(slot)
		t.mishear.Run(block)
	}
	t.load()
}

func (t *sweptTable) write() { t.save() }
