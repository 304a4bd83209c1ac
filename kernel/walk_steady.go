package kernel

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/random"
)

// walkSteady plays the steady scenario for large shapes.
type walkSteady struct {
	*walk
	restarts, strays, misled, aloha walkEvents
	visits                          []walkVisit
	alone                           bitset
	successes                       counter
	failures                        int64
}

// walkEvents draws the agents that something happens to in a slot.
type walkEvents struct {
	events random.Events
	agents bitset // nil if it never happens
}

// walkVisit is a stray's use of another row. Meanwhile her entry from there stands in the signal's row.
type walkVisit struct{ agent, row, displaced, borrowed int32 }

func newWalkEvents(c *Config, rate float64) walkEvents {
	if rate == 0 {
		return walkEvents{}
	}
	return walkEvents{random.NewEvents(rate), make(bitset, bitsetWords(c.Agents))}
}

func newWalkSteady(c *Config, indexed bool) *walkSteady {
	e := &walkSteady{
		walk:     newWalk(c, indexed && c.Algorithm == Signal),
		restarts: newWalkEvents(c, c.Restart), strays: newWalkEvents(c, c.SignalNoise), misled: newWalkEvents(c, c.FeedbackNoise),
		visits: make([]walkVisit, 0, c.Agents), alone: make(bitset, bitsetWords(c.Agents)), successes: newCounter(c.Agents),
	}
	if c.Algorithm == Aloha {
		e.aloha = newWalkEvents(c, c.fairShare())
	}
	return e
}

// pick returns those whom it happens to in this slot, or nil for nobody.
func (e *walkSteady) pick(events *walkEvents) bitset {
	if events.agents == nil || !events.events.Pick(&e.source, events.agents, e.present) {
		return nil
	}
	return events.agents
}

func (e *walkSteady) run(j *job) error {
	c := e.config
	for i := range j.count {
		e.source, e.failures = j.source(i), 0
		e.successes.reset()
		for _, events := range [...]*walkEvents{&e.restarts, &e.strays, &e.misled, &e.aloha} {
			events.events.Start(&e.source)
		}
		if err := e.play(j); err != nil {
			return err
		}
		j.out.setTraffic(i, c, e.successes.moments(), e.failures)
		if c.Algorithm == Signal {
			j.out.setHeld(i, c, momentsOf(e.cardinality))
		}
	}
	return nil
}

func (e *walkSteady) play(j *job) error {
	c := e.config
	if err := e.drawTable(j, c.Agents); err != nil {
		return err
	}
	slot := -c.Warmup
	if c.Algorithm == Aloha {
		slot = 0 // it has no memory
	}
	for ; slot < c.Slots; slot++ {
		if c.Algorithm == Aloha {
			e.playAloha()
		} else if err := e.restart(j); err != nil {
			return err
		} else {
			e.playSlot(slot >= 0)
		}
		if err := e.interrupted(j, c.Agents); err != nil {
			return err
		}
	}
	return nil
}

func (e *walkSteady) restart(j *job) error {
	p := 1.0
	if e.config.Entry == Polite {
		p = e.config.fairShare()
	}
	for agent := range e.pick(&e.restarts).members() {
		e.drawEntries(agent, p)
		if err := e.interrupted(j, len(e.rows)); err != nil {
			return err
		}
	}
	return nil
}

func (e *walkSteady) playSlot(measured bool) {
	signal := e.source.Below(len(e.rows))
	r, visits := &e.rows[signal], e.visits
	for agent := range e.pick(&e.strays).members() {
		if seen := e.source.Below(len(e.rows)); seen != signal {
			borrowed := e.rows[seen].entry(agent)
			visits = append(visits, walkVisit{int32(agent), int32(seen), int32(r.entry(agent)), int32(borrowed)})
			r.setEntry(agent, borrowed)
		}
	}
	r.open()
	if measured {
		e.measure(r)
	}
	e.learn(r, e.pick(&e.misled))
	for _, visit := range visits {
		agent := int(visit.agent)
		if entry := r.entry(agent); entry != int(visit.borrowed) {
			e.rows[visit.row].setEntry(agent, entry)
		}
		r.setEntry(agent, int(visit.displaced))
	}
}

func (e *walkSteady) playAloha() {
	r := &e.rows[0]
	e.pick(&e.aloha)
	copy(r.transmit, e.aloha.agents)
	for agent := range r.transmit.members() {
		r.labels[agent] = uint16(e.source.Below(e.config.Channels))
	}
	r.open()
	e.measure(r)
	r.close()
}

func (e *walkSteady) measure(r *walkRow) {
	for i, collided := range r.collided {
		e.alone[i] = r.transmit[i] ^ collided
		e.failures += int64(bits.OnesCount64(collided))
	}
	e.successes.add(e.alone)
}
