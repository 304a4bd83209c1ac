package crowds

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
)

// The loops here keep what they use in locals and avoid branches that depend on a draw.

// visit plays a slot on a row.
func (e *engine) visit(r *row) {
	if r.undrawn {
		e.ranking.firstVisit(r, &e.source, e.misses)
		return
	}
	free, arriving := e.rules.Channels-r.alone-r.crowds, e.arriving[:0]
	if free > 0 && r.alone+len(r.crowded) < e.present {
		arriving = e.pickFinders(r, free)
	}
	switch {
	case len(r.crowded) == 0:
		r.spots = 0
	case e.ranking != nil:
		e.ranking.keepLowest(r, &e.source)
	default:
		e.backOff(r)
	}
	if e.ranking != nil && e.ranking.undrawn > 0 {
		for _, m := range arriving {
			e.ranking.raise(m.agent)
		}
	} else {
		for _, m := range arriving {
			e.cardinality[m.agent]++
		}
	}
	if len(arriving) > 1 {
		e.scatter(r, arriving, free)
	} else {
		r.alone += len(arriving)
	}
}

// pickFinders takes out of the quiet agents those who find a free channel.
func (e *engine) pickFinders(r *row, free int) []member {
	c, arriving, count := e.rules, e.arriving, 0
	all := c.MonitorAll || free == c.Channels
	if !all && 12*free < c.Channels {
		meanGap := e.misses.Mean(free)
		for agent := e.source.Gap(meanGap); agent < int64(e.present); agent += 1 + e.source.Gap(meanGap) {
			word := &r.quiet[agent>>6]
			arriving[count].agent = uint16(agent)
			count += int(*word >> (agent & 63) & 1)
			*word &^= 1 << (agent & 63)
		}
		return arriving[:count]
	}
	chance := random.ChanceOf(float64(free) / float64(c.Channels))
	for w, finders := range r.quiet {
		if !all {
			finders = e.source.Coins(finders, chance)
		}
		for r.quiet[w] &^= finders; finders != 0; finders &= finders - 1 {
			arriving[count].agent = uint16(64*w + bits.TrailingZeros64(finders))
			count++
		}
	}
	return arriving[:count]
}

// scatter puts agents on random ones of so many free channels. See random.Labels for the draws.
func (e *engine) scatter(r *row, agents []member, free int) {
	source, rest := e.source, agents
	for ; len(rest) >= 2; rest = rest[2:] {
		var draw uint64
		source, draw = source.Next()
		first, draw := bits.Mul64(draw, uint64(free))
		rest[0].spot, rest[1].spot = uint16(first), uint16(random.Scale(draw, free))
	}
	if e.source = source; len(rest) == 1 {
		rest[0].spot = uint16(e.source.Below(free))
	}
	r.group(agents, free, e.spots)
}

// backOff has everyone in a collision toss her coin.
func (e *engine) backOff(r *row) {
	source, staying, count := e.source, e.staying, 0
	cardinality, chances, quiet := e.cardinality, e.chances, r.quiet
	for _, m := range r.crowded {
		var draw uint64
		source, draw = source.Next()
		f := cardinality[m.agent]
		leaves := game.OneIf(draw < chances[f])
		cardinality[m.agent] = f - int32(leaves)
		quiet[m.agent>>6] |= leaves << (m.agent & 63)
		staying[count] = m
		count += int(leaves ^ 1)
	}
	bound := r.spots
	e.source, r.crowded, r.spots, r.crowds = source, r.crowded[:0], 0, 0
	r.group(staying[:count], bound, e.spots)
}
