package lanes

import (
	"math/bits"
	"slices"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// turns is where a settling trial stands under a clock, which goes through its open rows in laps.
type turns struct {
	next, kept int   // places in the open rows: the one to visit, and where it goes if it stays open
	lapStart   int64 // the slot in which the lap began
	slots      int64 // up to the last visit that found a row unsettled
}

// startTurns begins a stage, whose open rows are in order.
func (e *settle) startTurns(lane int) {
	if !e.rules.Clock {
		return
	}
	t := &e.trials[lane]
	upcoming := t.turns.slots % int64(e.rules.Signals)
	passed, _ := slices.BinarySearch(t.open, e.openRow(lane, int(upcoming)))
	t.turns.next, t.turns.kept, t.turns.lapStart = passed, passed, t.turns.slots-upcoming
	e.nextTurn(lane)
}

func (e *settle) nextTurn(lane int) {
	t := &e.trials[lane]
	if at := &t.turns; at.next == len(t.open) {
		t.open, at.next, at.kept, at.lapStart = t.open[:at.kept], 0, 0, at.lapStart+int64(e.rules.Signals)
	}
	e.pick.Out[0][lane] = e.pick.Base[0][lane] + uint32(t.turns.next)
}

// endTurns ends a pass under a clock.
func (e *settle) endTurns(j *game.Block) {
	stride := uint32(2 * e.store.rowStride)
	for busy := e.queue.busy; busy != 0; busy &= busy - 1 {
		lane := bits.TrailingZeros32(busy) % vector.Lanes
		t := &e.trials[lane]
		at, unsettled, stays := &t.turns, int64(^e.advance.Settled[0]>>lane&1), int(^e.advance.Settled[1]>>lane&1)
		row := t.open[at.next]
		at.slots = max(at.slots, (at.lapStart+int64(row/stride)+1)&-unsettled)
		t.open[at.kept], t.played, t.since = row, t.played+unsettled, e.pass
		at.next, at.kept = at.next+1, at.kept+stays
		if e.nextTurn(lane); len(t.open) == 0 {
			e.endStage(j, lane)
		}
	}
}
