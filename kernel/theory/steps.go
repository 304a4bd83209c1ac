package theory

import (
	"context"
	"math"

	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/kernel/stablemath"
)

// Steps is NewRow followed by Row.Steps. It reports false if an argument is not valid or the
// answer is out of reach.
func Steps(agents, channels, signals int, p float64) (mean, sd float64, ok bool) {
	if signals < 1 {
		return 0, 0, false
	}
	row, err := NewRow(context.Background(), agents, channels, p)
	if err != nil {
		return 0, 0, false
	}
	mean, sd = row.Steps(signals)
	return mean, sd, true
}

// Row is the solved Markov chain of one signal value. Rows are independent, so one gives the
// steps for any number of signals.
//
// To make their timing independent too, let each signal value come up as a Poisson process of
// rate 1. The slots are still in the same order, and the last of K rows settles at a time τ with
// P(τ ≤ t) = P(one row is settled at t)^K.
type Row struct {
	worstMean float64
	grid      []instant
	survival  []float64 // see visits
}

type instant struct {
	time       float64
	logSettled float64 // ln P(one row is settled by then)
}

// The grid is even in ln(time). There the integrands are smooth and vanish at both ends, so that
// the error of the trapezoid rule falls exponentially with the spacing.
const (
	firstLogTime = -32
	spacing      = 1.0 / 128
)

// NewRow solves the chain for back-off probability p. It takes a few seconds at most, and where
// that is not enough returns an error that wraps ErrOutOfReach.
func NewRow(ctx context.Context, agents, channels int, p float64) (*Row, error) {
	return newRow(ctx, agents, channels, p, false)
}

// NewRowMonitoringAll is NewRow for quiet agents who sense every channel.
func NewRowMonitoringAll(ctx context.Context, agents, channels int, p float64) (*Row, error) {
	return newRow(ctx, agents, channels, p, true)
}

func newRow(ctx context.Context, agents, channels int, p float64, monitorAll bool) (*Row, error) {
	config := kernel.Config{
		Agents: agents, Channels: channels, Signals: 1, P: p,
		Algorithm: kernel.Signal, Scenario: kernel.Static, Backoff: kernel.Constant, MaxSteps: 1,
	}
	if err := config.Validate(); err != nil {
		return nil, err
	}
	if p < leastP && agents > 1 {
		return nil, errTooSlow
	}
	chain, err := buildChain(ctx, agents, channels, p, monitorAll)
	if err != nil {
		return nil, err
	}
	visits, err := chain.countVisits(ctx)
	if err != nil {
		return nil, err
	}
	row := &Row{worstMean: visits.worstMean, survival: visits.survival}
	for logTime := float64(firstLogTime); ; logTime += spacing {
		time := stablemath.Exp(logTime)
		unsettled := poissonAverage(visits.survival, time)
		if unsettled < lastSurvival {
			return row, nil
		}
		row.grid = append(row.grid, instant{time, stablemath.Log1p(-min(unsettled, 1))})
	}
}

// Steps is the exact mean and standard deviation of the slots until the given positive number of
// rows have all settled.
func (r *Row) Steps(signals int) (mean, sd float64) {
	k := float64(signals)
	var first, second float64 // E[τ] = ∫P(τ > t)dt and E[τ²] = ∫2t·P(τ > t)dt
	for _, at := range r.grid {
		area := float64(oneMinusExp(float64(k*at.logSettled)) * at.time * spacing)
		first += area
		second += float64(2 * at.time * area)
	}
	// K·τ is the sum of one exponential gap of mean 1 for each step, which adds the mean to the variance.
	mean = float64(k * first)
	variance := float64(k*k*second) - mean - float64(mean*mean)
	return mean, math.Sqrt(max(variance, 0))
}

// Bound is the paper's Theorem 11, an upper bound on the mean of Steps: T·K·ln K + 2·T·K + 1,
// where T is the mean number of visits that a row needs from its worst state.
func (r *Row) Bound(signals int) float64 {
	k := float64(signals)
	return float64(r.worstMean*k*(stablemath.Log(k)+2)) + 1
}

// poissonAverage is the mean of values[n], or of 0 past their end, for a Poisson n. The weights
// start from 1 at the mode and are normalised afterwards, which needs no factorials.
func poissonAverage(values []float64, mean float64) float64 {
	var sum, total float64
	add := func(n int, weight float64) {
		total += weight
		if n < len(values) {
			sum += float64(weight * values[n])
		}
	}
	mode := int(mean)
	for n, weight := mode, 1.0; weight > negligible; n++ {
		add(n, weight)
		weight = float64(weight*mean) / float64(n+1)
	}
	for n, weight := mode, 1.0; n > 0 && weight > negligible; n-- {
		weight = float64(weight*float64(n)) / mean
		add(n-1, weight)
	}
	return sum / total
}

// oneMinusExp is 1 - e^x for x ≤ 0, accurate near 0 too.
func oneMinusExp(x float64) float64 {
	if x > -1e-4 {
		return -x * (1 + float64(x*(0.5+x/6)))
	}
	return 1 - stablemath.Exp(x)
}
