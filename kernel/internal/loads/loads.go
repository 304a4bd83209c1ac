// Package loads plays the static scenario under constant back-off from counts alone. Rows are
// independent there, and by symmetry a row's winners are a uniformly random set, whatever its visits.
// It suits many channels.
package loads

import (
	"cmp"
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
)

type engine struct {
	rules   *game.Rules
	source  random.Source
	row     *Row
	winners bitset
	held    counter
}

// New returns the engine.
func New(c *game.Rules) game.Engine {
	return &engine{rules: c, row: NewRow(c), winners: newBitset(c.Agents), held: newCounter(c.Agents)}
}

func (e *engine) Run(j *game.Block) error {
	c := e.rules
	for i := range j.Count {
		e.source = j.Source(i)
		e.held.reset()
		clock := game.NewRowClock(c)
		for clock.Rows < c.Signals && clock.Visits <= c.MaxSteps {
			e.row.startNew(&e.source)
			visits, err := e.row.Settle(j.Ctx, c.MaxSteps-clock.Visits)
			if err = cmp.Or(err, j.Ctx.Err()); err != nil {
				return err
			}
			clock.AddRow(&e.source, visits)
			e.drawWinners()
		}
		j.Out.SetSettled(i, c, clock.Steps(&e.source), e.held.moments())
	}
	return nil
}

// drawWinners draws a set of about the right size, then adds or drops random agents until it has
// exactly that. Neither step favours an agent.
func (e *engine) drawWinners() {
	const leadingDigits = 0xff << 56
	agents, size := e.rules.Agents, 0
	wanted, roughly := min(agents, e.rules.Channels), random.ChanceOf(e.rules.FairShare())&leadingDigits
	e.winners.fill(agents)
	for w, everyone := range e.winners {
		if wanted < agents {
			e.winners[w] = e.source.Coins(everyone, roughly)
		}
		size += bits.OnesCount64(e.winners[w])
	}
	for size < wanted {
		agent := e.source.Below(agents)
		size += int(game.OneIf(!e.winners.has(agent)))
		e.winners.add(agent)
	}
	for size > wanted {
		agent := e.source.Below(agents)
		size -= int(game.OneIf(e.winners.has(agent)))
		e.winners.drop(agent)
	}
	e.held.add(e.winners)
}
