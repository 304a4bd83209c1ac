package kernel

// walkSettle plays the static, join and leave scenarios for large shapes.
type walkSettle struct {
	*walk
	open   []int32 // the unsettled rows
	clock  tableClock
	played int64
}

func newWalkSettle(c *Config, shared bool) *walkSettle {
	return &walkSettle{walk: newWalk(c, shared), open: make([]int32, 0, c.Signals), clock: make(tableClock, c.Signals+1)}
}

func (e *walkSettle) run(j *job) error {
	for i := range j.count {
		e.source, e.played = j.source(i), 0
		clear(e.clock)
		if err := e.playStages(j); err != nil {
			return err
		}
		j.out.setSettled(i, e.config, e.clock.steps(&e.source), e.held)
	}
	return nil
}

// playStages stops early once the visits alone exceed the limit.
func (e *walkSettle) playStages(j *job) error {
	c := e.config
	if err := e.drawTable(j, c.firstPopulation()); err != nil {
		return err
	}
	for {
		if err := e.settle(j); err != nil || e.played > c.MaxSteps || e.present == c.lastPopulation() {
			return err
		}
		if c.Scenario == Leave {
			e.present--
			e.drawEntries(uint16(e.present), 0)
			continue
		}
		share := 1.0
		if c.Entry == Polite {
			share /= float64(e.present)
		}
		e.drawEntries(uint16(e.present), share)
		e.present++
	}
}

func (e *walkSettle) settle(j *job) error {
	open := e.open
	for k := range e.rows {
		r, work := &e.rows[k], 1
		if r.shared {
			work = len(r.entries)
		}
		if r.open(); !r.settled(e.present) {
			open = append(open, int32(k))
		}
		r.release()
		if err := e.interrupted(j, work); err != nil {
			return err
		}
	}
	for len(open) > 0 && e.played <= e.config.MaxSteps {
		e.played++
		e.clock[len(open)]++
		visiting := e.source.Below(len(open))
		r := &e.rows[open[visiting]]
		r.open()
		e.learn(r, r.findCollided(e.collided), nil)
		r.release()
		if r.settled(e.present) {
			open[visiting] = open[len(open)-1]
			open = open[:len(open)-1]
		}
		if err := e.interrupted(j, e.config.Agents); err != nil {
			return err
		}
	}
	return nil
}
