package stablemath

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAgreesWithPackageMath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	check := func(name string, x, got, want, tolerance float64) {
		t.Helper()
		if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
			t.Fatalf("%s(%g) = %g, want %g", name, x, got, want)
		}
	}
	for range 20000 {
		y := 80*random.Float64() - 40
		x := math.Exp(y)
		check("Log", x, Log(x), math.Log(x), 1e-15)
		check("Log2", x, Log2(x), math.Log(x)/math.Ln2, 1e-15)
		check("Log1p", x, Log1p(-x/(2+x*2)), math.Log1p(-x/(2+x*2)), 1e-15)
		check("Exp", y, Exp(y), x, 1e-15)
		check("Pow", x, Pow(x, y/40), math.Pow(x, y/40), 3e-14)
		check("Pow", x, Pow(-x, -3), math.Pow(-x, -3), 1e-15)
	}
}

func TestExactCases(t *testing.T) {
	for name, pair := range map[string][2]float64{
		"Log2(1024)":    {Log2(1024), 10},
		"Log(1)":        {Log(1), 0},
		"Log(0)":        {Log(0), math.Inf(-1)},
		"Exp(0)":        {Exp(0), 1},
		"Exp(-800)":     {Exp(-800), 0},
		"Pow(10, 15)":   {Pow(10, 15), 1e15},
		"Pow(0.3, 0)":   {Pow(0.3, 0), 1},
		"Pow(-1, 2049)": {Pow(-1, 2049), -1},
		"Pow(2, 5000)":  {Pow(2, 5000), math.Inf(1)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s = %g, want %g", name, pair[0], pair[1])
		}
	}
}
