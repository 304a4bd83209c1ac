package lanes

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// steady plays the steady scenario. Its trials are equally long, so all lanes keep step. What
// does not depend on the agents' tables is drawn for a chunk of slots at a time.
type steady struct {
	*lanes
	store    *store // nil under ALOHA, as is table
	table    table
	restarts *restarts // nil if there are none, as is misled
	misled   *events
	aloha    *vector.Coins

	mislead vector.Mislead
	advance vector.Advance
	record  vector.Record
	tally   vector.Tally // each plane has a set for successes and one for failures
}

// NewSteady returns the engine for the steady scenario. With sweep it uses a sweptTable.
func NewSteady(c *game.Rules, on vector.Machine, sweep bool) game.Engine {
	extraSets := 0
	if c.Restart > 0 && c.Channels > 1 {
		extraSets = 1 // see restarts
	}
	l := newLanes(c, on, extraSets, countPlanes(int64(c.Signals)))
	e := &steady{
		lanes:  l,
		record: vector.Record{Transmit: l.transmit, Collided: l.collided},
		tally: vector.Tally{
			Log: l.newSets(2 * vector.Chunk), Counts: l.newSets(2 * max(vector.ChunkPlanes, countPlanes(c.Slots))), Words: 2 * l.words,
		},
	}
	for lane := range vector.Lanes {
		l.populate(lane, c.Agents)
	}
	if c.Backoff == game.NoBackoff {
		e.aloha = l.newCoins(c.FairShare(), l.present, l.transmit)
		l.tune.Who = l.transmit
		return e
	}

	e.store = newStore(l, l.row, c.Signals, !sweep)
	e.table = newTable(l, e.store, sweep)
	e.advance = vector.Advance{Transmit: l.transmit, Leaving: l.leaving, Vacant: l.vacant}
	if c.Backoff != game.Constant {
		e.advance.Cardinality = l.cardinality
	}
	if c.Restart > 0 {
		e.restarts = newRestarts(l, e.store, !sweep, e.advance.Cardinality)
	}
	if extraSets == 0 {
		l.tune.Except = l.transmit
	}
	if c.FeedbackNoise > 0 {
		e.misled = newEvents(l, c.FeedbackNoise)
		e.mislead = vector.Mislead{Transmit: l.transmit, Collided: l.collided, Told: l.told, Vacant: l.vacant}
	}
	return e
}

func (e *steady) Run(j *game.Block) error {
	c := e.rules
	for first := 0; first < j.Count; first += vector.Lanes {
		e.block.Lanes = min(vector.Lanes, j.Count-first)
		for lane := range e.block.Lanes {
			e.seed(j, lane, first+lane)
		}
		if e.table != nil {
			e.drawTable()
			if err := e.play(j, c.Warmup, false); err != nil {
				return err
			}
		}
		clear(e.tally.Counts)
		if err := e.play(j, c.Slots, true); err != nil {
			return err
		}
		if e.table != nil && c.Backoff == game.Constant {
			e.countCardinalities()
		}
		for lane := range e.block.Lanes {
			failures := laneMoments(e.tally.Counts[e.words:], 2*e.words, lane, 0, c.Agents).Sum
			j.Out.SetTraffic(first+lane, c, c.Slots, laneMoments(e.tally.Counts, 2*e.words, lane, 0, c.Agents), failures)
			if e.table != nil {
				j.Out.SetHeld(first+lane, c, laneMoments(e.cardinality, e.words, lane, 0, c.Agents))
			}
		}
	}
	return nil
}

// drawTable has everyone transmit in every row.
func (e *steady) drawTable() {
	clear(e.row)
	clear(e.tuned)
	copy(e.transmit, e.present)
	tune := e.tune
	tune.Except = e.tuned
	for k := range e.rules.Signals {
		tune.Run(e.block)
		e.store.selectRow(k)
		e.store.save()
	}
	for lane := range e.block.Lanes {
		for w := range e.words {
			e.setCount(e.cardinality, lane, w, e.present[w][lane], e.rules.Signals)
		}
	}
}

// countCardinalities is for constant back-off, under which they are not kept up to date.
func (e *steady) countCardinalities() {
	clear(e.cardinality)
	clear(e.leaving)
	count := vector.Advance{Transmit: e.collided, Leaving: e.leaving, Vacant: e.transmit, Cardinality: e.cardinality}
	for k := range e.rules.Signals {
		e.store.selectRow(k)
		e.store.load()
		count.Run(e.block)
	}
}

func (e *steady) play(j *game.Block, slots int64, measured bool) error {
	for ; slots > 0; slots -= vector.Chunk {
		chunk := int(min(slots, vector.Chunk))
		e.drawChunk()
		for slot := range chunk {
			if err := j.Ctx.Err(); err != nil {
				return err
			}
			if e.table == nil {
				e.aloha.Run(e.block)
				e.listen()
			} else {
				e.transmitAndListen(slot)
			}
			if measured {
				e.record.Log = e.tally.Log[slot*e.tally.Words:]
				e.record.Run(e.block)
			}
			if e.table != nil {
				e.learn(slot)
			}
		}
		if measured {
			clear(e.tally.Log[chunk*e.tally.Words:])
			e.tally.Run(e.block)
		}
	}
	return nil
}

func (e *steady) drawChunk() {
	if e.table == nil {
		return
	}
	e.table.drawChunk()
	if e.restarts != nil {
		e.restarts.events.drawChunk()
	}
	if e.misled != nil {
		e.misled.drawChunk()
	}
}

func (e *steady) transmitAndListen(slot int) {
	if e.restarts != nil {
		e.restarts.restart(slot)
	}
	e.table.read(slot)
	if e.restarts != nil {
		e.restarts.enterRow()
	}
	e.listen()
}

func (e *steady) learn(slot int) {
	if e.misled != nil {
		e.mislead.Misled = e.misled.agents(slot)
		e.mislead.Run(e.block)
	}
	e.backOff.Run(e.block)
	e.advance.Run(e.block)
	e.table.write()
}
