package walk

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
)

// steady plays the steady scenario for large shapes.
type steady struct {
	*walk
	restarts, strays, misled random.Events
	hit                      []uint16 // room for their picks
	visits                   []strayVisit
	failures                 int64
}

// strayVisit is a stray's use of another row. Meanwhile her entry from there stands in the signal's row.
type strayVisit struct {
	agent, row          uint16
	displaced, borrowed uint32
}

// NewSteady returns the engine for the steady scenario. With shared, rows share one index.
func NewSteady(c *game.Rules, shared bool) game.Engine {
	return &steady{
		walk:     newWalk(c, shared),
		restarts: random.NewEvents(c.Restart), strays: random.NewEvents(c.SignalNoise), misled: random.NewEvents(c.FeedbackNoise),
		hit: make([]uint16, 0, c.Agents), visits: make([]strayVisit, 0, c.Agents),
	}
}

func (e *steady) Run(j *game.Block) error {
	c := e.rules
	for i := range j.Count {
		e.source, e.failures = j.Source(i), 0
		for _, events := range [...]*random.Events{&e.restarts, &e.strays, &e.misled} {
			events.Start(&e.source)
		}
		if err := e.drawTable(j, c.Agents); err != nil {
			return err
		}
		for slot := -c.Warmup; slot < c.Slots; slot++ {
			if err := e.restart(j); err != nil {
				return err
			}
			e.playSlot(slot >= 0)
		}
		j.Out.SetTraffic(i, c, c.Slots, e.successes(), e.failures)
		j.Out.SetHeld(i, c, e.held(0, c.Agents))
	}
	return nil
}

func (e *steady) restart(j *game.Block) error {
	for _, agent := range e.restarts.Pick(&e.source, e.hit, e.present) {
		if e.rules.Polite {
			e.drawEntries(agent, e.rules.FairShare())
		} else {
			e.drawEntries(agent, 1)
		}
		if err := e.interrupted(j, len(e.rows)); err != nil {
			return err
		}
	}
	return e.interrupted(j, e.present)
}

func (e *steady) playSlot(measured bool) {
	signal := e.source.Below(len(e.rows))
	r, visits := &e.rows[signal], e.visits
	for _, agent := range e.strays.Pick(&e.source, e.hit, e.present) {
		if seen := e.source.Below(len(e.rows)); seen != signal {
			visits = append(visits, strayVisit{agent, uint16(seen), r.entries[agent], e.rows[seen].entries[agent]})
		}
	}
	for _, visit := range visits {
		e.setEntry(r, visit.agent, visit.borrowed)
	}
	r.open()
	collided := r.findCollided(e.collided)
	if measured {
		r.plays++
		e.failures += int64(len(collided))
		for _, agent := range collided {
			e.agents[agent].successes--
		}
	}
	e.learn(r, collided, e.misled.Pick(&e.source, e.hit, e.present))
	r.release()
	for _, visit := range visits {
		if entry := r.entries[visit.agent]; entry != visit.borrowed {
			e.setEntry(&e.rows[visit.row], visit.agent, entry)
		}
		e.setEntry(r, visit.agent, visit.displaced)
	}
}

func (e *steady) successes() (m game.Moments) {
	for k := range e.rows {
		r := &e.rows[k]
		for agent, entry := range r.entries {
			e.agents[agent].successes += r.plays & -int64(game.OneIf(entry != r.quiet))
		}
	}
	for _, agent := range e.agents {
		m.Add(agent.successes)
	}
	return m
}
