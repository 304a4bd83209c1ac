package paper

import (
	"math"
	"strconv"
	"strings"

	"github.com/hpsim/hpsim/report/internal/chart"
	"github.com/hpsim/hpsim/report/internal/estimate"
)

// plain writes a number with up to four digits.
func plain(x float64) string {
	if x != 0 && math.Abs(x) < 1e-3 {
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 3, 64), "e-")
		return strings.TrimRight(strings.TrimRight(mantissa, "0"), ".") + "e-" + strings.TrimLeft(exponent, "0")
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

// withInterval writes an estimate to the second digit of its interval.
func withInterval(e estimate.Estimate) string {
	half := max(e.High-e.Value, e.Value-e.Low)
	switch {
	case math.IsNaN(e.Value):
		return "no value"
	case math.IsInf(e.Value, 0):
		return "beyond the range"
	case math.IsNaN(half) || math.IsInf(half, 0):
		return decimals(e.Value, math.Abs(e.Value)/10) + " (no interval)"
	case half <= 1e-12:
		return decimals(e.Value, 0)
	}
	return decimals(e.Value, half) + " ± " + decimals(half, half)
}

// decimals writes x to the place of the second digit of unit.
func decimals(x, unit float64) string {
	if unit == 0 {
		if x == math.Round(x) {
			return chart.Count(x)
		}
		return plain(x)
	}
	places := min(max(1-int(math.Floor(math.Log10(unit))), 0), 9)
	return chart.Thousands(strconv.FormatFloat(x, 'f', places, 64))
}
