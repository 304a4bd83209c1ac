package regret

const (
	leastWeight = 1e-100
	conviction  = 0.99 // the probability at which an agent has settled on an action
)

// weighers play PolyWeights or Swap, which differ only in how an agent's strategy follows her losses.
type weighers struct {
	*arena
	strategies []float64 // by agent and action: the probability of taking it
	losses     []float64 // by action, in this round

	// Swap only.
	advice []float64 // by agent: a matrix with one polynomial-weights learner in each row
	chain  []float64 // room to solve one of them
}

func newWeighers(a *arena) *weighers {
	w := &weighers{arena: a, strategies: make([]float64, a.Agents*a.actions), losses: make([]float64, a.actions)}
	w.losses[quiet] = 1 / (1 + a.Cost)
	if a.Rule == Swap {
		w.advice = make([]float64, a.Agents*a.actions*a.actions)
		w.chain = make([]float64, a.actions*a.actions)
	}
	return w
}

// row is the nth run of one value per action.
func (w *weighers) row(values []float64, n int) []float64 { return values[n*w.actions:][:w.actions] }

func (w *weighers) reset() {
	clear(w.played)
	uniform := 1 / float64(w.actions)
	for _, weights := range [...][]float64{w.strategies, w.advice} {
		for ; len(weights) > 0 && !w.interrupted(w.actions); weights = weights[w.actions:] {
			for action := range w.actions {
				weights[action] = uniform
			}
		}
	}
}

func (w *weighers) playRound(int64) bool {
	w.act()
	for channel := 1; channel < w.actions; channel++ {
		w.losses[channel] = float64(min(w.load[channel], 1))
	}
	for agent, action := range w.played {
		if w.interrupted(w.actions) {
			return false
		}
		// A channel is lost to all but the agent who had it to herself.
		others := w.losses[action]
		if action != quiet && w.load[action] == 1 {
			w.losses[action] = 0
		}
		if w.Rule == Swap {
			w.chargeAdvisers(agent)
		} else {
			charge(w.row(w.strategies, agent), w.losses, w.Eta)
		}
		w.losses[action] = others
	}
	return w.convinced() && w.efficient()
}

func (w *weighers) act() {
	clear(w.load)
	for agent, last := range w.played {
		if w.interrupted(w.actions) {
			return
		}
		action := draw(w.row(w.strategies, agent), last, fraction(w.random.Uint64()))
		w.played[agent] = action
		w.load[action]++
	}
}

// draw turns a uniform fraction into an action. Agents mostly repeat themselves, so it tries the
// last action first.
func draw(strategy []float64, last int, left float64) int {
	if left -= strategy[last]; left < 0 {
		return last
	}
	for action, probability := range strategy {
		if action == last {
			continue
		}
		if left -= probability; left < 0 {
			return action
		}
	}
	return last
}

// convinced reports whether every agent has settled on an action, and if so leaves those in load.
func (w *weighers) convinced() bool {
	clear(w.load)
	for agent, action := range w.played {
		strategy := w.row(w.strategies, agent)
		for next := 0; strategy[action] < conviction; next++ {
			if next == len(strategy) {
				return false
			}
			action = next
		}
		w.load[action]++
		if w.interrupted(w.actions) {
			return false
		}
	}
	return true
}

func (w *weighers) chargeAdvisers(agent int) {
	strategy := w.row(w.strategies, agent)
	for action, probability := range strategy {
		if w.interrupted(w.actions) {
			return
		}
		adviser := w.row(w.advice, agent*w.actions+action)
		charge(adviser, w.losses, w.Eta*probability)
		copy(w.row(w.chain, action), adviser)
	}
	w.findStationary(w.chain, strategy)
}

// charge is one step of polynomial weights, after which the weights sum to 1 again.
func charge(weights, losses []float64, rate float64) {
	losses = losses[:len(weights)]
	total := 0.0
	for action, weight := range weights {
		weight = float64(weight * (1 - float64(rate*losses[action])))
		weights[action] = weight
		total += weight
	}
	scale := 1 / total
	for action, weight := range weights {
		if weight *= scale; weight < leastWeight { // the built-in max is slower, for the sake of NaN
			weight = leastWeight
		}
		weights[action] = weight
	}
}
