package reference

import (
	"math/bits"

	"github.com/valyala/fastrand"
)

// source draws from fastrand's 32-bit xorshift generator, which is too weak to use as it is:
//
//   - It is linear, so of 64 agents' coins the first 32 decide the rest.
//   - It repeats after 2^32 - 1 draws, and all seeds walk the same cycle.
//   - A draw decides the next, so even several together cannot resolve a probability of 1e-9.
//
// So each draw is hashed to 64 bits together with a salt, which comes from the seed and changes
// on every lap of the cycle.
type source struct {
	generator fastrand.RNG
	salt      uint64
}

// lapStart is the generator's first state. It must not be 0, from which fastrand seeds itself by
// the clock.
const lapStart = 1

// golden is 2^64 over the golden ratio, whose multiples lie far apart.
const golden = 0x9e3779b97f4a7c15

func newSource(seed uint64) source {
	s := source{salt: scramble(seed + golden)}
	s.generator.Seed(lapStart)
	return s
}

func (s *source) next() uint64 {
	draw := s.generator.Uint32()
	if draw == lapStart {
		s.salt += golden
	}
	return scramble(s.salt + uint64(draw))
}

// scramble is the output function of SplitMix64.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// fraction is uniform in [0, 1).
func (s *source) fraction() float64 {
	return float64(int64(s.next()>>11)) / (1 << 53)
}

func (s *source) chance(probability float64) bool {
	return probability > 0 && s.fraction() < probability
}

// upTo is uniform in 1..n, to within n/2^64.
func (s *source) upTo(n int) int {
	below, _ := bits.Mul64(s.next(), uint64(n))
	return int(below) + 1
}

// pick draws an index with the given probabilities.
func (s *source) pick(probabilities []float64) int {
	left := s.fraction()
	for i, probability := range probabilities {
		if left -= probability; left < 0 {
			return i
		}
	}
	return s.pick(probabilities) // rounding left their sum just short of 1
}
