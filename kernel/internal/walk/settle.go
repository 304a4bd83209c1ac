package walk

import "github.com/hpsim/hpsim/kernel/internal/game"

// settle plays the static, join and leave scenarios for large shapes.
type settle struct {
	*walk
	open   []int32 // the unsettled rows
	clock  game.TableClock
	played int64
}

// NewSettle returns the engine for the static, join and leave scenarios. With shared, rows share one index.
func NewSettle(c *game.Rules, shared bool) game.Engine {
	return &settle{walk: newWalk(c, shared), open: make([]int32, 0, c.Signals), clock: make(game.TableClock, c.Signals+1)}
}

func (e *settle) Run(j *game.Block) error {
	for i := range j.Count {
		e.source, e.played = j.Source(i), 0
		clear(e.clock)
		if err := e.playStages(j); err != nil {
			return err
		}
		j.Out.SetSettled(i, e.rules, e.clock.Steps(&e.source), e.held)
	}
	return nil
}

// playStages stops early once the visits alone exceed the limit.
func (e *settle) playStages(j *game.Block) error {
	c := e.rules
	if err := e.drawTable(j, c.FirstPopulation()); err != nil {
		return err
	}
	for {
		if err := e.settle(j); err != nil || e.played > c.MaxSteps || e.present == c.LastPopulation() {
			return err
		}
		if c.Scenario == game.Leave {
			e.present--
			e.drawEntries(uint16(e.present), 0)
			continue
		}
		share := 1.0
		if c.Polite {
			share /= float64(e.present)
		}
		e.drawEntries(uint16(e.present), share)
		e.present++
	}
}

func (e *settle) settle(j *game.Block) error {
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
	for len(open) > 0 && e.played <= e.rules.MaxSteps {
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
		if err := e.interrupted(j, e.rules.Agents); err != nil {
			return err
		}
	}
	return nil
}
