package vector

import (
	"math"
	"testing"
)

// No simulation could tell these errors, so the probabilities are worked out from the tables.

func threshold(entry uint32) float64 { return float64(entry^signBit) / (1 << 32) }

func TestCoinDigitsSpellTheProbability(t *testing.T) {
	for _, p := range []float64{0.5, 0.75, 0.3, 1.0 / 3, 0.081, 1e-15, 1e-200, 1 - 1e-13, 1} {
		leading, rest := CoinDigits(p, 6)
		spelt, weight := 0.0, 1.0
		for _, digit := range leading {
			weight /= 2
			spelt += weight * float64(digit&1)
		}
		for _, entry := range rest {
			spelt += weight * threshold(entry)
		}
		if math.Abs(spelt-p) > p*0x1p-32 {
			t.Errorf("%g is spelt as %g", p, spelt)
		}
	}
}

func TestDartOddsGiveTheRate(t *testing.T) {
	for p := MostRare; p >= LeastRare; p /= 1.37 {
		gate, odds := DartOdds(p)
		// A bit is first hit by dart d if that is thrown, and the earlier ones missed it.
		rate, missed := 0.0, 1.0
		if gate != nil {
			missed = threshold(gate[0])
		}
		for _, thrown := range odds {
			rate += threshold(thrown) * missed / WordBits
			missed *= 1 - 1.0/WordBits
		}
		if math.Abs(rate/p-1) > 1e-6 {
			t.Errorf("rate %g comes out as %g", p, rate)
		}
	}
}
