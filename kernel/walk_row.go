package kernel

import (
	"iter"
	"math/bits"
)

// bitset is a set of agents or channels.
type bitset []uint64

func bitsetWords(members int) int { return (members + 63) / 64 }

func (s bitset) has(i int) bool { return s[i>>6]>>(i&63)&1 != 0 }

// put adds i if member is 1 and drop removes it, without a branch.
func (s bitset) put(i int, member uint64)  { s[i>>6] |= member << (i & 63) }
func (s bitset) drop(i int, member uint64) { s[i>>6] &^= member << (i & 63) }

// fill makes s hold 0 to count-1.
func (s bitset) fill(count int) {
	for w := range s {
		s[w] = 1<<min(max(count-64*w, 0), 64) - 1
	}
}

func (s bitset) members() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*w + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func oneIf(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}

// quiet is the entry of an agent who does not transmit.
const quiet = -1

// walkRow is one row of a trial with an index of what it holds, so that a slot need not look at
// the agents who are alone on their channel.
type walkRow struct {
	transmit bitset
	labels   []uint16

	// The index, valid if indexed. Rows that are not can share its memory, and build it for a slot.
	indexed        bool
	occupants      []occupants
	collided, free bitset
	senders, busy  int // how many agents transmit, and on how many channels
}

// occupants describes those on a channel. When one is left, xor is her number.
type occupants struct{ count, xor uint32 }

// newWalkRows makes rows with an index each, or with one between them.
func newWalkRows(count, agents, channels int, indexed bool) []walkRow {
	indexes, words, channelWords := 1, bitsetWords(agents), bitsetWords(channels)
	if indexed {
		indexes = count
	}
	transmit, labels := make(bitset, count*words), make([]uint16, count*agents)
	occupied, collided, free := make([]occupants, indexes*channels), make(bitset, indexes*words), make(bitset, indexes*channelWords)
	rows := make([]walkRow, count)
	for k := range rows {
		i := k % indexes
		rows[k] = walkRow{
			transmit: transmit[k*words:][:words], labels: labels[k*agents:][:agents], indexed: indexed,
			occupants: occupied[i*channels:][:channels], collided: collided[i*words:][:words], free: free[i*channelWords:][:channelWords],
		}
		rows[k].free.fill(channels)
	}
	return rows
}

func (r *walkRow) entry(agent int) int {
	return int(r.labels[agent]) | -int(oneIf(!r.transmit.has(agent)))
}

// setEntry gives an agent a channel, or makes her quiet.
func (r *walkRow) setEntry(agent, entry int) {
	if r.transmit.has(agent) {
		r.silence(agent)
	}
	if entry != quiet {
		r.tune(agent, entry)
	}
}

// tune puts a quiet agent on a channel.
func (r *walkRow) tune(agent, channel int) {
	r.transmit.put(agent, 1)
	r.labels[agent] = uint16(channel)
	if !r.indexed {
		return
	}
	before := r.occupants[channel]
	r.occupants[channel] = occupants{before.count + 1, before.xor ^ uint32(agent)}
	wasFree, wasAlone := oneIf(before.count == 0), oneIf(before.count == 1)
	r.collided.put(agent, 1-wasFree)
	r.collided.put(int(uint64(before.xor)&-wasAlone), wasAlone)
	r.free.drop(channel, 1)
	r.senders++
	r.busy += int(wasFree)
}

// silence takes a transmitter off her channel.
func (r *walkRow) silence(agent int) {
	r.transmit.drop(agent, 1)
	if !r.indexed {
		return
	}
	channel := int(r.labels[agent])
	after := occupants{r.occupants[channel].count - 1, r.occupants[channel].xor ^ uint32(agent)}
	r.occupants[channel] = after
	isFree, isAlone := oneIf(after.count == 0), oneIf(after.count == 1)
	r.collided.drop(agent, 1)
	r.collided.drop(int(uint64(after.xor)&-isAlone), isAlone)
	r.free.put(channel, isFree)
	r.senders--
	r.busy -= int(isFree)
}

// buildIndex fills an empty index from the entries.
func (r *walkRow) buildIndex() {
	occupied, free, senders, busy := r.occupants, r.free, 0, 0
	for w, word := range r.transmit {
		for senders += bits.OnesCount64(word); word != 0; word &= word - 1 {
			agent := 64*w + bits.TrailingZeros64(word)
			channel := int(r.labels[agent])
			o := &occupied[channel]
			busy += int(oneIf(o.count == 0))
			o.count, o.xor = o.count+1, o.xor^uint32(agent)
			free.drop(channel, 1)
		}
	}
	for w, word := range r.transmit {
		var collided uint64
		for ; word != 0; word &= word - 1 {
			collided |= word & -word & -oneIf(occupied[r.labels[64*w+bits.TrailingZeros64(word)]].count > 1)
		}
		r.collided[w] = collided
	}
	r.senders, r.busy = senders, busy
}

// clearIndex empties an index that matches the entries.
func (r *walkRow) clearIndex() {
	if len(r.occupants) < 16*r.senders {
		clear(r.occupants)
		r.free.fill(len(r.occupants))
		return
	}
	for agent := range r.transmit.members() {
		r.occupants[r.labels[agent]] = occupants{}
		r.free.put(int(r.labels[agent]), 1)
	}
}

// open makes the index valid until close, which must come before any entry changes.
func (r *walkRow) open() {
	if !r.indexed {
		r.buildIndex()
	}
}

func (r *walkRow) close() {
	if !r.indexed {
		r.clearIndex()
	}
}

func (r *walkRow) settled(present int) bool {
	r.open()
	r.close()
	return r.senders == r.busy && r.busy == min(present, len(r.occupants))
}
