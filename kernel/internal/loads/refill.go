package loads

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/stablemath"
)

// newRefill is a Last for so many agents that covers only a load of 0. It is quick to work out for any crowd, as
// the chain falls into rounds: each contender finds the free channel with the same chance, and then stays for a
// geometric time. A round ends when one is left, who has won, or none, and the next begins.
func newRefill(c *game.Rules, agents int) *Last {
	contenders, onChannel := float64(agents-c.Channels+1), 1/float64(c.Channels)
	if c.MonitorAll {
		onChannel = 1
	}
	if contenders < 1 || contenders > 1 && stablemath.Pow(1-c.P, 2*mostDepth) > negligible {
		return nil
	}
	// By visits: the row is still unsettled, and the first round ends with none.
	lasting, fails := append(make([]float64, 0, mostDepth), 1), make([]float64, 0, mostDepth)
	for oneBefore, noneBefore, pairsBefore := 0.0, 0.0, 1.0; lasting[len(lasting)-1] > negligible; {
		if len(lasting) == mostDepth {
			return nil
		}
		// Once three agents are out of the question, the differences below would have few digits left.
		sum, failing := float64(pairsBefore*(1-c.P)*(1-c.P)), float64(pairsBefore*c.P*c.P)
		if pairsBefore > 0x1p-40 {
			others := stablemath.Exp((contenders - 1) * max(stablemath.Log1p(-onChannel), -1e3))
			one, none := float64(contenders*onChannel*others), float64((1-onChannel)*others)
			sum, failing = max(0, 1-one-none), max(0, none-noneBefore-float64(oneBefore*c.P))
			oneBefore, noneBefore = one, none
		}
		if pairsBefore > negligible {
			fails = append(fails, failing)
		}
		for i, chance := range fails {
			sum += float64(chance * lasting[len(lasting)-1-i])
		}
		lasting = append(lasting, sum)
		pairsBefore, onChannel = float64(contenders*(contenders-1)/2*onChannel*onChannel), float64(onChannel*(1-c.P))
	}
	return newLast(lasting, 1)
}
