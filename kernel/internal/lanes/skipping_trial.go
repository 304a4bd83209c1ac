package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// What the skipping engine does for one lane, between the passes.

// refill starts the next trial in a lane, or leaves it resting if none is left.
func (e *skipping) refill(j *game.Block, lane int) {
	c, t := e.rules, &e.trials[lane]
	if e.rest(lane); !e.queue.take(lane, &e.block) {
		return
	}
	e.seed(lane, j.Source(e.queue.trial[lane]))
	t.Start(&e.sources[lane])
	for w := range e.words {
		everyone := rangeWord(w, 0, c.Agents)
		e.setCount(e.cardinality, lane, w, everyone, c.Signals)
		for k := range c.Signals {
			e.drawChannels(lane, e.store.cells[e.store.cell(lane, k, w):], everyone)
		}
	}
	clear(t.total)
	t.window, t.failures = -1, 0
	if e.startStretch(lane, c.Warmup); c.Warmup == 0 {
		e.endStretch(j, lane)
	}
}

// drawChannels has some agents transmit on random channels. entries starts at their word of a row.
func (e *skipping) drawChannels(lane int, entries []uint32, agents uint32) {
	source, last := e.sources[lane], uint(e.rules.Channels-1)
	entries[0] |= agents
	for agents != 0 && last != 0 {
		fits := ^uint32(0)
		for at, digits := e.words, last; digits != 0; at, digits = at+e.words, digits>>1 {
			var draw uint64
			source, draw = source.Next()
			plane, limit := uint32(draw), -uint32(digits&1)
			entries[at] ^= (entries[at] ^ plane) & agents
			fits ^= (fits ^ limit) & (plane ^ limit)
		}
		agents &^= fits
	}
	e.sources[lane] = source
}

// restart gives an agent a new table, and opens the rows that may have changed.
func (e *skipping) restart(lane, agent int) {
	c, t, held := e.rules, &e.trials[lane], 0
	w, bit := agentBit(agent)
	cells, stride, words, size := e.store.cells[e.store.cell(lane, 0, w):], e.store.rowStride, e.words, len(e.row)
	source, claims := &e.sources[lane], uint64(0)
	for k := range c.Signals {
		if k%64 == 0 {
			claims = c.Claims(source, min(c.Signals-k, 64))
			held += bits.OnesCount64(claims)
		}
		entries := cells[k*stride:]
		before, now := entries[0]&bit, bit&-uint32(claims>>(k%64)&1)
		if before|now == 0 || before == now && size == words {
			continue
		}
		t.SetOpen(k, true)
		if entries[0] ^= before ^ now; size > words {
			for at, label := words, random.Scale(source.Bits(), c.Channels); at < size; at, label = at+words, label>>1 {
				entries[at] = entries[at]&^bit | bit&-uint32(label&1)
			}
		}
	}
	e.setCount(e.cardinality, lane, w, bit, held)
}

func (e *skipping) startStretch(lane int, slots int64) {
	t := &e.trials[lane]
	t.Extend(slots, t.window >= 0)
	clear(t.successes)
	for i := range e.tally.Counts {
		e.tally.Counts[i][lane] = 0
	}
	e.playing |= 1 << lane
	e.populate(lane, e.rules.Agents)
}

// endStretch takes a lane on from its warm-up or from a window.
func (e *skipping) endStretch(j *game.Block, lane int) {
	c, t, i := e.rules, &e.trials[lane], e.queue.trial[lane]
	var window game.Traffic
	if t.window < 0 {
		for agent := c.Agents - c.Shock; agent < c.Agents; agent++ {
			e.restart(lane, agent)
		}
	} else if window = e.measure(lane); c.Windows > 0 {
		j.SetSteady(i, t.window, c, window)
	}
	if t.window++; t.window < c.Stretches() {
		_, slots := c.Window(t.window)
		e.startStretch(lane, slots)
		return
	}
	j.SetSteady(i, game.Whole, c, game.Traffic{Successes: game.MomentsOf(t.total), Held: window.Held, Failures: t.failures})
	e.refill(j, lane)
}

// measure adds a window's played slots to its calm ones.
func (e *skipping) measure(lane int) (window game.Traffic) {
	t, words := &e.trials[lane], e.words
	credit := func(w int, agents uint32, slots int64) {
		for successes := t.successes[w*vector.WordBits:]; agents != 0; agents &= agents - 1 {
			successes[bits.TrailingZeros32(agents)] += slots
		}
	}
	for k, calm := range t.Calm {
		for w := 0; w < words && calm != 0; w++ {
			credit(w, t.credited[k*words+w], calm)
		}
	}
	for planes, weight := e.tally.Counts, int64(1); len(planes) > 0; planes, weight = planes[2*words:], 2*weight {
		for w := range words {
			credit(w, planes[w][lane], weight)
			window.Failures += weight * int64(bits.OnesCount32(planes[words+w][lane]))
		}
	}
	for agent, count := range t.successes {
		window.Successes.Add(count)
		t.total[agent] += count
	}
	window.Held = laneMoments(e.cardinality, words, lane, 0, e.rules.Agents)
	t.failures += window.Failures
	return window
}
