package seats

import "github.com/hpsim/hpsim/kernel/internal/game"

// measure plays the steady scenario.
func (e *engine) measure(b *game.Block, i int) error {
	c := e.rules
	e.restarts.begin(&e.source)
	e.noise.begin(&e.source)
	if err := e.playUntil(c.Warmup / c.Frame); err != nil {
		return err
	}
	e.restart(e.everyone(e.hit)[c.Agents-c.Shock:])
	clear(e.allFailures)
	for w := range c.Stretches() {
		_, slots := c.Window(w)
		clear(e.failures)
		if err := e.playUntil(e.frame + slots/c.Frame); err != nil {
			return err
		}
		for agent, failures := range e.failures {
			e.allFailures[agent] += failures
		}
		if e.work += c.Agents; c.Windows > 0 {
			e.record(&b.Course[w], i, slots, e.failures)
		}
	}
	e.record(&b.Out, i, c.Slots, e.allFailures)
	return nil
}

// record needs only the failures, since everyone transmits once a frame.
func (e *engine) record(out *game.Outcomes, i int, slots int64, failures []int64) {
	var successes game.Moments
	frames := slots / e.rules.Frame
	for _, failed := range failures {
		successes.Add(frames - failed)
	}
	out.SetTraffic(i, e.rules, slots, successes, frames*int64(len(failures))-successes.Sum)
}

func (e *engine) playUntil(end int64) error {
	for e.frame < end {
		if e.restarts.comeIn(e.frame) {
			e.restart(e.restarts.draw(&e.source, e.frame, e.hit))
		}
		e.place()
		frames, misledAlone := int64(1), e.hit[:0]
		if e.noise.comeIn(e.frame) {
			misledAlone = e.mislead(e.noise.draw(&e.source, e.frame, e.hit))
			e.rule.react(e.told)
		} else if len(e.colliding) == 0 || e.rule.react(e.colliding) {
			frames = min(end, e.restarts.nextFrame(), e.noise.nextFrame()) - e.frame
		}
		failures := e.failures
		for _, agent := range e.colliding {
			failures[agent] += frames
		}
		e.colliding = append(e.colliding, misledAlone...)
		e.liftColliding()
		e.frame += frames
		if err := e.cancelled(); err != nil {
			return err
		}
	}
	return nil
}

// restart comes between frames, and lifts those of the agents who are not lifted yet.
func (e *engine) restart(agents []uint16) {
	for _, agent := range agents {
		if place := &e.occupant[e.seat[agent]]; *place == uint32(agent)+tag {
			*place, e.lifted = nobody, append(e.lifted, agent)
		}
	}
	e.startAfresh(agents)
}

// mislead lists the told, given those who get false feedback. It keeps of those the ones who are alone.
func (e *engine) mislead(misled []uint16) (alone []uint16) {
	all, flags := len(misled), e.misled
	alone = misled[:0]
	for _, agent := range misled {
		collides := e.occupant[e.seat[agent]] == crowded
		flags[agent] = collides
		alone = game.AppendIf(alone, agent, game.OneIf(!collides))
	}
	told := append(e.told[:0], alone...)
	if len(alone) == all {
		e.told = append(told, e.colliding...)
		return alone
	}
	for _, agent := range e.colliding {
		told = game.AppendIf(told, agent, game.OneIf(!flags[agent]))
		flags[agent] = false
	}
	e.told = told
	return alone
}
