package kernel

import (
	"cmp"
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/random"
)

// loadRows plays the static scenario under constant back-off for large shapes. Rows are independent
// there, and by symmetry a row's winners are a uniformly random set, whatever its visits.
type loadRows struct {
	config  *Config
	source  random.Source
	row     *loads
	winners bitset
	held    counter
}

func newLoadRows(c *Config) *loadRows {
	return &loadRows{config: c, row: newLoads(c), winners: newBitset(c.Agents), held: newCounter(c.Agents)}
}

func (e *loadRows) run(j *job) error {
	c := e.config
	for i := range j.count {
		e.source = j.source(i)
		e.held.reset()
		var clock rowClock
		for clock.rows < c.Signals && clock.visits <= c.MaxSteps {
			e.row.startNew(&e.source)
			visits, err := e.row.settle(j.ctx, c.MaxSteps-clock.visits)
			if err = cmp.Or(err, j.ctx.Err()); err != nil {
				return err
			}
			clock.addRow(&e.source, visits)
			e.drawWinners()
		}
		j.out.setSettled(i, c, clock.steps(&e.source), e.held.moments)
	}
	return nil
}

// drawWinners draws a set of about the right size, then adds or drops random agents until it has
// exactly that. Neither step favours an agent.
func (e *loadRows) drawWinners() {
	const leadingDigits = 0xff << 56
	agents, size := e.config.Agents, 0
	wanted, roughly := min(agents, e.config.Channels), random.ChanceOf(e.config.fairShare())&leadingDigits
	e.winners.fill(agents)
	for w, everyone := range e.winners {
		if wanted < agents {
			e.winners[w] = e.source.Coins(everyone, roughly)
		}
		size += bits.OnesCount64(e.winners[w])
	}
	for size < wanted {
		agent := e.source.Below(agents)
		size += int(oneIf(!e.winners.has(agent)))
		e.winners.add(agent)
	}
	for size > wanted {
		agent := e.source.Below(agents)
		size -= int(oneIf(e.winners.has(agent)))
		e.winners.drop(agent)
	}
	e.held.add(e.winners)
}
