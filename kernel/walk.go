package kernel

import (
	"math"
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/random"
)

// walk is what the engines for large shapes share. The vector routines look at every channel for
// every word of agents. This plays one trial at a time and walks over only the agents who
// collide, move in or are misled, so a slot costs about as much as it changes.
type walk struct {
	config      *Config
	source      random.Source
	rows        []walkRow
	cardinality []int32
	chances     []random.Chance // of backing off, by cardinality
	present     int
	everyone    bitset

	leaving, joining bitset
	choice           []uint16 // the channel that each joining agent takes
	freeChannels     []uint16
	rank, bestRank   []uint64 // under WorstLast: by agent and by channel

	budget int // agents times slots, until the next look at the context
}

func newWalk(c *Config, indexed bool) *walk {
	words := bitsetWords(c.Agents)
	w := &walk{
		config: c, rows: newWalkRows(max(1, c.Signals), c.Agents, c.Channels, indexed), cardinality: make([]int32, c.Agents),
		everyone: make(bitset, words), leaving: make(bitset, words), joining: make(bitset, words),
		choice: make([]uint16, c.Agents), freeChannels: make([]uint16, 0, min(c.Channels, 2*c.Agents)),
	}
	if c.Backoff == WorstLast {
		w.rank, w.bestRank = make([]uint64, c.Agents), make([]uint64, c.Channels)
	} else if c.Algorithm == Signal {
		w.chances = c.backoffChances()
	}
	return w
}

// interrupted looks at the job's context after every few million steps of work.
func (w *walk) interrupted(j *job, work int) error {
	if w.budget -= work; w.budget > 0 {
		return nil
	}
	w.budget = 1 << 21
	return j.ctx.Err()
}

func (w *walk) populate(agents int) {
	w.present = agents
	w.everyone.fill(agents)
}

// drawTable has the first so many agents transmit in every row.
func (w *walk) drawTable(j *job, agents int) error {
	w.populate(agents)
	for k := range w.rows {
		r := &w.rows[k]
		if r.indexed {
			r.clearIndex()
		}
		copy(r.transmit, w.everyone)
		w.source.Labels(r.labels[:agents], w.config.Channels)
		if r.indexed {
			r.buildIndex()
		}
		if err := w.interrupted(j, agents); err != nil {
			return err
		}
	}
	for agent := range agents {
		w.cardinality[agent] = int32(len(w.rows))
	}
	return nil
}

// drawEntries replaces an agent's table by one that transmits in each row with probability p.
func (w *walk) drawEntries(agent int, p float64) {
	held := 0
	for first := 0; first < len(w.rows); first += 64 {
		rows := w.rows[first:min(first+64, len(w.rows))]
		transmits := uint64(1)<<len(rows) - 1
		if p < 1 {
			transmits = w.source.Coins(transmits, random.ChanceOf(p))
		}
		for k := range rows {
			rows[k].setEntry(agent, quiet)
		}
		for held += bits.OnesCount64(transmits); transmits != 0; transmits &= transmits - 1 {
			rows[bits.TrailingZeros64(transmits)].tune(agent, w.source.Below(w.config.Channels))
		}
	}
	w.cardinality[agent] = int32(held)
}

// learn ends a slot on an open row, and closes it. Those in misled, which may be nil, get false feedback.
func (w *walk) learn(r *walkRow, misled bitset) {
	w.pickLeaving(r, misled)
	w.pickJoining(r, misled)
	r.close()
	for agent := range w.leaving.members() {
		r.silence(agent)
		w.cardinality[agent]--
	}
	for agent := range w.joining.members() {
		r.tune(agent, int(w.choice[agent]))
		w.cardinality[agent]++
	}
}

func (w *walk) pickLeaving(r *walkRow, misled bitset) {
	copy(w.leaving, r.collided)
	for i, wrong := range misled {
		w.leaving[i] ^= wrong & r.transmit[i]
	}
	switch w.config.Backoff {
	case WorstLast:
		w.spareKeepers(r)
	case Constant:
		for i, told := range w.leaving {
			if told != 0 {
				w.leaving[i] = w.source.Coins(told, w.chances[1])
			}
		}
	default:
		source := w.source
		for i, told := range w.leaving {
			var leaving uint64
			for ; told != 0; told &= told - 1 {
				leaving |= told & -told & -oneIf(source.Bits() < w.chances[w.cardinality[64*i+bits.TrailingZeros64(told)]])
			}
			w.leaving[i] = leaving
		}
		w.source = source
	}
}

// spareKeepers narrows leaving to those who share a channel with someone of a better rank:
// a lower cardinality, or the same and a luckier draw.
func (w *walk) spareKeepers(r *walkRow) {
	const cardinalityBits = 17
	for agent := range r.collided.members() {
		w.bestRank[r.labels[agent]] = math.MaxUint64
	}
	for agent := range r.collided.members() {
		rank := uint64(w.cardinality[agent])<<(64-cardinalityBits) | w.source.Bits()>>cardinalityBits
		w.rank[agent], w.bestRank[r.labels[agent]] = rank, min(rank, w.bestRank[r.labels[agent]])
	}
	for i, told := range w.leaving {
		w.leaving[i] = told & r.collided[i]
	}
	for agent := range w.leaving.members() {
		w.leaving.drop(agent, oneIf(w.rank[agent] == w.bestRank[r.labels[agent]]))
	}
}

// pickJoining finds the monitors who are told that their channel is free, and those channels.
func (w *walk) pickJoining(r *walkRow, misled bitset) {
	channels := w.config.Channels
	free, monitors := channels-r.busy, w.present-r.senders
	if free > 2*monitors || monitors < 8 {
		w.askEveryMonitor(r, misled)
		return
	}
	// Most would find a busy channel. So draw who does not, and then a free channel for each.
	clear(w.joining)
	if free > 0 {
		finders := random.NewEvents(float64(free) / float64(channels))
		finders.Start(&w.source)
		finders.Pick(&w.source, w.joining, w.present)
		list := w.freeChannels[:0]
		for channel := range r.free.members() {
			list = append(list, uint16(channel))
		}
		for i := range w.joining {
			w.joining[i] &^= r.transmit[i]
		}
		for agent := range w.joining.members() {
			w.choice[agent] = list[w.source.Below(free)]
		}
	}
	for i, wrong := range misled {
		for wrong &^= r.transmit[i]; wrong != 0; wrong &= wrong - 1 {
			agent := 64*i + bits.TrailingZeros64(wrong)
			w.joining.drop(agent, 1)
			w.joining.put(agent, 1-w.monitor(r, agent))
		}
	}
}

func (w *walk) askEveryMonitor(r *walkRow, misled bitset) {
	for i, present := range w.everyone {
		monitors := present &^ r.transmit[i]
		var vacant uint64
		for rest := monitors; rest != 0; rest &= rest - 1 {
			vacant |= rest & -rest & -w.monitor(r, 64*i+bits.TrailingZeros64(rest))
		}
		if misled != nil {
			vacant ^= misled[i] & monitors
		}
		w.joining[i] = vacant
	}
}

// monitor draws an agent's channel, and returns 1 if it is free.
func (w *walk) monitor(r *walkRow, agent int) uint64 {
	channel := random.Scale(w.source.Bits(), len(r.occupants))
	w.choice[agent] = uint16(channel)
	return oneIf(r.free.has(channel))
}
