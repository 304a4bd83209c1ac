package batch

import (
	"math"
	"math/bits"
)

// moments are the exact sums from which one measure's mean and spread follow.
type moments struct {
	measure      measureID
	fractionBits uint8
	varies       bool
	only         float64 // the value of every trial unless it varies, kept so that it prints as it was
	sum, squares wide    // of the values times 2^fractionBits
}

func (m *moments) merge(other *moments) {
	m.sum, m.squares = m.sum.plus(other.sum), m.squares.plus(other.squares)
	if m.varies || other.varies || m.only != other.only {
		m.varies, m.only = true, 0
	}
}

// momentsOfSteps sums one kernel call's steps, which are few enough for the sum to fit a word.
func momentsOfSteps(steps []int64) moments {
	var sum, squaresLo, squaresHi, differs uint64
	first := steps[0]
	for _, s := range steps {
		hi, lo := bits.Mul64(uint64(s), uint64(s))
		var carry uint64
		squaresLo, carry = bits.Add64(squaresLo, lo, 0)
		squaresHi, _ = bits.Add64(squaresHi, hi, carry)
		sum += uint64(s)
		differs |= uint64(s ^ first)
	}
	m := moments{measure: measureSteps, varies: differs != 0, sum: wide{sum}, squares: wide{squaresLo, squaresHi}}
	if !m.varies {
		m.only = float64(first)
	}
	return m
}

func momentsOfFloats(id measureID, fractionBits uint8, values []float64) moments {
	scale := float64(int64(1) << fractionBits)
	var sumLo, sumHi, squares0, squares1, squares2 uint64
	for _, value := range values {
		fixed := int64(value * scale)
		sign := uint64(fixed >> 63)
		var carry uint64
		sumLo, carry = bits.Add64(sumLo, uint64(fixed), 0)
		sumHi, _ = bits.Add64(sumHi, sign, carry)
		size := (uint64(fixed) ^ sign) - sign
		hi, lo := bits.Mul64(size, size)
		squares0, carry = bits.Add64(squares0, lo, 0)
		squares1, carry = bits.Add64(squares1, hi, carry)
		squares2, _ = bits.Add64(squares2, 0, carry)
	}
	sign := uint64(int64(sumHi) >> 63)
	m := moments{
		measure: id, fractionBits: fractionBits,
		sum: wide{sumLo, sumHi, sign, sign}, squares: wide{squares0, squares1, squares2},
	}
	for _, value := range values {
		if value != values[0] {
			m.varies = true
			return m
		}
	}
	if values[0] != 0 { // -0 and 0 compare equal, so either could have come first
		m.only = values[0]
	}
	return m
}

// sumOfProducts is the fixed-point Σxy of two measures within 0..1.
func sumOfProducts(xs, ys []float64) wide {
	const scale = 1 << unitFractionBits
	var sum0, sum1, sum2 uint64
	for i, x := range xs {
		hi, lo := bits.Mul64(uint64(int64(x*scale)), uint64(int64(ys[i]*scale)))
		var carry uint64
		sum0, carry = bits.Add64(sum0, lo, 0)
		sum1, carry = bits.Add64(sum1, hi, carry)
		sum2, _ = bits.Add64(sum2, 0, carry)
	}
	return wide{sum0, sum1, sum2}
}

func (m *moments) mean(n int64) float64 {
	if !m.varies {
		return m.only
	}
	return math.Ldexp(m.sum.float()/float64(n), -int(m.fractionBits))
}

func (m *moments) variance(n int64) float64 { return covariance(m, m, m.squares, n) }

// covariance is the sample covariance of n ≥ 2 trials. Its one subtraction is exact.
func covariance(x, y *moments, products wide, n int64) float64 {
	scatter := wideOf(n).times(products).minus(x.sum.times(y.sum))
	return math.Ldexp(scatter.float()/float64(n)/float64(n-1), -int(x.fractionBits)-int(y.fractionBits))
}
