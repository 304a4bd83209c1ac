package lanes

import "github.com/hpsim/hpsim/kernel/internal/vector"

// newHits returns a routine that sets each agent's bit in some sets with the given probability. It may
// set other bits too.
func (l *lanes) newHits(rate float64, sets []vector.Word) routine {
	if rate >= vector.LeastRare && rate <= vector.MostRare {
		darts := &vector.RareEvents{Random: l.random, Out: sets}
		darts.Gate, darts.Odds = vector.DartOdds(rate)
		return darts
	}
	everyone := l.arena.Words(len(sets))
	for i := range len(sets) / l.words {
		l.fill(l.set(everyone, i), 0, l.rules.Agents)
	}
	return l.newCoins(rate, everyone, sets, 1)
}

// events draws the agents that a restart or signal noise hits in each slot of a chunk.
type events struct {
	*lanes
	draw routine
	find vector.FindLanes
}

// newEvents returns nil for a rate of 0.
func newEvents(l *lanes, rate float64) *events {
	if rate == 0 {
		return nil
	}
	sets := l.newSets(vector.Chunk)
	return &events{l, l.newHits(rate, sets), vector.FindLanes{Present: l.present, Sets: sets, Found: make([]uint32, vector.Chunk)}}
}

func (e *events) drawChunk() {
	if e != nil {
		e.draw.Run(e.block)
		clear(e.find.Found)
		e.find.Run(e.block)
	}
}

// hit is the set of agents in a slot of the chunk.
func (e *events) hit(slot int) []vector.Word { return e.set(e.find.Sets, slot) }

// lanesHit has a bit for each lane in use that has an event in a slot.
func (e *events) lanesHit(slot int) uint32 {
	if e == nil {
		return 0
	}
	return e.find.Found[slot] & (1<<e.block.Lanes - 1)
}
