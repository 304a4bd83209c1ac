package lanes

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// Table is a way of getting at the rows of a steady trial.
type Table int

// Those before Swept load the signal's row. The packed and sliced layouts are for monitors of one channel.
const (
	Together    Table = iota // four words at a time
	Apart                    // word by word, but a restart passes over less
	Packed                   // Together in the packed layout, for two or more Rules.Fields
	PackedApart              // Apart in that layout
	Swept                    // passes over all rows, at a cost that does not grow with signal noise
	Sliced                   // the same, in the sliced layout, for fewer than 2^32 slots
)

// Team is how many trials share a lane.
func (t Table) Team(c *game.Rules) int {
	switch t {
	case Packed, PackedApart:
		return c.Fields()
	case Sliced:
		return Team
	}
	return 1
}

// steady plays every slot of the steady scenario. Its trials are equally long, so all lanes keep step.
// What does not depend on the agents' tables is drawn for a chunk of slots at a time.
type steady struct {
	*lanes
	crew     crew
	table    table     // nil under ALOHA
	restarts *restarts // nil if there are none
	aloha    *vector.Coins
	slot     int64

	restarted *events
	shocked   []vector.Word
	misled    []vector.Word // a set for each slot of the chunk
	noise     routine       // draws those, or is nil

	mislead vector.Mislead
	advance vector.Advance
	record  vector.Record
	// Each plane of these has a set for successes and one for failures. The second is for a window.
	tallies                   []vector.Tally
	successes, failures, held []game.Moments
}

// NewSteady returns the engine that plays every slot of the steady scenario.
func NewSteady(c *game.Rules, on vector.Machine, kind Table) game.Engine {
	words := setWords(c.Agents)
	if kind == Sliced {
		words = c.Agents
	}
	l := newLanes(c, on, layout{kind == Sliced, kind == Packed || kind == PackedApart, marksWords(c, kind, words), countPlanes(int64(c.Signals))})
	e := &steady{lanes: l, crew: newCrew(l), record: vector.Record{Transmit: l.transmit, Collided: l.collided}}
	e.successes, e.failures, e.held = e.crew.newMoments(), e.crew.newMoments(), e.crew.newMoments()
	log := l.newSets(2 * vector.Chunk)
	e.tallies = []vector.Tally{l.newTally(log, c.Slots)}
	if c.Windows > 0 {
		e.tallies = append(e.tallies, l.newTally(log, c.Slots/int64(c.Windows)+1))
	}
	l.fill(l.present, 0, c.Agents)
	if c.Backoff == game.NoBackoff {
		e.aloha = l.newCoins(c.FairShare(), l.present, l.transmit, 1)
		l.tune.Who = l.transmit
		return e
	}

	e.table = newTable(l, kind)
	e.advance = vector.Advance{Transmit: l.transmit, Leaving: l.leaving, Vacant: l.vacant}
	if c.Backoff != game.Constant || c.Windows > 0 {
		e.advance.Cardinality = l.cardinality
	}
	if c.Restart > 0 || c.Shock > 0 {
		e.restarts, e.shocked = newRestarts(l, e.table, e.advance.Cardinality), l.newSets(1)
		l.fill(e.shocked, c.Agents-c.Shock, c.Agents)
	}
	if len(l.extra) == 0 {
		l.tune.Except = l.transmit
	}
	if e.restarted = newEvents(l, c.Restart); c.FeedbackNoise > 0 {
		e.misled = l.newSets(vector.Chunk)
		e.noise = l.newHits(c.FeedbackNoise, e.misled)
	}
	e.mislead = vector.Mislead{Present: l.present, Transmit: l.transmit, Collided: l.collided, Told: l.told, Vacant: l.vacant}
	return e
}

// newTally counts successes and failures in so many slots.
func (l *lanes) newTally(log []vector.Word, slots int64) vector.Tally {
	return vector.Tally{Log: log, Counts: l.newSets(2 * max(vector.ChunkPlanes, countPlanes(slots))), Words: 2 * l.words}
}

func (e *steady) Run(j *game.Block) error {
	for first := 0; e.crew.next(j, first); first = e.crew.end() {
		if err := e.playTrials(j); err != nil {
			return err
		}
	}
	return nil
}

func (e *steady) playTrials(j *game.Block) error {
	c := e.rules
	if e.slot = 0; e.table != nil {
		e.drawTable()
		e.restarts.start()
		if err := e.play(j, c.Warmup, false); err != nil {
			return err
		}
		if c.Shock > 0 {
			e.restarts.restart(e.shocked, 1<<e.block.Lanes-1)
		}
	}
	clear(e.tallies[0].Counts)
	for w := range c.Stretches() {
		_, slots := c.Window(w)
		last := &e.tallies[len(e.tallies)-1]
		clear(last.Counts)
		if err := e.play(j, slots, true); err != nil {
			return err
		}
		if c.Windows > 0 {
			e.measure(j, w, last.Counts)
		}
	}
	if e.table != nil && e.advance.Cardinality == nil {
		e.countCardinalities()
	}
	e.measure(j, game.Whole, e.tallies[0].Counts)
	return nil
}

func (e *steady) measure(j *game.Block, window int, counts []vector.Word) {
	c := e.rules
	e.crew.sum(e.successes, counts, 2*e.words, 0, c.Agents)
	e.crew.sum(e.failures, counts[e.words:], 2*e.words, 0, c.Agents)
	e.crew.sum(e.held, e.cardinality, e.words, 0, c.Agents)
	for i := range e.crew.places {
		j.SetSteady(e.crew.first+i, window, c, game.Traffic{Successes: e.successes[i], Held: e.held[i], Failures: e.failures[i].Sum})
	}
}

// drawTable has everyone transmit in every row.
func (e *steady) drawTable() {
	for k := range e.rules.Signals {
		e.drawEntries()
		e.table.saveRow(k)
	}
	for p := range len(e.cardinality) / e.words {
		e.fill(e.set(e.cardinality, p), 0, e.rules.Agents*(e.rules.Signals>>p&1))
	}
}

// countCardinalities is for when they are not kept up to date.
func (e *steady) countCardinalities() {
	clear(e.cardinality)
	clear(e.leaving)
	count := vector.Advance{Transmit: e.collided, Leaving: e.leaving, Vacant: e.transmit, Cardinality: e.cardinality}
	for k := range e.rules.Signals {
		e.table.loadRow(k)
		e.restarts.renewRow()
		count.Run(e.block)
	}
}

func (e *steady) play(j *game.Block, slots int64, measured bool) error {
	log, size := e.tallies[0].Log, e.tallies[0].Words
	clear(log[:int(e.slot%vector.Chunk)*size])
	for end := e.slot + slots; e.slot < end; e.slot++ {
		if err := j.Ctx.Err(); err != nil {
			return err
		}
		slot := int(e.slot % vector.Chunk)
		if e.table == nil {
			e.aloha.Run(e.block)
			e.listen()
		} else {
			e.transmitAndListen(slot)
		}
		if measured {
			e.record.Log = log[slot*size:]
			e.record.Run(e.block)
		}
		if e.table != nil {
			e.learn(slot)
		}
		if measured && (slot == vector.Chunk-1 || e.slot == end-1) {
			clear(log[(slot+1)*size:])
			for i := range e.tallies {
				e.tallies[i].Run(e.block)
			}
		}
	}
	return nil
}

func (e *steady) transmitAndListen(slot int) {
	if slot == 0 {
		e.table.drawChunk(e.slot)
		e.restarted.drawChunk()
	}
	if lanes := e.restarted.lanesHit(slot); lanes != 0 {
		e.restarts.restart(e.restarted.hit(slot), lanes)
	}
	e.table.read(slot)
	e.restarts.renewRow()
	e.listen()
}

func (e *steady) learn(slot int) {
	if e.noise != nil {
		if slot == 0 {
			e.noise.Run(e.block)
		}
		e.mislead.Misled = e.set(e.misled, slot)
		e.mislead.Run(e.block)
	}
	e.decide()
	e.advance.Run(e.block)
	e.table.write()
}
