package walk

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
)

// aloha plays ALOHA for large shapes, looking only at those who transmit.
type aloha struct {
	rules             *game.Rules
	senders, channels []uint16
	loads             []uint32
	successes         []int64
}

// NewAloha returns the engine for ALOHA.
func NewAloha(c *game.Rules) game.Engine {
	return &aloha{c, make([]uint16, c.Agents), make([]uint16, c.Agents), make([]uint32, c.Channels), make([]int64, c.Agents)}
}

func (e *aloha) Run(j *game.Block) error {
	c := e.rules
	transmits := random.NewEvents(c.FairShare())
	for i := range j.Count {
		source, failures := j.Source(i), int64(0)
		transmits.Start(&source)
		clear(e.successes)
		for range c.Slots { // ALOHA has no memory, so a warm-up would change nothing
			if err := j.Ctx.Err(); err != nil {
				return err
			}
			senders := transmits.Pick(&source, e.senders, c.Agents)
			channels := e.channels[:len(senders)]
			source.Labels(channels, c.Channels)
			for _, channel := range channels {
				e.loads[channel]++
			}
			for i, channel := range channels {
				alone := int64(game.OneIf(e.loads[channel] == 1))
				e.successes[senders[i]] += alone
				failures += 1 - alone
			}
			for _, channel := range channels {
				e.loads[channel] = 0
			}
		}
		j.Out.SetTraffic(i, c, c.Slots, game.MomentsOf(e.successes), failures)
	}
	return nil
}
