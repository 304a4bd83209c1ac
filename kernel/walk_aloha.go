package kernel

import "github.com/hpsim/hpsim/kernel/internal/random"

// walkAloha plays ALOHA for large shapes, looking only at those who transmit.
type walkAloha struct {
	config            *Config
	senders, channels []uint16
	loads             []uint32
	successes         []int64
}

func newWalkAloha(c *Config) *walkAloha {
	return &walkAloha{c, make([]uint16, c.Agents), make([]uint16, c.Agents), make([]uint32, c.Channels), make([]int64, c.Agents)}
}

func (e *walkAloha) run(j *job) error {
	c := e.config
	transmits := random.NewEvents(c.fairShare())
	for i := range j.count {
		source, failures := j.source(i), int64(0)
		transmits.Start(&source)
		clear(e.successes)
		for range c.Slots { // ALOHA has no memory, so a warm-up would change nothing
			if err := j.ctx.Err(); err != nil {
				return err
			}
			senders := transmits.Pick(&source, e.senders, c.Agents)
			channels := e.channels[:len(senders)]
			source.Labels(channels, c.Channels)
			for _, channel := range channels {
				e.loads[channel]++
			}
			for i, channel := range channels {
				alone := int64(oneIf(e.loads[channel] == 1))
				e.successes[senders[i]] += alone
				failures += 1 - alone
			}
			for _, channel := range channels {
				e.loads[channel] = 0
			}
		}
		j.out.setTraffic(i, c, momentsOf(e.successes), failures)
	}
	return nil
}
