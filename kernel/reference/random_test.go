package reference

import (
	"math/bits"
	"testing"

	"github.com/valyala/fastrand"
)

// independentCoins is the rank over GF(2) of many runs of 64 coins.
func independentCoins(coin func() bool) (rank int) {
	var basis [65]uint64
	for range 200 {
		var run uint64
		for i := range 64 {
			if coin() {
				run |= 1 << i
			}
		}
		for run != 0 && basis[bits.Len64(run)] != 0 {
			run ^= basis[bits.Len64(run)]
		}
		if run != 0 {
			basis[bits.Len64(run)] = run
			rank++
		}
	}
	return rank
}

func TestAgentsTossIndependentCoins(t *testing.T) {
	var bare fastrand.RNG
	bare.Seed(lapStart)
	if rank := independentCoins(func() bool { return bare.Uint32n(2) == 0 }); rank > 33 {
		t.Errorf("fastrand alone gives %d independent coins, so the reason for hashing it has changed", rank)
	}
	random := newSource(1)
	if rank := independentCoins(func() bool { return random.chance(0.5) }); rank != 64 {
		t.Errorf("only %d of 64 coins are independent", rank)
	}
}

// A small xorshift state is followed by another small one, which would make rare events cluster.
func TestDrawAfterRareEventIsUniform(t *testing.T) {
	const bins, events = 16, 2000
	random := newSource(2)
	var counts [bins + 1]float64
	for range events {
		for !random.chance(1.0 / 4096) {
			continue
		}
		counts[random.upTo(bins)]++
	}
	chiSquare := 0.0
	for _, count := range counts[1:] {
		excess := count - events/bins
		chiSquare += excess * excess / (events / bins)
	}
	if chiSquare > 44 { // exceeded once in 10,000 with 15 degrees of freedom
		t.Errorf("chi-square is %.1f for %v", chiSquare, counts[1:])
	}
}

func TestNextLapDiffers(t *testing.T) {
	const lastOfLap = 0xf2b58529
	first, second := newSource(3), newSource(3)
	second.generator.Seed(lastOfLap)
	second.next()
	if first.generator != second.generator {
		t.Fatal("the lap did not end")
	}
	if first.next() == second.next() {
		t.Error("the second lap repeats the first")
	}
}
