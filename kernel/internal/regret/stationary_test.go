package regret

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Each state's inflow must balance its outflow, to a small relative error however rare the state.
func TestStationaryDistributionOfChainsThatAllButFallApart(t *testing.T) {
	random, solver := rand.New(rand.NewPCG(1, 2)), arena{ctx: t.Context()}
	for range 500 {
		n := 2 + random.IntN(18)
		chain, q := make([]float64, n*n), make([]float64, n)
		for from := range n {
			row := chain[from*n:][:n]
			for to := range row {
				row[to] = math.Pow(leastWeight, min(1, 3*random.Float64()))
			}
			row[random.IntN(n)] = 1
			charge(row, make([]float64, n), 0)
		}
		solver.findStationary(slices.Clone(chain), q)
		total := 0.0
		for state, probability := range q {
			var in, out float64
			for other := range n {
				if other != state {
					in += q[other] * chain[other*n+state]
					out += probability * chain[state*n+other]
				}
			}
			if !(math.Abs(in-out) < 1e-13*out && probability > leastWeight/2) {
				t.Fatalf("state %d of %d has probability %g, inflow %g and outflow %g", state, n, probability, in, out)
			}
			total += probability
		}
		if math.Abs(total-1) > 1e-14 {
			t.Fatalf("the probabilities sum to %g", total)
		}
	}
}
