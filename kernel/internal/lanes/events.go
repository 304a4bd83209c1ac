package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// events draws the agents that a restart or noise hits in each slot of a chunk.
type events struct {
	*lanes
	draw interface{ Run(vector.Block) }
	find vector.FindLanes
}

func newEvents(l *lanes, rate float64) *events {
	sets := l.newSets(vector.Chunk)
	e := &events{lanes: l, find: vector.FindLanes{Present: l.present, Sets: sets, Found: make([]uint32, vector.Chunk)}}
	if rate >= vector.LeastRare && rate <= vector.MostRare {
		e.draw = &vector.RareEvents{Random: l.random, Out: sets, Odds: vector.DartOdds(rate)}
		return e
	}
	everyone := l.newSets(vector.Chunk)
	for slot := range vector.Chunk {
		copy(l.set(everyone, slot), l.present)
	}
	e.draw = l.newCoins(rate, everyone, sets)
	return e
}

func (e *events) drawChunk() {
	e.draw.Run(e.block)
	clear(e.find.Found)
	e.find.Run(e.block)
}

// agents is the set of those hit in a slot.
func (e *events) agents(slot int) []vector.Word { return e.set(e.find.Sets, slot) }

// lanesHit has a bit for each lane in use that has an event in a slot.
func (e *events) lanesHit(slot int) uint32 { return e.find.Found[slot] & (1<<e.block.Lanes - 1) }

// each yields every event of a slot: its lane, and the agent's word and bit.
func (e *events) each(slot int, yield func(lane, w int, bit uint32)) {
	agents := e.agents(slot)
	for hit := e.lanesHit(slot); hit != 0; hit &= hit - 1 {
		lane := bits.TrailingZeros32(hit) % vector.Lanes
		for w := range agents {
			for word := agents[w][lane]; word != 0; word &= word - 1 {
				yield(lane, w, word&-word)
			}
		}
	}
}
