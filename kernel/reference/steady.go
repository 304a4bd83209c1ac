package reference

import "github.com/hpsim/hpsim/kernel"

// traffic counts the transmissions in some slots.
type traffic struct {
	successes       []int64 // by agent
	failures, slots int64
}

func (t *traffic) reset() {
	clear(t.successes)
	t.failures, t.slots = 0, 0
}

func (t *traffic) add(moves []Move) {
	t.slots++
	for agent := range moves {
		switch move := &moves[agent]; {
		case move.Transmits && move.Busy:
			t.failures++
		case move.Transmits:
			t.successes[agent]++
		}
	}
}

func (m *Model) playSteady() outcome {
	c := &m.config
	m.begin(c.Agents)
	for m.slot < c.WarmupPlayed() && !m.stopped {
		m.playSteadySlot()
	}
	m.shockSlot = m.slot + 1
	m.measured.reset()
	for w := range max(c.Windows, 1) {
		m.window.reset()
		for _, slots := c.Window(w); m.window.slots < slots; {
			if m.stopped {
				return cutOff
			}
			m.playSteadySlot()
			m.measured.add(m.moves)
			m.window.add(m.moves)
		}
		if c.Windows > 0 {
			m.course[w] = m.measure(&m.window)
		}
	}
	return m.measure(&m.measured)
}

func (m *Model) measure(t *traffic) outcome {
	c, successes := &m.config, int64(0)
	for _, count := range t.successes {
		successes += count
	}
	result := outcome{
		throughput:  float64(successes) / (float64(c.Channels) * float64(t.slots)),
		jainSuccess: jain(t.successes),
		payoff:      (float64(successes) - float64(c.Cost*float64(t.failures))) / (float64(c.Agents) * float64(t.slots)),
	}
	if m.tables != nil {
		m.measureTables(&result)
	}
	return result
}

// restarts decides whether an agent starts afresh before this slot: by chance, or in the shock.
func (m *Model) restarts(agent int, chance float64) bool {
	return m.random.chance(chance) || m.slot == m.shockSlot && agent >= m.config.Agents-m.config.Shock
}

func (m *Model) playSteadySlot() {
	switch {
	case m.config.Algorithm == kernel.Aloha:
		m.playAlohaSlot()
	case m.config.Algorithm == kernel.BEB:
		m.playBEBSlot()
	case m.frames != nil:
		m.playFrameSlot()
	default:
		m.playSignalSlot()
		if m.observe != nil { // nobody else asks which rows are settled
			m.checkRows()
		}
	}
	m.report(Played)
}
