package estimate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hpsim/hpsim/batch"
)

type row map[string]any

func (r row) Value(column string) any { return r[column] }

func TestOfFindsTheInterval(t *testing.T) {
	r := row{"steps_mean": 10.0, "steps_ci95": 2.0, "group_fairness": 4.0, "group_fairness_ci95": 0.5, "steps_max": int64(30)}
	for column, want := range map[string]Estimate{"steps_mean": {10, 8, 12}, "group_fairness": {4, 3.5, 4.5}} {
		if got := Of(r, column); got != want {
			t.Errorf("%s is %v, want %v", column, got, want)
		}
	}
	if got := Of(r, "steps_max"); got.Value != 30 || !math.IsNaN(got.Low) {
		t.Errorf("steps_max is %v, want 30 without an interval", got)
	}
}

func checkCoverage(t *testing.T, truth float64, draw func(*rand.Rand) Estimate) {
	t.Helper()
	const repeats = 1000
	random, covered := rand.New(rand.NewPCG(1, 2)), 0
	for range repeats {
		if e := draw(random); e.Low <= truth && truth <= e.High {
			covered++
		}
	}
	if covered < 0.925*repeats || covered > 0.985*repeats {
		t.Errorf("%d of %d intervals cover the true value", covered, repeats)
	}
}

func TestQuantileIntervalCoversTheQuantile(t *testing.T) {
	checkCoverage(t, 899, func(random *rand.Rand) Estimate { // steps are uniform in 0..999
		var counts [1000]int64
		for range 500 {
			counts[random.IntN(len(counts))]++
		}
		var bins []batch.Bin
		for steps, count := range counts {
			if count > 0 {
				bins = append(bins, batch.Bin{Steps: int64(steps), Count: count})
			}
		}
		low, high := quantileInterval(bins, 0.9)
		return Estimate{Low: low, High: high}
	})
}

func TestTooFewTrialsGiveAQuantileNoInterval(t *testing.T) {
	r := row{"steps_p999": int64(7), "steps_hist": []batch.Bin{{Steps: 5, Count: 127}, {Steps: 7, Count: 1}}}
	if got := Of(r, "steps_p999"); got.Value != 7 || !math.IsNaN(got.High) {
		t.Errorf("got %v, want 7 without an interval", got)
	}
}

func TestDerivedIntervalsCover(t *testing.T) {
	normal := func(random *rand.Rand, mean, sd float64) Estimate {
		return around(mean+sd*random.NormFloat64(), 1.96*sd)
	}
	checkCoverage(t, 5, func(r *rand.Rand) Estimate { return Ratio(normal(r, 10, 0.2), normal(r, 2, 0.05)) })
	checkCoverage(t, 8, func(r *rand.Rand) Estimate { return Difference(normal(r, 10, 0.2), normal(r, 2, 0.3)) })
}

func TestBinEnd(t *testing.T) {
	for steps, want := range map[int64]float64{0: 1, 1023: 1024, 1024: 1026, 2046: 2048, 2048: 2052} {
		if got := BinEnd(batch.Bin{Steps: steps}); got != want {
			t.Errorf("the bin from %d ends at %v, want %v", steps, got, want)
		}
	}
}
