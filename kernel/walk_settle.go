package kernel

// walkSettle plays the static, join and leave scenarios for large shapes.
type walkSettle struct {
	*walk
	open   []int32 // the unsettled rows
	clock  tableClock
	played int64
}

func newWalkSettle(c *Config, indexed bool) *walkSettle {
	return &walkSettle{walk: newWalk(c, indexed), open: make([]int32, 0, c.Signals), clock: make(tableClock, c.Signals+1)}
}

func (e *walkSettle) run(j *job) error {
	c := e.config
	for i := range j.count {
		e.source, e.played = j.source(i), 0
		clear(e.clock)
		if err := e.playStages(j); err != nil {
			return err
		}
		if j.out.setSteps(i, c, e.clock.steps(&e.source)) {
			j.out.setHeld(i, c, momentsOf(e.cardinality[:e.present]))
			if c.Scenario == Join {
				j.out.setShares(i, c, momentsOf(e.cardinality[:c.quarter()]), momentsOf(e.cardinality[c.Agents-c.quarter():]))
			}
		}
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
		switch {
		case c.Scenario == Leave:
			e.drawEntries(e.present-1, 0)
			e.populate(e.present - 1)
		case c.Entry == Polite:
			e.drawEntries(e.present, 1/float64(e.present))
			e.populate(e.present + 1)
		default:
			e.drawEntries(e.present, 1)
			e.populate(e.present + 1)
		}
	}
}

func (e *walkSettle) settle(j *job) error {
	open := e.open
	for k := range e.rows {
		if !e.rows[k].settled(e.present) {
			open = append(open, int32(k))
		}
	}
	if err := e.interrupted(j, len(e.rows)); err != nil {
		return err
	}
	for len(open) > 0 && e.played <= e.config.MaxSteps {
		e.played++
		e.clock[len(open)]++
		visiting := e.source.Below(len(open))
		r := &e.rows[open[visiting]]
		r.open()
		e.learn(r, nil)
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
