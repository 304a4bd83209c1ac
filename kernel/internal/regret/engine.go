package regret

import "github.com/hpsim/hpsim/kernel/internal/game"

type engine struct {
	rules *game.Rules
	game  *Game
}

// NewEngine returns the engine for one of the learners.
func NewEngine(r *game.Rules, rule Rule) game.Engine {
	return engine{r, New(Params{Rule: rule, Agents: r.Agents, Channels: r.Channels, Cost: r.Cost, Eta: r.Eta, MaxRounds: r.MaxSteps})}
}

func (e engine) Run(b *game.Block) error {
	// They end on an efficient joint action, in which this many agents hold one channel each.
	winners := min(e.rules.Agents, e.rules.Channels)
	for i := range b.Count {
		seed1, seed2 := b.Key.Seeds(b.Trial(i))
		rounds, converged, err := e.game.Play(b.Ctx, seed1, seed2)
		if err != nil {
			return err
		}
		if b.Out.Steps[i] = game.CutOff; converged {
			b.Out.Steps[i] = rounds
			b.Out.SetHeld(i, e.rules, game.Moments{Sum: int64(winners), Squares: float64(winners)})
		}
	}
	return nil
}
