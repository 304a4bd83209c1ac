package kernel

import "github.com/hpsim/hpsim/kernel/internal/regret"

// learners is the engine for the regret learners.
type learners struct {
	config *Config
	game   *regret.Game
}

func newLearners(c *Config) learners {
	rule := map[Algorithm]regret.Rule{RegretMatching: regret.Matching, PolyWeights: regret.PolyWeights, SwapRegret: regret.Swap}[c.Algorithm]
	return learners{c, regret.New(regret.Params{Rule: rule, Agents: c.Agents, Channels: c.Channels, Cost: c.Cost, Eta: c.Eta, MaxRounds: c.MaxSteps})}
}

func (e learners) run(j *job) error {
	// They end on an efficient joint action, in which this many agents hold one channel each.
	winners := min(e.config.Agents, e.config.Channels)
	for i := range j.count {
		seed1, seed2 := j.key.Seeds(j.first + int64(i))
		rounds, converged, err := e.game.Play(j.ctx, seed1, seed2)
		if err != nil {
			return err
		}
		if j.out.Steps[i] = CutOff; converged {
			j.out.Steps[i] = rounds
			j.out.setHeld(i, e.config, moments{int64(winners), float64(winners)})
		}
	}
	return nil
}
