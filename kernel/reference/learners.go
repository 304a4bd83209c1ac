package reference

import (
	"slices"

	"github.com/hpsim/hpsim/kernel"
)

// A learner is one agent who minimizes regret. Her actions are quiet and the channels.
type learner interface {
	forget()
	// strategy is the probability with which she takes each action in the next round.
	strategy() []float64
	// learn tells her what each action would have paid in a round in which she took played.
	learn(played int, payoffs []float64)
	// choice is the action she has settled on, if any.
	choice() (action int, settled bool)
}

const (
	leastWeight = 1e-100
	conviction  = 0.99 // the probability at which a weighted learner has settled on an action

	// A regret this small is what rounding leaves of payoffs that cancel, such as ten
	// collisions at a cost of 0.1 and one success.
	roundingError = 1e-9
)

func newLearners(c *kernel.Config) []learner {
	actions := c.Channels + 1
	learners := make([]learner, c.Agents)
	for agent := range learners {
		switch c.Algorithm {
		case kernel.RegretMatching:
			learners[agent] = &regretMatcher{cost: c.Cost, regrets: square(actions), next: make([]float64, actions)}
		case kernel.PolyWeights:
			learners[agent] = &polyWeigher{cost: c.Cost, eta: c.Eta, weights: make([]float64, actions)}
		default:
			learners[agent] = newSwapper(c)
		}
	}
	return learners
}

func (m *Model) playLearners() outcome {
	m.begin(m.config.Agents)
	for m.slot < m.config.MaxSteps && !m.stopped {
		m.playRound()
		m.report(Played)
		if m.learnersSettled() {
			// With x of N agents transmitting, Jain's index is x²/(N·x).
			transmitters := int64(min(m.config.Agents, m.config.Channels))
			return outcome{
				steps: m.slot, held: transmitters, heldSquares: transmitters,
				jain: float64(transmitters) / float64(m.config.Agents),
			}
		}
	}
	return cutOff
}

func (m *Model) playRound() {
	m.slot++
	for agent, learner := range m.learners {
		action := m.random.pick(learner.strategy())
		m.moves[agent] = Move{Transmits: action != quiet, Channel: action}
	}
	m.countLoads()
	for agent, learner := range m.learners {
		move := &m.moves[agent]
		for channel := 1; channel <= m.config.Channels; channel++ {
			m.payoffs[channel] = 1
			if m.rivals(move, channel) > 0 {
				m.payoffs[channel] = -m.config.Cost
			}
		}
		learner.learn(move.Channel, m.payoffs)
	}
}

func (m *Model) learnersSettled() bool {
	for _, learner := range m.learners {
		if _, settled := learner.choice(); !settled {
			return false
		}
	}
	return m.efficient(func(agent int) int {
		action, _ := m.learners[agent].choice()
		return action
	})
}

// regretMatcher follows Hart and Mas-Colell.
type regretMatcher struct {
	cost    float64
	regrets [][]float64 // [a][b]: how much more b would have paid in the rounds in which she played a
	rounds  float64
	played  int
	next    []float64
}

func (r *regretMatcher) forget() {
	for _, row := range r.regrets {
		clear(row)
	}
	r.rounds = 0
	makeUniform(r.next)
}

func (r *regretMatcher) strategy() []float64 { return r.next }

func (r *regretMatcher) learn(played int, payoffs []float64) {
	r.rounds++
	r.played = played
	regrets, stay := r.regrets[played], 1.0
	for action, payoff := range payoffs {
		regrets[action] += payoff - payoffs[played]
		r.next[action] = max(regrets[action], 0) / (r.rounds * (1 + r.cost) * float64(len(payoffs)))
		stay -= r.next[action]
	}
	r.next[played] = stay
}

func (r *regretMatcher) choice() (int, bool) {
	return r.played, slices.Max(r.regrets[r.played]) <= roundingError*min(1, r.cost)
}

// polyWeigher follows the polynomial weights algorithm.
type polyWeigher struct {
	cost, eta float64
	weights   []float64 // by action, summing to 1
}

func (p *polyWeigher) forget()                        { makeUniform(p.weights) }
func (p *polyWeigher) strategy() []float64            { return p.weights }
func (p *polyWeigher) learn(_ int, payoffs []float64) { p.charge(1, payoffs) }
func (p *polyWeigher) choice() (int, bool)            { return favourite(p.weights) }

// charge makes her bear the given part of each action's loss.
func (p *polyWeigher) charge(part float64, payoffs []float64) {
	for action, payoff := range payoffs {
		loss := (1 - payoff) / (1 + p.cost)
		p.weights[action] *= 1 - float64(p.eta*part*loss)
	}
	normalize(p.weights)
	for action, weight := range p.weights {
		p.weights[action] = max(weight, leastWeight)
	}
}

// swapper follows Blum and Mansour: she keeps one adviser for each action, and plays the
// distribution that their advice leaves unchanged.
type swapper struct {
	advisers []polyWeigher
	chain    [][]float64
	next     []float64
}

func newSwapper(c *kernel.Config) *swapper {
	actions := c.Channels + 1
	s := &swapper{chain: square(actions), next: make([]float64, actions)}
	for _, weights := range square(actions) {
		s.advisers = append(s.advisers, polyWeigher{cost: c.Cost, eta: c.Eta, weights: weights})
	}
	return s
}

func (s *swapper) forget() {
	for action := range s.advisers {
		s.advisers[action].forget()
	}
	makeUniform(s.next)
}

func (s *swapper) strategy() []float64 { return s.next }
func (s *swapper) choice() (int, bool) { return favourite(s.next) }

func (s *swapper) learn(_ int, payoffs []float64) {
	for action := range s.advisers {
		s.advisers[action].charge(s.next[action], payoffs)
		copy(s.chain[action], s.advisers[action].weights)
	}
	findStationary(s.chain, s.next)
}

// findStationary solves q = q·chain and spoils chain. It removes one state after another, sending
// what flowed into each on to where it would have gone next, and then puts them back.
func findStationary(chain [][]float64, q []float64) {
	for last := len(chain) - 1; last > 0; last-- {
		outflow := sum(chain[last][:last])
		for from := range last {
			chain[from][last] /= outflow
			for to := range last {
				chain[from][to] += float64(chain[from][last] * chain[last][to])
			}
		}
	}
	clear(q)
	q[0] = 1
	for to := range chain {
		for from := range to {
			q[to] += float64(q[from] * chain[from][to])
		}
	}
	normalize(q)
}

func favourite(probabilities []float64) (action int, convinced bool) {
	action = slices.IndexFunc(probabilities, func(p float64) bool { return p >= conviction })
	return action, action >= 0
}

func makeUniform(probabilities []float64) {
	for i := range probabilities {
		probabilities[i] = 1 / float64(len(probabilities))
	}
}

func normalize(weights []float64) {
	total := sum(weights)
	for i := range weights {
		weights[i] /= total
	}
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

func square(size int) [][]float64 {
	rows := make([][]float64, size)
	for i := range rows {
		rows[i] = make([]float64, size)
	}
	return rows
}
