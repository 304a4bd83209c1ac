package exact

import (
	"math"
	"math/bits"
)

// Wide is a 256-bit two's-complement integer, least significant word first. The largest value a
// tally needs is trials × a sum of squares, below 2^40 × 2^40 × 2^126.
type Wide [4]uint64

// WideOf widens n.
func WideOf(n int64) Wide {
	sign := uint64(n >> 63)
	return Wide{uint64(n), sign, sign, sign}
}

// Plus is a + b.
func (a Wide) Plus(b Wide) Wide {
	var carry uint64
	for i := range a {
		a[i], carry = bits.Add64(a[i], b[i], carry)
	}
	return a
}

func (a Wide) minus(b Wide) Wide {
	var borrow uint64
	for i := range a {
		a[i], borrow = bits.Sub64(a[i], b[i], borrow)
	}
	return a
}

// Times is a × b.
func (a Wide) Times(b Wide) (product Wide) {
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

// Float is the nearest float64.
func (a Wide) Float() float64 {
	if int64(a[3]) < 0 {
		a = Wide{}.minus(a)
		return -a.unsignedFloat()
	}
	return a.unsignedFloat()
}

func (a Wide) unsignedFloat() float64 {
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
