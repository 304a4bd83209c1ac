package grid

import (
	"math"
	"strconv"
	"strings"
)

// decimal is digits × 10^exponent. A result with more than 15 digits, which a float64 could not
// keep apart from its neighbours anyway, is marked inexact and means nothing.
type decimal struct {
	digits   int64
	exponent int
	inexact  bool
}

const decimalLimit = 1e15

// toDecimal recovers the decimal that a user typed: the shortest that rounds to x, which is finite.
func toDecimal(x float64) decimal {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	units, fraction, _ := strings.Cut(mantissa, ".")
	digits, _ := strconv.ParseInt(units+fraction, 10, 64)
	exponent, _ := strconv.Atoi(power)
	return decimal{digits, exponent - len(fraction), math.Abs(float64(digits)) >= decimalLimit}
}

func (a decimal) times(b decimal) decimal {
	tooLong := math.Abs(float64(a.digits)*float64(b.digits)) >= decimalLimit
	return decimal{a.digits * b.digits, a.exponent + b.exponent, a.inexact || b.inexact || tooLong}
}

func (a decimal) plus(b decimal) decimal {
	if a.exponent < b.exponent {
		a, b = b, a
	}
	for a.exponent > b.exponent && !a.inexact {
		a = a.times(decimal{digits: 10, exponent: -1})
	}
	return decimal{a.digits + b.digits, b.exponent, a.inexact || b.inexact}
}

// float rounds correctly, as reading the digits would.
func (a decimal) float() float64 {
	const exactPowers = 22 // 10^22 is the last that a float64 holds
	if -exactPowers <= a.exponent && a.exponent <= 0 {
		return float64(a.digits) / math.Pow10(-a.exponent)
	}
	x, _ := strconv.ParseFloat(strconv.FormatInt(a.digits, 10)+"e"+strconv.Itoa(a.exponent), 64)
	return x
}
