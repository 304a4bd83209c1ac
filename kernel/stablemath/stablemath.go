// Package stablemath has elementary functions that return the same bits on every build.
//
// Those of package math do not: some are assembly on one architecture only, and the compiler
// fuses their multiplications and additions where the CPU allows it. Here each product is
// converted to float64, which forbids fusing. Results are within a few units in the last place.
package stablemath

import "math"

// ln2Hi has enough trailing zeros for its product with any exponent to be exact.
const (
	ln2Hi = 0x1.62e42feep-1
	ln2Lo = math.Ln2 - ln2Hi
)

// Log is the natural logarithm, with the special cases of math.Log.
func Log(x float64) float64 {
	if !(x > 0) || math.IsInf(x, 1) {
		return math.Log(x)
	}
	mantissa, exponent := split(x)
	return float64(exponent*ln2Hi) + (logNearOne(mantissa-1) + float64(exponent*ln2Lo))
}

// Log2 is the binary logarithm. It is exact for powers of two.
func Log2(x float64) float64 {
	if !(x > 0) || math.IsInf(x, 1) {
		return math.Log(x)
	}
	mantissa, exponent := split(x)
	return exponent + float64(logNearOne(mantissa-1)*math.Log2E)
}

// Log1p is Log(1 + x), accurate for x near zero too.
func Log1p(x float64) float64 {
	if x > math.Sqrt2/2-1 && x < math.Sqrt2-1 {
		return logNearOne(x)
	}
	return Log(1 + x)
}

// split writes x as mantissa·2^exponent with the mantissa between √½ and √2.
func split(x float64) (mantissa, exponent float64) {
	mantissa, e := math.Frexp(x)
	if mantissa < math.Sqrt2/2 {
		return mantissa + mantissa, float64(e - 1)
	}
	return mantissa, float64(e)
}

// logNearOne is ln(1+d) = 2·artanh(d/(2+d)), by its series.
func logNearOne(d float64) float64 {
	s := d / (2 + d)
	z := float64(s * s)
	z2 := float64(z * z)
	// Two half-length chains, of the even and the odd powers of z, run side by side.
	even := 1.0/3 + float64(z2*(1.0/7+float64(z2*(1.0/11+float64(z2*(1.0/15+float64(z2*(1.0/19))))))))
	odd := 1.0/5 + float64(z2*(1.0/9+float64(z2*(1.0/13+float64(z2*(1.0/17+float64(z2*(1.0/21))))))))
	half := s + float64(float64(s*z)*(even+float64(z*odd)))
	return half + half
}

// Exp is e to the power x, with the special cases of math.Exp.
func Exp(x float64) float64 {
	if !(math.Abs(x) < 750) {
		return math.Exp(x)
	}
	twos := math.Round(x / math.Ln2)
	rest := x - float64(twos*ln2Hi) - float64(twos*ln2Lo)
	sum := 1.0
	for n := 14.0; n > 0; n-- {
		sum = 1 + float64(sum*(rest/n))
	}
	return math.Ldexp(sum, int(twos))
}

// Pow is x to the power y, with the special cases of math.Pow. Whole powers are computed by
// multiplication, so they are exact wherever the result fits. The error of other powers grows
// with the result's logarithm.
func Pow(x, y float64) float64 {
	switch {
	case x == 0 || math.IsInf(x, 0) || math.IsInf(y, 0) || math.IsNaN(x) || math.IsNaN(y):
		return math.Pow(x, y)
	case y == 0.5:
		return math.Sqrt(x)
	case y != math.Trunc(y):
		return Exp(float64(y * Log(x)))
	case math.Abs(y) > 1<<10:
		size := Exp(float64(y * Log(math.Abs(x))))
		if math.Mod(y, 2) != 0 {
			return math.Copysign(size, x)
		}
		return size
	}
	power := 1.0
	for n := int(math.Abs(y)); n > 0; n >>= 1 {
		if n&1 == 1 {
			power = float64(power * x)
		}
		x = float64(x * x)
	}
	if y < 0 {
		return 1 / power
	}
	return power
}
