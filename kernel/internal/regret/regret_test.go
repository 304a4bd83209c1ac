package regret_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/kernel/internal/regret"
	"github.com/hpsim/hpsim/kernel/reference"
)

var algorithms = [...]kernel.Algorithm{
	regret.Matching: kernel.RegretMatching, regret.PolyWeights: kernel.PolyWeights, regret.Swap: kernel.SwapRegret,
}

func usual(rule regret.Rule, agents, channels int) regret.Params {
	return regret.Params{Rule: rule, Agents: agents, Channels: channels, Cost: 0.5, Eta: 0.5, MaxRounds: 1e7}
}

// play returns each trial's rounds.
func play(t *testing.T, game *regret.Game, trials int) []float64 {
	t.Helper()
	seeds, all := rand.NewPCG(1, 2), make([]float64, trials)
	for i := range all {
		rounds, _, err := game.Play(t.Context(), seeds.Uint64(), seeds.Uint64())
		if err != nil {
			t.Fatal(err)
		}
		all[i] = float64(rounds)
	}
	return all
}

// The means and spreads come from 2000 trials of an independent simulator.
func TestKnownValues(t *testing.T) {
	const trials = 1000
	for params, want := range map[regret.Params]struct{ mean, sd float64 }{
		usual(regret.Matching, 16, 1):    {23.346, 25.212},
		usual(regret.Matching, 8, 4):     {38.427, 52.632},
		usual(regret.PolyWeights, 16, 1): {71.749, 20.466},
		usual(regret.PolyWeights, 8, 4):  {58.474, 12.469},
		usual(regret.Swap, 16, 1):        {102.893, 26.871},
		usual(regret.Swap, 8, 4):         {272.144, 40.421},
	} {
		mean := stat.Mean(play(t, regret.New(params), trials), nil)
		if math.Abs(mean-want.mean) > 4*want.sd*math.Sqrt(1.0/trials+1.0/2000) {
			t.Errorf("%+v: mean %g, want %g", params, mean, want.mean)
		}
	}
}

func TestAgreesWithReferenceModel(t *testing.T) {
	for rule, trials := range map[regret.Rule]int{regret.Matching: 4000, regret.PolyWeights: 600, regret.Swap: 150} {
		for _, params := range []regret.Params{
			{Agents: 1, Channels: 1, Cost: 0.5, Eta: 0.5},
			{Agents: 2, Channels: 1, Cost: 3, Eta: 0.999999},
			{Agents: 3, Channels: 3, Cost: 1, Eta: 0.3},
			{Agents: 3, Channels: 4, Cost: 0.3, Eta: 0.9},
			{Agents: 5, Channels: 2, Cost: 0.1, Eta: 0.7},
			{Agents: 7, Channels: 6, Cost: 0.7, Eta: 0.9},
		} {
			params.Rule, params.MaxRounds = rule, 400
			got, want := play(t, regret.New(params), trials), playReference(t, params, trials)
			// Rounds have a heavy tail, so compare their logarithms.
			for i := range trials {
				got[i], want[i] = math.Log(got[i]), math.Log(want[i])
			}
			gotMean, gotVariance := stat.MeanVariance(got, nil)
			wantMean, wantVariance := stat.MeanVariance(want, nil)
			if math.Abs(gotMean-wantMean) > 4*math.Sqrt((gotVariance+wantVariance)/float64(trials)) {
				t.Errorf("%+v: geometric mean %g, want %g", params, math.Exp(gotMean), math.Exp(wantMean))
			}
		}
	}
}

func playReference(t *testing.T, params regret.Params, trials int) []float64 {
	t.Helper()
	model, err := reference.New(kernel.Config{
		Agents: params.Agents, Channels: params.Channels, Algorithm: algorithms[params.Rule], Scenario: kernel.Static,
		Cost: params.Cost, Eta: params.Eta, MaxSteps: params.MaxRounds,
	})
	if err != nil {
		t.Fatal(err)
	}
	out, rounds := kernel.NewOutcomes(trials), make([]float64, trials)
	model.Run(trials, out)
	for i, steps := range out.Steps {
		if steps == kernel.CutOff {
			steps = params.MaxRounds
		}
		rounds[i] = float64(steps)
	}
	return rounds
}

func TestConvergingInTheLastRoundCounts(t *testing.T) {
	for rule := range algorithms {
		params := usual(regret.Rule(rule), 6, 2)
		needed, _, _ := regret.New(params).Play(t.Context(), 3, 4)
		for _, params.MaxRounds = range []int64{needed - 1, needed} {
			rounds, converged, err := regret.New(params).Play(t.Context(), 3, 4)
			if rounds != params.MaxRounds || converged != (rounds == needed) || err != nil {
				t.Errorf("%+v: got %d, %t, %v, where %d rounds are needed", params, rounds, converged, err, needed)
			}
		}
	}
}

// fuse is a context that is cancelled once it has been asked so many times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationLeavesTheGameUsable(t *testing.T) {
	for rule := range algorithms {
		params := usual(regret.Rule(rule), 2000, 9)
		params.MaxRounds, params.Eta = 40, 0.9
		game := regret.New(params)
		for polls := range 3 {
			if _, _, err := game.Play(&fuse{t.Context(), polls}, 1, 2); !errors.Is(err, context.Canceled) {
				t.Errorf("rule %d: got %v after %d polls", rule, err, polls)
			}
		}
		game.MaxRounds = 3
		params.MaxRounds = 3
		fresh := regret.New(params)
		play(t, game, 1)
		play(t, fresh, 1)
		if game.Fingerprint() != fresh.Fingerprint() {
			t.Errorf("rule %d: an interrupted trial changed the next", rule)
		}
	}
}

// A fused multiply-add anywhere would change the last bits of the weights.
func TestSameBitsOnEveryBuild(t *testing.T) {
	for rule, want := range [...]uint64{0xd7d115abc2f50141, 0xaf0f8f43e98d2bb8, 0xc1e2e134006bb92} {
		game := regret.New(regret.Params{Rule: regret.Rule(rule), Agents: 11, Channels: 6, Cost: 0.3, Eta: 0.7, MaxRounds: 1000})
		play(t, game, 5)
		if got := game.Fingerprint(); got != want {
			t.Errorf("rule %d: fingerprint %#x, want %#x", rule, got, want)
		}
	}
}

func TestPlayDoesNotAllocate(t *testing.T) {
	for rule := range algorithms {
		game, ctx := regret.New(usual(regret.Rule(rule), 8, 4)), t.Context()
		if allocations := testing.AllocsPerRun(5, func() { _, _, _ = game.Play(ctx, 1, 2) }); allocations != 0 {
			t.Errorf("rule %d: %g allocations", rule, allocations)
		}
	}
}

func BenchmarkPlay(b *testing.B) {
	for _, params := range []regret.Params{
		usual(regret.Matching, 64, 1), usual(regret.Matching, 64, 32),
		usual(regret.PolyWeights, 64, 1), usual(regret.PolyWeights, 64, 32),
		usual(regret.Swap, 32, 1), usual(regret.Swap, 32, 16),
	} {
		b.Run(fmt.Sprintf("%s/N=%d/C=%d", algorithms[params.Rule], params.Agents, params.Channels), func(b *testing.B) {
			game, seeds, total := regret.New(params), rand.NewPCG(1, 2), int64(0)
			for b.Loop() {
				rounds, _, _ := game.Play(b.Context(), seeds.Uint64(), seeds.Uint64())
				total += rounds
			}
			b.ReportMetric(float64(total)/float64(b.N), "rounds/op")
		})
	}
}
