package regret

import "math/bits"

// matchers play regret matching in a time per round that grows with N + C rather than N·C.
//
// A regret follows from counts of rounds: those in which the agent took an action, those of them
// in which she was alone, and those in which another channel was free. Whole numbers also make
// ties exact, which the test for convergence depends on. All agents see the same channels, so
// the counting is done once for everyone: an agent subtracts the common counts from her own when
// she takes up an action and adds them back when she drops it.
type matchers struct {
	*arena
	rounds      int64
	free, alone []int64 // by channel: rounds with no transmitter, and with one

	// The record of an agent and an action a has at index quiet the rounds in which she took
	// a, at a those of them in which she was alone, and at any other channel those in which it
	// was free. For her current action, all are less the common counts.
	records []int64
	tried   []bool // by agent and action: whether the record is from this trial
}

func newMatchers(a *arena) *matchers {
	return &matchers{
		arena:   a,
		free:    make([]int64, a.actions),
		alone:   make([]int64, a.actions),
		records: make([]int64, a.Agents*a.actions*a.actions),
		tried:   make([]bool, a.Agents*a.actions),
	}
}

func (m *matchers) reset() {
	m.rounds = 0
	clear(m.free)
	clear(m.alone)
	clear(m.tried)
	clear(m.load)
	for agent := range m.played {
		if m.interrupted(m.actions) {
			return
		}
		action, _ := m.drawAction()
		m.takeUp(agent, action)
	}
}

func (m *matchers) playRound(round int64) bool {
	if round > 1 {
		m.reconsider()
	}
	m.rounds = round
	for channel := 1; channel < m.actions; channel++ {
		switch m.load[channel] {
		case 0:
			m.free[channel]++
		case 1:
			m.alone[channel]++
		}
	}
	return !m.interrupted(m.Agents+m.actions) && m.efficient() && m.content()
}

// reconsider lets each agent draw one of the C+1 actions and switch to it with probability
// regret / (rounds·(1+cost)). That is the rule's distribution, from one regret instead of all.
func (m *matchers) reconsider() {
	greatest := float64(m.rounds) * (1 + m.Cost)
	for agent := range m.played {
		other, draw := m.drawAction()
		if draw*greatest < m.regret(agent, other) {
			m.drop(agent)
			m.takeUp(agent, other)
			if m.interrupted(m.actions) {
				return
			}
		}
	}
}

// drawAction returns a uniform action and, from the random bits left over, a fraction.
func (m *matchers) drawAction() (int, float64) {
	action, rest := bits.Mul64(m.random.Uint64(), uint64(m.actions))
	return int(action), fraction(rest)
}

// content reports whether no agent regrets her current action.
func (m *matchers) content() bool {
	for agent := range m.played {
		for other := range m.actions {
			if m.regret(agent, other) > 0 {
				return false
			}
		}
		if m.interrupted(m.actions) {
			return false
		}
	}
	return true
}

// regret is how much more other would have paid in the rounds in which the agent took her current action.
func (m *matchers) regret(agent, other int) float64 {
	action := m.played[agent]
	if other == action {
		return 0
	}
	record := m.record(agent, action)
	rounds, wins, missed := record[quiet]+m.rounds, record[action]+m.alone[action], record[other]+m.free[other]
	switch {
	case action == quiet:
		return m.earnings(missed, rounds)
	case other == quiet:
		return -m.earnings(wins, rounds)
	}
	return float64(missed-wins) * (1 + m.Cost)
}

// earnings is the payoff of transmitting in all of some rounds and succeeding in some of them.
func (m *matchers) earnings(successes, rounds int64) float64 {
	gain, loss := float64(successes), float64(m.Cost*float64(rounds-successes))
	// A cost of 0.29 is not quite that in binary, yet 100 collisions must cancel 29 successes.
	if balance := gain - loss; balance*balance > gain*gain*0x1p-100 {
		return balance
	}
	return 0
}

func (m *matchers) takeUp(agent, action int) {
	if tried := &m.tried[agent*m.actions+action]; !*tried {
		*tried = true
		clear(m.record(agent, action))
	}
	m.played[agent] = action
	m.load[action]++
	m.addCommonCounts(agent, -1)
}

func (m *matchers) drop(agent int) {
	m.load[m.played[agent]]--
	m.addCommonCounts(agent, +1)
}

func (m *matchers) addCommonCounts(agent int, sign int64) {
	action := m.played[agent]
	record := m.record(agent, action)
	for channel, free := range m.free[:len(record)] {
		record[channel] += sign * free
	}
	record[action] += sign * (m.alone[action] - m.free[action])
	record[quiet] += sign * m.rounds
}

func (m *matchers) record(agent, action int) []int64 {
	return m.records[(agent*m.actions+action)*m.actions:][:m.actions]
}
