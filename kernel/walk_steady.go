package kernel

import "github.com/hpsim/hpsim/kernel/internal/random"

// walkSteady plays the steady scenario for large shapes.
type walkSteady struct {
	*walk
	restarts, strays, misled random.Events
	hit                      []uint16 // room for their picks
	visits                   []walkVisit
	failures                 int64
}

// walkVisit is a stray's use of another row. Meanwhile her entry from there stands in the signal's row.
type walkVisit struct {
	agent, row          uint16
	displaced, borrowed uint32
}

func newWalkSteady(c *Config, shared bool) *walkSteady {
	return &walkSteady{
		walk:     newWalk(c, shared),
		restarts: random.NewEvents(c.Restart), strays: random.NewEvents(c.SignalNoise), misled: random.NewEvents(c.FeedbackNoise),
		hit: make([]uint16, 0, c.Agents), visits: make([]walkVisit, 0, c.Agents),
	}
}

func (e *walkSteady) run(j *job) error {
	c := e.config
	for i := range j.count {
		e.source, e.failures = j.source(i), 0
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
		j.out.setTraffic(i, c, e.successes(), e.failures)
		j.out.setHeld(i, c, e.held(0, c.Agents))
	}
	return nil
}

func (e *walkSteady) restart(j *job) error {
	for _, agent := range e.restarts.Pick(&e.source, e.hit, e.present) {
		if e.config.Entry == Polite {
			e.drawEntries(agent, e.config.fairShare())
		} else {
			e.drawEntries(agent, 1)
		}
		if err := e.interrupted(j, len(e.rows)); err != nil {
			return err
		}
	}
	return e.interrupted(j, e.present)
}

func (e *walkSteady) playSlot(measured bool) {
	signal := e.source.Below(len(e.rows))
	r, visits := &e.rows[signal], e.visits
	for _, agent := range e.strays.Pick(&e.source, e.hit, e.present) {
		if seen := e.source.Below(len(e.rows)); seen != signal {
			visits = append(visits, walkVisit{agent, uint16(seen), r.entries[agent], e.rows[seen].entries[agent]})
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

func (e *walkSteady) successes() (m moments) {
	for k := range e.rows {
		r := &e.rows[k]
		for agent, entry := range r.entries {
			e.agents[agent].successes += r.plays & -int64(oneIf(entry != r.quiet))
		}
	}
	for _, agent := range e.agents {
		m.add(agent.successes)
	}
	return m
}
