package reference

import (
	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/kernel/stablemath"
)

// tables is the state of the signal algorithm. Signal values count from 1.
type tables struct {
	rows        [][]int // rows[signal][agent] is a channel, or quiet
	cardinality []int64 // by agent: her entries that are not quiet
	settled     []bool  // by signal
	unsettled   int

	backoff []float64 // probability by cardinality, for all back-offs but worst-last
	keeper  []int     // by channel: the agent who stays under worst-last
}

func newTables(c *kernel.Config) *tables {
	t := &tables{
		rows:        make([][]int, c.Signals+1),
		cardinality: make([]int64, c.Agents),
		settled:     make([]bool, c.Signals+1),
		unsettled:   c.Signals,
		backoff:     make([]float64, c.Signals+1),
		keeper:      make([]int, c.Channels+1),
	}
	for k := 1; k <= c.Signals; k++ {
		t.rows[k] = make([]int, c.Agents)
		t.backoff[k] = backoffProbability(c, k)
	}
	return t
}

func backoffProbability(c *kernel.Config, cardinality int) float64 {
	share := float64(cardinality) / float64(c.Signals)
	switch c.Backoff {
	case kernel.Linear:
		return share
	case kernel.Exponential:
		return stablemath.Pow(c.Mu, 1-share)
	case kernel.Custom:
		return c.Rule[cardinality-1]
	}
	return c.P
}

// drawTable gives an agent a new table, in which each entry is a random channel with probability
// eagerness and otherwise quiet.
func (m *Model) drawTable(agent int, eagerness float64) {
	t := m.tables
	t.cardinality[agent] = 0
	for _, row := range t.rows[1:] {
		row[agent] = quiet
		if m.random.chance(eagerness) {
			row[agent] = m.random.upTo(m.config.Channels)
			t.cardinality[agent]++
		}
	}
}

// playSignalSlot is the algorithm of the paper's section 3, with the faults of its section 6.2.
func (m *Model) playSignalSlot() {
	c, t := &m.config, m.tables
	m.slot++

	// Some agents lose their tables.
	for agent := range m.moves {
		m.moves[agent] = Move{Restarted: m.restarts(agent, c.Restart)}
		if m.moves[agent].Restarted {
			m.drawTable(agent, m.eagerness(m.fairShare()))
		}
	}

	// Everyone looks up the signal she sees, and either transmits or monitors.
	if c.SignalSource == kernel.ClockSignal {
		m.signal = int((m.slot-1)%int64(c.Signals)) + 1
	} else {
		m.signal = m.random.upTo(c.Signals)
	}
	for agent := range m.moves {
		move := &m.moves[agent]
		move.Signal = m.signal
		if m.random.chance(c.SignalNoise) {
			move.Signal = m.random.upTo(c.Signals)
		}
		move.Channel = t.rows[move.Signal][agent]
		move.Transmits = move.Channel != quiet
		if !move.Transmits && c.Monitor != kernel.MonitorAll {
			move.Channel = m.random.upTo(c.Channels)
		}
	}
	m.countLoads()
	if c.Backoff == kernel.WorstLast {
		m.chooseKeepers()
	}

	// Everyone hears whether someone else was on her channel, and may change the entry she read.
	for agent := range m.moves {
		move := &m.moves[agent]
		if move.Transmits || c.Monitor != kernel.MonitorAll {
			move.Misinformed = m.random.chance(c.FeedbackNoise)
		} else if !m.monitorAll(move) {
			continue
		}
		toldBusy := move.Busy != move.Misinformed
		switch {
		case move.Transmits && toldBusy && m.backsOff(agent):
			t.rows[move.Signal][agent] = quiet
			t.cardinality[agent]--
			move.Changed = true
		case !move.Transmits && !toldBusy:
			t.rows[move.Signal][agent] = move.Channel
			t.cardinality[agent]++
			move.Changed = true
		}
	}
}

// monitorAll has a quiet agent sense every channel, and turn to one of those that she is told are free.
// It reports whether there is one.
func (m *Model) monitorAll(move *Move) bool {
	seemFree := m.scratch[:0]
	for channel := 1; channel <= m.config.Channels; channel++ {
		if (m.load[channel] == 0) != m.random.chance(m.config.FeedbackNoise) {
			seemFree = append(seemFree, channel)
		}
	}
	if len(seemFree) == 0 {
		return false
	}
	move.Channel = seemFree[m.random.upTo(len(seemFree))-1]
	move.Busy = m.load[move.Channel] > 0
	move.Misinformed = move.Busy
	return true
}

func (m *Model) backsOff(agent int) bool {
	t := m.tables
	if m.config.Backoff == kernel.WorstLast {
		return t.keeper[m.moves[agent].Channel] != agent
	}
	return m.random.chance(t.backoff[t.cardinality[agent]])
}

// chooseKeepers finds on each channel in use the transmitter with the lowest cardinality. The nth
// of several equals takes over with probability 1/n, which gives them all the same chance.
func (m *Model) chooseKeepers() {
	t, equals := m.tables, m.scratch
	clear(equals)
	for agent := range m.moves {
		if !m.moves[agent].Transmits {
			continue
		}
		channel := m.moves[agent].Channel
		switch lowest := t.cardinality[t.keeper[channel]]; {
		case equals[channel] == 0 || t.cardinality[agent] < lowest:
			t.keeper[channel], equals[channel] = agent, 1
		case t.cardinality[agent] == lowest:
			equals[channel]++
			if m.random.upTo(equals[channel]) == 1 {
				t.keeper[channel] = agent
			}
		}
	}
}

// checkRow brings the record of settled rows up to date for one signal value.
func (m *Model) checkRow(signal int) {
	t, row := m.tables, m.tables.rows[signal]
	if t.settled[signal] {
		t.unsettled++
	}
	t.settled[signal] = m.efficient(func(agent int) int { return row[agent] })
	if t.settled[signal] {
		t.unsettled--
	}
}

func (m *Model) checkRows() {
	for signal := 1; signal <= m.config.Signals; signal++ {
		m.checkRow(signal)
	}
}
