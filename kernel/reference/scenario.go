package reference

import "github.com/hpsim/hpsim/kernel"

// outcome is one trial's element of each array in kernel.Outcomes.
type outcome struct {
	steps, held, heldSquares        int64
	jain, shareOld, shareNew        float64
	throughput, jainSuccess, payoff float64
}

var cutOff = outcome{steps: kernel.CutOff}

func (m *Model) playTrial() outcome {
	everyone := m.config.Agents
	quarter := (everyone + 3) / 4
	switch {
	case m.config.Algorithm.MinimizesRegret():
		return m.playLearners()
	case m.config.Scenario == kernel.Steady:
		return m.playSteady()
	case m.frames != nil:
		return m.settleFrames()
	case m.config.Scenario == kernel.Leave:
		return m.playUntilSettled(everyone, quarter)
	case m.config.Scenario == kernel.Static:
		return m.playUntilSettled(everyone, everyone)
	}
	result := m.playUntilSettled(quarter, everyone)
	if result != cutOff {
		result.shareOld, result.shareNew = m.share(0, quarter), m.share(everyone-quarter, everyone)
	}
	return result
}

// begin starts a trial with the given number of agents, none of whom knows anything yet.
func (m *Model) begin(agents int) {
	m.slot, m.shockSlot, m.signal, m.moves = 0, 0, 0, m.moves[:agents]
	if m.tables != nil {
		for agent := range agents {
			m.drawTable(agent, 1)
		}
		m.checkRows()
	}
	for _, learner := range m.learners {
		learner.forget()
	}
	for agent := 0; m.frames != nil && agent < agents; agent++ {
		m.frames.start(agent)
	}
	clear(m.stages)
	m.report(Began)
}

// playUntilSettled lets the first agents settle, and then adds or removes one agent at a time,
// letting them settle again after each, until there are last.
func (m *Model) playUntilSettled(first, last int) outcome {
	m.begin(first)
	for m.settle() {
		switch present := len(m.moves); {
		case present < last:
			m.moves = m.moves[:present+1]
			m.drawTable(present, m.eagerness(1/float64(present)))
			m.checkRows()
			m.report(Joined)
		case present > last:
			m.moves = m.moves[:present-1]
			m.checkRows()
			m.report(Left)
		default:
			result := outcome{steps: m.slot}
			m.measureTables(&result)
			return result
		}
	}
	return cutOff
}

// settle plays until every row is settled, and reports whether that happened in time.
func (m *Model) settle() bool {
	for m.tables.unsettled > 0 {
		if m.slot == m.config.MaxSteps || m.stopped {
			return false
		}
		m.playSignalSlot()
		// Without noise or restarts, only the signal's row can have changed.
		m.checkRow(m.signal)
		m.report(Played)
	}
	return true
}

func (m *Model) playAlohaSlot() {
	m.slot++
	for agent := range m.moves {
		m.moves[agent] = Move{}
		if m.random.chance(m.fairShare()) {
			m.moves[agent] = Move{Transmits: true, Channel: m.random.upTo(m.config.Channels)}
		}
	}
	m.countLoads()
}

// fairShare is the part of the time for which each agent could have a channel to herself.
func (m *Model) fairShare() float64 {
	return min(1, float64(m.config.Channels)/float64(m.config.Agents))
}

// eagerness is the probability with which a newcomer makes an entry a channel.
func (m *Model) eagerness(ifPolite float64) float64 {
	if m.config.Entry == kernel.Polite {
		return ifPolite
	}
	return 1
}

func (m *Model) measureTables(result *outcome) {
	cardinalities := m.tables.cardinality[:len(m.moves)]
	result.jain = jain(cardinalities)
	for _, held := range cardinalities {
		result.held += held
		result.heldSquares += held * held
	}
}

// share is the mean part of the signal values for which agents from to to-1 transmit.
func (m *Model) share(from, to int) float64 {
	var held int64
	for _, cardinality := range m.tables.cardinality[from:to] {
		held += cardinality
	}
	return float64(held) / float64((to-from)*m.config.Signals)
}

func jain(amounts []int64) float64 {
	var sum, squares float64
	for _, amount := range amounts {
		x := float64(amount)
		sum += x
		squares += float64(x * x)
	}
	if squares == 0 {
		return 1
	}
	return sum * sum / (float64(len(amounts)) * squares)
}
