// Package theory answers without simulation, in the static scenario: for the signal algorithm with
// constant back-off, and for l-beb and musical-chairs. docs/theory.md derives the formulas.
//
// The paper gives fairness in closed form but only the order of growth of the steps. Their exact
// mean and spread come from solving the Markov chain of one signal value, a Row. All results
// have the same bits on every build.
package theory

import (
	"fmt"
	"math/big"
	"strconv"
)

// Jain is the paper's Equation 2: E[X]²/E[X²], where X is the number of signal values for which
// an agent ends up with a channel. All arguments must be positive.
func Jain(agents, channels, signals int) float64 {
	if channels >= agents {
		return 1
	}
	places := int64(channels) * int64(signals)
	return float64(places) / float64(places+int64(agents-channels))
}

// SignalsNeeded is the paper's Theorem 15: the fewest signals for which Jain is above 1 - epsilon.
// The inequality is strict, so epsilon counts as the decimal it prints as: 0.1 is exactly a tenth.
func SignalsNeeded(agents, channels int, epsilon float64) (int64, error) {
	if agents < 1 || channels < 1 {
		return 0, fmt.Errorf("agents and channels are %d and %d, but must be at least 1", agents, channels)
	}
	if !(epsilon > 0 && epsilon < 1) {
		return 0, fmt.Errorf("epsilon is %g, but must lie strictly between 0 and 1", epsilon)
	}
	if channels >= agents {
		return 1, nil
	}
	// K > (1/ε - 1)·(N - C)/C
	threshold, _ := new(big.Rat).SetString(strconv.FormatFloat(epsilon, 'g', -1, 64))
	threshold.Inv(threshold).Sub(threshold, big.NewRat(1, 1))
	threshold.Mul(threshold, big.NewRat(int64(agents-channels), int64(channels)))
	least := new(big.Int).Quo(threshold.Num(), threshold.Denom())
	if least.Add(least, big.NewInt(1)); !least.IsInt64() {
		return 0, fmt.Errorf("epsilon is %g, which needs more than 2^63 signals", epsilon)
	}
	return least.Int64(), nil
}
