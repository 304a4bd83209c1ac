package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// ranking stands in for vector.Outranked in large games, as that passes over all agents for each collision.
// It takes the agents in a collision one by one, and keeps the best on each channel so far.
type ranking struct {
	*lanes
	unpack vector.Unpack
	keys   []vector.Word // by agent: her cardinality, above her channel
	best   []uint64      // by channel: a rank, or 0 for nobody
	losers []uint32      // a word for nobody, and then a set
	toTop  uint64        // takes the cardinality in a key to its place in a rank
}

// A rank is, from the top: how low her cardinality is, a draw that breaks ties, and her bit in losers.
const (
	placeBits = 17
	drawBits  = 30
)

func (l *lanes) newRanking() *ranking {
	planes := vector.LabelPlanes(l.rules.Channels)
	return &ranking{
		lanes: l, unpack: vector.Unpack{Stride: l.words}, keys: l.newSets(vector.WordBits),
		best: make([]uint64, 1<<planes), losers: make([]uint32, 1+l.words), toTop: 1 << (drawBits + placeBits - planes),
	}
}

func (r *ranking) Run(block vector.Block) {
	for w := range r.words {
		r.unpack.Low, r.unpack.High, r.unpack.Out = r.labels[w:], r.cardinality[w:], r.keys[w*vector.WordBits:]
		r.unpack.Run(block)
	}
	keys := vector.Flatten(r.keys)
	for lane := range min(block.Lanes, vector.Lanes) {
		clear(r.best)
		clear(r.losers)
		for w := range r.collided {
			if agents := r.collided[w][lane]; agents != 0 {
				r.sources[lane] = r.compete(r.sources[lane], agents, w, (*[wordCells]uint32)(keys[w*vector.WordBits*vector.Lanes+lane:]))
			}
		}
		for w := range r.leaving {
			r.leaving[w][lane] = r.told[w][lane] & r.losers[1+w]
		}
	}
}

// wordCells spans one lane's keys for a word of agents.
const wordCells = (vector.WordBits-1)*vector.Lanes + 1

// compete has each agent of word w meet the best on her channel.
func (r *ranking) compete(source random.Source, agents uint32, w int, keys *[wordCells]uint32) random.Source {
	for first := uint64(1+w) * vector.WordBits; agents != 0; agents &= agents - 1 {
		var draw uint64
		source, draw = source.Next()
		bit := uint64(bits.TrailingZeros32(agents)) % vector.WordBits
		key := uint64(keys[bit*vector.Lanes])
		channel := key & uint64(len(r.best)-1)
		best, rank := &r.best[channel], draw>>(64-drawBits)<<placeBits+first+bit-(key-channel+uint64(len(r.best)))*r.toTop
		loser := rank ^ (rank^*best)&-game.OneIf(*best < rank)
		*best ^= rank ^ loser
		r.losers[loser%(1<<placeBits)/vector.WordBits] |= 1 << (loser % vector.WordBits)
	}
	return source
}
