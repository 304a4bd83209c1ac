package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// claims writes the entries in which restarted polite agents transmit, into rows where they are quiet.
// It skips from one to the next, so it suits Rules.FewClaims.
type claims struct {
	*lanes
	store  *store
	counts []vector.Word // the cardinalities, if they are kept
	odds   random.Odds
	waits  [vector.Lanes]float64
}

func (c *claims) start() {
	for lane := range c.block.Lanes {
		c.waits[lane] = c.sources[lane].Exponential()
	}
}

// draw is for the agents of a set, in the given lanes.
func (c *claims) draw(agents []vector.Word, lanes uint32) {
	rows := c.rules.Signals
	for ; lanes != 0; lanes &= lanes - 1 {
		lane, entries := bits.TrailingZeros32(lanes)%vector.Lanes, 0
		for w := range agents {
			entries += rows * bits.OnesCount32(agents[w][lane])
		}
		for at, w, before := 0, 0, 0; ; at++ { // so many agents are in the words before w
			if at += c.odds.Misses(&c.sources[lane], &c.waits[lane], entries-at); at == entries {
				break
			}
			rank, k := int(uint32(at)/uint32(rows)), int(uint32(at)%uint32(rows))
			for ; before+bits.OnesCount32(agents[w][lane]) <= rank; w++ {
				before += bits.OnesCount32(agents[w][lane])
			}
			c.write(lane, k, w, 1<<(game.NthBit(uint64(agents[w][lane]), rank-before)%vector.WordBits))
		}
	}
}

func (c *claims) write(lane, k, w int, agent uint32) {
	c.store.setEntry(lane, k, w, agent, 1|c.sources[lane].Below(c.rules.Channels)<<1)
	for i, carry := w, agent; i < len(c.counts); i += c.words {
		plane := &c.counts[i][lane]
		*plane, carry = *plane^carry, *plane&carry
	}
}
