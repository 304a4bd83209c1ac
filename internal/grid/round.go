package grid

import (
	"math"
	"strconv"
)

// Round maps numbers that differ only by float error to one number, and leaves that as it is.
// Stored rows are matched through it, so it must not change.
//
// It keeps 12 significant digits, which is far more than a simulation can resolve and leaves room
// for the error of a few hundred operations. Where those digits are a simple fraction's, that
// fraction stands for them, so that 1/3 and 2^-20 are still what other programs compute.
func Round(x float64) float64 {
	if x == math.Trunc(x) || math.IsNaN(x) || x == fewBits(x) || math.Abs(x) < 1e6 && x == math.Round(x*1e6)/1e6 {
		return x
	}
	rounded := significant(x, 12)
	// A difference such as 1-0.999999 has lost more digits, but is still next to a short number.
	short := significant(x, 4)
	if short == rounded || rounded != x && (short == significant(x, 10) || short == significant(x, 7) && math.Abs(x-short) < 4e-16) {
		return short
	}
	if binary := fewBits(rounded); math.Abs(binary-rounded) < 1e-11*math.Abs(binary) {
		return binary
	}
	if rounded == significant(rounded, 9) {
		return rounded
	}
	return math.Copysign(simpleFraction(math.Abs(rounded)), x)
}

func significant(x float64, digits int) float64 {
	var buffer [32]byte
	x, _ = strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], x, 'e', digits-1, 64)), 64)
	return x
}

// fewBits is the nearest number with eight significant bits.
func fewBits(x float64) float64 {
	mantissa, exponent := math.Frexp(x)
	return math.Ldexp(math.Round(mantissa*256), exponent-8)
}

// simpleFraction is the fraction of small numbers that has x's 12 digits, or else x. It goes
// through the convergents of x's continued fraction.
func simpleFraction(x float64) float64 {
	const simple = 1e8 // numerator × denominator
	p, q, lastP, lastQ := 1.0, 0.0, 0.0, 1.0
	for rest := x; ; rest = 1 / (rest - math.Floor(rest)) {
		term := math.Floor(rest)
		p, q, lastP, lastQ = float64(term*p)+lastP, float64(term*q)+lastQ, p, q
		if !(p*q <= simple) {
			return x
		}
		if math.Abs(p/q-x) < 1e-11*x && significant(p/q, 12) == x {
			return p / q
		}
	}
}

// Round is x as a value of the domain. It stays as it is if rounding would put it on an open end.
func (d *Domain) Round(x float64) float64 {
	rounded := Round(x)
	if d.Open && (rounded == float64(d.Min) || rounded == float64(d.Max)) {
		return x
	}
	return rounded
}

func (d *Domain) round(n Number) Number {
	if n.Unrounded = n.Real; !d.Whole {
		n.Real = d.Round(n.Real)
	}
	return n
}
