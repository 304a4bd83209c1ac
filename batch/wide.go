package batch

import (
	"math"
	"math/bits"
)

// wide is a 256-bit two's-complement integer, least significant word first. The largest value a
// tally needs is trials × a sum of squares, below 2^40 × 2^40 × 2^126.
type wide [4]uint64

func wideOf(n int64) wide {
	sign := uint64(n >> 63)
	return wide{uint64(n), sign, sign, sign}
}

func (a wide) plus(b wide) wide {
	var carry uint64
	for i := range a {
		a[i], carry = bits.Add64(a[i], b[i], carry)
	}
	return a
}

func (a wide) minus(b wide) wide {
	var borrow uint64
	for i := range a {
		a[i], borrow = bits.Sub64(a[i], b[i], borrow)
	}
	return a
}

func (a wide) times(b wide) (product wide) {
	for i, word := range a {
		if word == 0 {
			continue
		}
		var carry uint64
		for j := range len(b) - i {
			hi, lo := bits.Mul64(word, b[j])
			lo, c1 := bits.Add64(lo, carry, 0)
			lo, c2 := bits.Add64(lo, product[i+j], 0)
			product[i+j], carry = lo, hi+c1+c2
		}
	}
	return product
}

// float is the nearest float64.
func (a wide) float() float64 {
	if int64(a[3]) < 0 {
		a = wide{}.minus(a)
		return -a.unsignedFloat()
	}
	return a.unsignedFloat()
}

func (a wide) unsignedFloat() float64 {
	top := len(a) - 1
	for top > 0 && a[top] == 0 {
		top--
	}
	if top == 0 {
		return float64(a[0])
	}
	shift := bits.LeadingZeros64(a[top])
	leading := a[top]<<shift | a[top-1]>>(64-shift)
	dropped := a[top-1] << shift
	for _, word := range a[:top-1] {
		dropped |= word
	}
	if dropped != 0 {
		leading |= 1 // breaks what would look like a tie
	}
	return math.Ldexp(float64(leading), 64*top-shift)
}
