package regret

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
)

// Agents change at random, and their regrets are summed round by round, exactly, in hundredths.
func TestCountsGiveTheRegrets(t *testing.T) {
	const agents, actions, hundredths = 4, 4, 30
	m := NewMatchers(&game.Rules{Agents: agents, Channels: actions - 1, Cost: hundredths / 100.0}).(*matchers)
	chance := rand.New(rand.NewPCG(1, 2))
	for trial := range int64(50) {
		m.begin(random.Key{1, 2}.Source(trial))
		var sums [agents][actions][actions]int
		for rounds := 1.0; rounds <= 200; rounds++ {
			for agent, a := range m.agents {
				var payoffs [actions]int
				for channel := 1; channel < actions; channel++ {
					payoffs[channel] = 100
					for rival, r := range m.agents {
						if rival != agent && r.on.number == channel {
							payoffs[channel] = -hundredths
						}
					}
				}
				regrets := sums[agent][a.on.number][:]
				for other, payoff := range payoffs {
					regrets[other] += payoff - payoffs[a.on.number]
					got := (100 + hundredths) * (m.actions[other].score(a.counts[other], rounds) - a.score(rounds))
					if math.Abs(max(got, 0)-float64(max(regrets[other], 0))) > 1e-9 {
						t.Fatalf("round %g: agent %d has regret %g for %d, want %d", rounds, agent, got, other, regrets[other])
					}
				}
				first, _ := m.firstRegret(regret{agent: agent}, rounds)
				if content := first.agent != agent; content != (slices.Max(regrets) == 0) {
					t.Fatalf("round %g: content is %t with regrets %v", rounds, content, regrets)
				}
			}
			for agent := range agents {
				if other := chance.IntN(5 * actions); other < actions && other != m.agents[agent].on.number {
					m.change(agent, other, rounds)
				}
			}
		}
	}
}
