package lanes

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// restarts gives restarted agents their new tables, for the engine that plays every slot. It only marks
// her in an extra set of each row, and draws an entry when it is next used: in a storm, most never are.
// Two kinds of entries are written at once: greedy ones for one channel, which hold nothing to draw, and
// few polite ones in a table that can be reached word by word.
type restarts struct {
	*lanes
	table  table
	counts []vector.Overwrite
	renew  vector.Renew

	// A polite agent claims only some rows. If her cardinality is needed, it is drawn at once, and her
	// entries then come from an urn with so many prizes.
	claim routine
	urn   *vector.Binomials
	few   *claims // in place of those
}

// marksWords is the size of the extra set.
func marksWords(c *game.Rules, kind Table, words int) int {
	if c.Restart == 0 && c.Shock == 0 || c.Channels == 1 && !c.Modest() || kind < Swept && c.FewClaims(kind.Team(c)) {
		return 0
	}
	return words
}

// newRestarts keeps the cardinalities if it is given any.
func newRestarts(l *lanes, table table, cardinality []vector.Word) *restarts {
	c, planes := l.rules, len(cardinality)/l.words
	r := &restarts{lanes: l, table: table, renew: vector.Renew{Marks: l.extra, Claims: l.extra, Transmit: l.transmit, Tuned: l.tuned}}
	everyRow := func(counts []vector.Word) []vector.Overwrite {
		return []vector.Overwrite{{Sets: counts, Stride: l.words, Values: vector.Digits(c.Signals, planes)}}
	}
	if copied, ok := table.(*copiedTable); ok && c.FewClaims(l.team) {
		r.few = &claims{lanes: l, store: copied.store, counts: cardinality, odds: random.OddsOf(c.FairShare())}
	} else if c.Modest() {
		r.renew.Claims = l.newSets(1)
		r.claim = l.newCoins(c.FairShare(), l.extra, r.renew.Claims, min(1, c.Restart*float64(c.Signals)))
	}
	switch {
	case planes == 0:
	case r.few != nil:
		r.counts = []vector.Overwrite{{Sets: cardinality, Stride: l.words, Values: vector.Digits(0, planes)}}
	case !c.Modest():
		r.counts = everyRow(cardinality)
	default:
		prizes, tickets := l.newSets(planes), l.newSets(planes)
		r.counts = everyRow(tickets)
		r.urn = &vector.Binomials{Random: l.random, Counts: prizes, Twin: cardinality, Odds: vector.BinomialOdds(c.Signals, c.FairShare())}
		r.claim = &vector.Reveal{Random: l.random, Who: l.extra, Out: r.renew.Claims, Prizes: prizes, Tickets: tickets, Scratch: l.arena.Scratch(planes)}
	}
	return r
}

func (r *restarts) start() {
	if r != nil && r.few != nil {
		r.few.start()
	}
}

// restart is for a set, which is empty outside the given lanes.
func (r *restarts) restart(agents []vector.Word, lanes uint32) {
	r.table.mark(agents)
	for i := range r.counts {
		r.counts[i].Who = agents
		r.counts[i].Run(r.block)
	}
	if r.urn != nil {
		r.urn.Who = agents
		r.urn.Run(r.block)
	}
	if r.few != nil {
		r.few.draw(agents, lanes)
	}
}

// renewRow decides the marked entries of the current row. They draw their channels in this slot.
func (r *restarts) renewRow() {
	if r == nil || len(r.extra) == 0 {
		return
	}
	if r.claim != nil {
		r.claim.Run(r.block)
	}
	r.renew.Run(r.block)
}
