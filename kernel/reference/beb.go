package reference

// lastStage is where beb stops backing off further.
const lastStage = 10

func (m *Model) playBEBSlot() {
	c := &m.config
	m.slot++
	for agent := range m.moves {
		move := &m.moves[agent]
		if *move = (Move{Restarted: m.restarts(agent, c.Restart)}); move.Restarted {
			m.stages[agent] = 0
		}
		chance := c.P
		for range m.stages[agent] {
			chance *= c.Mu
		}
		if m.random.chance(chance) {
			move.Transmits, move.Channel = true, m.random.upTo(c.Channels)
		}
	}
	m.countLoads()
	for agent, stage := range m.stages {
		move := &m.moves[agent]
		if move.Transmits {
			move.Misinformed = m.random.chance(c.FeedbackNoise)
			if m.stages[agent] = 0; move.Busy != move.Misinformed {
				m.stages[agent] = min(stage+1, lastStage)
			}
		}
		move.Stage, move.Changed = m.stages[agent], m.stages[agent] != stage
	}
}
