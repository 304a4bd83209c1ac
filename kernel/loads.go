package kernel

import (
	"math"
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/random"
)

// loadRows plays the static scenario under constant back-off for large shapes. Rows are
// independent there, and agents and channels interchangeable. So a row's visits depend only on how
// many agents share each contested channel, and its winners are a uniformly random set.
type loadRows struct {
	config *Config
	source random.Source
	stay   random.Chance

	contested []int32 // the loads of 2 or more
	free      int
	quiet     int

	labels  []uint16
	arrived []int32 // by free channel; zero between calls of moveIn
	coins   uint64  // unused draws of who stays, and their number
	unused  int
	winners bitset
	held    counter
}

func newLoadRows(c *Config) *loadRows {
	return &loadRows{
		config: c, stay: -max(1, random.ChanceOf(c.P)),
		contested: make([]int32, 0, c.Agents/2+1), labels: make([]uint16, c.Agents), arrived: make([]int32, c.Channels),
		winners: make(bitset, bitsetWords(c.Agents)), held: newCounter(c.Agents),
	}
}

func (e *loadRows) run(j *job) error {
	c := e.config
	for i := range j.count {
		e.source, e.coins, e.unused = j.source(i), 0, 0
		e.held.reset()
		var clock rowClock
		for clock.rows < c.Signals && clock.visits <= c.MaxSteps {
			visits, err := e.playRow(j, c.MaxSteps-clock.visits)
			if err != nil {
				return err
			}
			clock.addRow(&e.source, visits)
			e.drawWinners()
		}
		if j.out.setSteps(i, c, clock.steps(&e.source)) {
			j.out.setHeld(i, c, e.held.moments())
		}
	}
	return nil
}

// playRow returns the visits that a new row needs, or one more than limit.
func (e *loadRows) playRow(j *job, limit int64) (visits int64, err error) {
	channels := e.config.Channels
	e.contested, e.free, e.quiet = e.contested[:0], channels, e.config.Agents
	e.moveIn(e.quiet, channels)
	for ; ; visits++ {
		if visits%256 == 0 {
			err = j.ctx.Err()
		}
		if len(e.contested) == 0 && (e.free == 0 || e.quiet == 0) || visits > limit || err != nil {
			return visits, err
		}
		free := e.free
		finders := e.source.Binomial(e.quiet, random.ChanceOf(float64(free)/float64(channels)))
		e.backOff()
		e.moveIn(finders, free)
	}
}

// backOff thins out every contested channel.
func (e *loadRows) backOff() {
	coins, unused, kept, freed, left := e.coins, e.unused, 0, 0, 0
	for _, load := range e.contested {
		staying, undecided := 0, int(load)
		for undecided > unused {
			staying, undecided = staying+bits.OnesCount64(coins), undecided-unused
			coins, unused = e.source.Coins(math.MaxUint64, e.stay)>>1, 63
		}
		staying += bits.OnesCount64(coins & (1<<(undecided&63) - 1))
		coins, unused = coins>>(undecided&63), unused-undecided

		e.contested[kept] = int32(staying)
		kept += int(oneIf(staying > 1))
		freed += int(oneIf(staying == 0))
		left += int(load) - staying
	}
	e.coins, e.unused, e.contested = coins, unused, e.contested[:kept]
	e.free, e.quiet = e.free+freed, e.quiet+left
}

// moveIn spreads quiet agents over free channels.
func (e *loadRows) moveIn(agents, channels int) {
	labels, arrived := e.labels[:agents], e.arrived
	e.source.Labels(labels, channels)
	taken := 0
	for _, channel := range labels {
		labels[taken] = channel
		taken += int(oneIf(arrived[channel] == 0))
		arrived[channel]++
	}
	contested, count := e.contested[:cap(e.contested)], len(e.contested)
	for _, channel := range labels[:taken] {
		contested[count] = arrived[channel]
		count += int(oneIf(arrived[channel] > 1))
		arrived[channel] = 0
	}
	e.contested, e.free, e.quiet = contested[:count], e.free-taken, e.quiet-agents
}

// drawWinners draws a set of about the right size, then adds or drops random agents until it has
// exactly that. Neither step favours an agent.
func (e *loadRows) drawWinners() {
	agents, size := e.config.Agents, 0
	wanted := min(agents, e.config.Channels)
	e.winners.fill(agents)
	for w, everyone := range e.winners {
		if wanted < agents {
			const leadingDigits = 0xff << 56
			e.winners[w] = e.source.Coins(everyone, random.ChanceOf(float64(wanted)/float64(agents))&leadingDigits)
		}
		size += bits.OnesCount64(e.winners[w])
	}
	for size < wanted {
		agent := e.source.Below(agents)
		size += int(oneIf(!e.winners.has(agent)))
		e.winners.put(agent, 1)
	}
	for size > wanted {
		agent := e.source.Below(agents)
		size -= int(oneIf(e.winners.has(agent)))
		e.winners.drop(agent, 1)
	}
	e.held.add(e.winners)
}
