package random

import (
	"math"

	"github.com/hpsim/hpsim/kernel/stablemath"
)

// ziggurat covers a falling density with 256 rectangles of equal area (Marsaglia and Tsang, 2000).
// The one in math/rand/v2 has 32-bit precision and calls math.Exp, whose bits differ between builds.
type ziggurat struct {
	width, height [257]float64
	density       func(x float64) float64
}

// Where the tails begin, and the area of a layer.
const (
	exponentialTail = 7.69711747013104972
	normalTail      = 3.6541528853610088
	normalArea      = 0.004928673233974658
)

var (
	exponential = newZiggurat(exponentialTail, (exponentialTail+1)*stablemath.Exp(-exponentialTail),
		func(x float64) float64 { return stablemath.Exp(-x) },
		func(y float64) float64 { return -stablemath.Log(y) })
	normal = newZiggurat(normalTail, normalArea,
		func(x float64) float64 { return stablemath.Exp(-x * x / 2) },
		func(y float64) float64 { return math.Sqrt(-2 * stablemath.Log(y)) })
)

func newZiggurat(tail, area float64, density, inverse func(float64) float64) ziggurat {
	z := ziggurat{density: density}
	z.width[0], z.width[1], z.height[1], z.height[256] = area/density(tail), tail, density(tail), 1
	for i := 2; i < 256; i++ {
		z.height[i] = z.height[i-1] + area/z.width[i-1]
		z.width[i] = inverse(z.height[i])
	}
	return z
}

// under decides whether a point in the part of a layer that sticks out lies below the density.
func (z *ziggurat) under(s *Source, layer uint64, x float64) bool {
	return z.height[layer]+float64(unit(s.Bits())*(z.height[layer+1]-z.height[layer])) < z.density(x)
}

// Exponential has mean 1.
func (s *Source) Exponential() float64 {
	for {
		random := s.Bits()
		layer := random & 255
		x := float64(unit(random) * exponential.width[layer])
		switch {
		case x < exponential.width[layer+1]:
			return x
		case layer == 0:
			return exponentialTail + s.Exponential()
		case exponential.under(s, layer, x):
			return x
		}
	}
}

// normalAt proposes a standard normal draw from the lowest 8 and the highest 44 of 64 random bits.
// Unless it is sure, which it nearly always is, confirmNormal decides.
func normalAt(random uint64) (x float64, sure bool) {
	layer := random & 255
	x = float64(float64(int64(random)>>19|1) * 0x1p-44 * normal.width[layer])
	return x, math.Abs(x) < normal.width[layer+1]
}

func (s *Source) confirmNormal(random uint64, x float64) (float64, bool) {
	if layer := random & 255; layer > 0 {
		return x, normal.under(s, layer, x)
	}
	return math.Copysign(s.beyondNormalTail(), x), true
}

func (s *Source) beyondNormalTail() float64 {
	for {
		if x := s.Exponential() / normalTail; float64(x*x) < 2*s.Exponential() {
			return normalTail + x
		}
	}
}
