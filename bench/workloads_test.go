package bench

import (
	"context"
	"testing"

	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/kernel/reference"
)

// workloads are written as flags of hpsim run.
var workloads = []struct{ name, flags string }{
	{"headline", "--agents 64 --channels 32 --signals 64"},
	{"one-channel", "--agents 64 --channels 1 --signals 64"},
	{"crowded", "--agents 64 --channels 64 --signals 64"},
	{"odd-shape", "--agents 50 --channels 23 --signals 37 --p 0.3"},
	{"linear", "--agents 64 --channels 32 --signals 12 --backoff linear"},
	{"exponential", "--agents 64 --channels 32 --signals 12 --backoff exponential"},
	{"custom", "--agents 64 --channels 32 --signals 12 --rule (f/K)^2"},
	{"worst-last", "--agents 64 --channels 32 --signals 12 --backoff worst-last"},
	{"large", "--agents 1024 --channels 512 --signals 20"},
	{"join", "--scenario join --agents 32 --channels 1 --signals 160 --backoff linear"},
	{"leave", "--scenario leave --agents 32 --channels 8 --signals 32"},
	{"restart", "--agents 32 --channels 1 --signals 160 --restart 1e-4 --warmup 20000 --slots 20000"},
	{"feedback-noise", "--agents 32 --channels 16 --signals 10 --feedback-noise 0.01 --warmup 2000 --slots 2000"},
	{"signal-noise", "--agents 32 --channels 16 --signals 10 --signal-noise 0.01 --warmup 2000 --slots 2000"},
	{"aloha", "--algorithm aloha --agents 32 --channels 16 --warmup 0 --slots 2000"},
	{"regret-matching", "--algorithm regret-matching --agents 16 --channels 8"},
	{"poly-weights", "--algorithm poly-weights --agents 16 --channels 8"},
	{"swap-regret", "--algorithm swap-regret --agents 8 --channels 4"},
}

// BenchmarkWorkload plays each workload on one core, on every code path and on the reference model.
// One operation is one trial.
func BenchmarkWorkload(b *testing.B) {
	for _, workload := range workloads {
		config := configOf(b, workload.flags)
		b.Run("name="+workload.name, func(b *testing.B) {
			b.Run("path=reference", func(b *testing.B) { benchmarkReference(b, config) })
			for _, isa := range kernel.Available() {
				b.Run("path="+string(isa), func(b *testing.B) { benchmarkKernel(b, config, isa) })
			}
		})
	}
}

// block is as many trials as are played in one call.
const block = 4096

func benchmarkKernel(b *testing.B, config kernel.Config, isa kernel.ISA) {
	k, err := kernel.New(config, isa)
	if err != nil {
		b.Fatal(err)
	}
	inBlocks(b, func(first, count int, out *kernel.Outcomes) {
		if err := k.Run(context.Background(), int64(first), count, out); err != nil {
			b.Fatal(err)
		}
	})
}

func benchmarkReference(b *testing.B, config kernel.Config) {
	model, err := reference.New(config)
	if err != nil {
		b.Fatal(err)
	}
	inBlocks(b, func(_, count int, out *kernel.Outcomes) { model.Run(count, out) })
}

func inBlocks(b *testing.B, play func(first, count int, out *kernel.Outcomes)) {
	out := kernel.NewOutcomes(block)
	b.ReportAllocs()
	b.ResetTimer()
	for first := 0; first < b.N; first += block {
		play(first, min(block, b.N-first), out)
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "trials/s")
}
