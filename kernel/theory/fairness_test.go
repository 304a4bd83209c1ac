package theory

import (
	"math"
	"testing"
)

func TestJainIsTheIndexOfABinomial(t *testing.T) {
	for _, shape := range [][3]int{{64, 1, 64}, {64, 32, 2}, {7, 3, 11}, {5, 5, 2}, {3, 9, 4}, {65536, 65535, 256}} {
		agents, channels, signals := shape[0], shape[1], shape[2]
		win := min(1, float64(channels)/float64(agents))
		mean := float64(signals) * win
		if got, want := Jain(agents, channels, signals), mean*mean/(mean*mean+mean*(1-win)); math.Abs(got-want) > 1e-15 {
			t.Errorf("Jain%v = %g, want %g", shape, got, want)
		}
	}
}

func TestSignalsNeededIsTheLeastThatSuffices(t *testing.T) {
	for agents := 1; agents <= 12; agents++ {
		for channels := 1; channels <= 13; channels++ {
			for percent := 1; percent < 100; percent++ {
				want := 1
				for 100*channels*want <= (100-percent)*(channels*want+agents-channels) {
					want++
				}
				if got, err := SignalsNeeded(agents, channels, float64(percent)/100); got != int64(want) || err != nil {
					t.Fatalf("N = %d, C = %d, ε = %d%%: got %d, %v, want %d", agents, channels, percent, got, err, want)
				}
			}
		}
	}
}

func TestSignalsNeededRefusesWhatItCannotAnswer(t *testing.T) {
	for _, epsilon := range []float64{0, 1, -0.1, math.NaN(), math.Inf(1), 1e-300} {
		if got, err := SignalsNeeded(4, 2, epsilon); err == nil {
			t.Errorf("ε = %g gave %d", epsilon, got)
		}
	}
	if got, err := SignalsNeeded(4, 0, 0.1); err == nil {
		t.Errorf("no channels gave %d", got)
	}
}
