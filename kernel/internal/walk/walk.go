// Package walk plays the signal algorithm and ALOHA one trial at a time, and walks over only the agents
// who collide, move in or are misled. A slot costs about as much as it changes, so these engines suit
// large games.
package walk

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
)

// walk is what the engines share.
type walk struct {
	rules   *game.Rules
	source  random.Source
	rows    []row
	agents  []walker
	present int
	chances []random.Chance // of backing off, by cardinality

	// Working space for a slot.
	collided, leaving, joining, picked []uint16
	choices                            []uint16 // the channel of each joining agent
	rank, bestRank                     []uint64 // under WorstLast: by collided agent, and by channel

	budget int // of work, until the next look at the context
}

// walker is what is kept about an agent.
type walker struct {
	cardinality int32
	misled      uint8 // 1 during a slot in which she gets false feedback
	// Her successes, less the plays of the rows she now transmits in. So a slot in which she
	// succeeds need not touch this.
	successes int64
}

func newWalk(c *game.Rules, shared bool) *walk {
	list := func() []uint16 { return make([]uint16, 0, c.Agents+1) }
	w := &walk{
		rules: c, rows: newRows(c.Signals, c.Agents, c.Channels, shared), agents: make([]walker, c.Agents),
		collided: list(), leaving: list(), joining: list(), picked: list(), choices: list(),
	}
	if c.Backoff == game.WorstLast {
		w.rank, w.bestRank = make([]uint64, c.Agents), make([]uint64, c.Channels)
	} else {
		w.chances = c.BackoffChances()
	}
	return w
}

// interrupted looks at the job's context after every million or so steps of work.
func (w *walk) interrupted(j *game.Block, work int) error {
	if w.budget -= work; w.budget > 0 {
		return nil
	}
	w.budget = 1 << 20
	return j.Ctx.Err()
}

// drawTable starts a trial in which the first so many agents transmit in every row.
func (w *walk) drawTable(j *game.Block, agents int) error {
	w.present = agents
	labels := w.choices[:agents]
	for k := range w.rows {
		r := &w.rows[k]
		r.close()
		w.source.Labels(labels, w.rules.Channels)
		entries := r.entries[:len(labels)]
		for agent, label := range labels {
			entries[agent] = uint32(label)
		}
		for agent := agents; agent < len(r.entries); agent++ {
			r.entries[agent] = r.quiet
		}
		if r.plays = 0; !r.shared {
			r.open()
		}
		if err := w.interrupted(j, len(r.entries)); err != nil {
			return err
		}
	}
	for agent := range w.agents {
		w.agents[agent] = walker{cardinality: int32(len(w.rows))}
	}
	return nil
}

// setEntry changes an entry, but not the agent's cardinality.
func (w *walk) setEntry(r *row, agent uint16, entry uint32) {
	if old := r.entries[agent]; old != entry {
		w.agents[agent].successes += r.plays * (int64(game.OneIf(old != r.quiet)) - int64(game.OneIf(entry != r.quiet)))
		r.setEntry(agent, entry)
	}
}

// drawEntries replaces an agent's table by one that transmits in each row with probability p.
func (w *walk) drawEntries(agent uint16, p float64) {
	held := 0
	for first := 0; first < len(w.rows); first += 64 {
		rows := w.rows[first:min(first+64, len(w.rows))]
		transmits := uint64(1)<<len(rows) - 1
		if p < 1 {
			transmits = w.source.Coins(transmits, random.ChanceOf(p))
		}
		for k := range rows {
			entry := rows[k].quiet
			if transmits>>k&1 == 1 {
				entry, held = uint32(w.source.Below(w.rules.Channels)), held+1
			}
			w.setEntry(&rows[k], agent, entry)
		}
	}
	w.agents[agent].cardinality = int32(held)
}

// held sums the cardinalities of the agents from to to-1.
func (w *walk) held(from, to int) (m game.Moments) {
	for _, agent := range w.agents[from:to] {
		m.Add(int64(agent.cardinality))
	}
	return m
}
