package vector

import (
	"math"
	"math/bits"

	"github.com/hpsim/hpsim/kernel/stablemath"
)

// The routines compare signed numbers, so a threshold for 32 random bits has this bit flipped.
const signBit = 1 << 31

// Digits spells the low count bits of value, lowest first, each as all ones or zero.
func Digits(value, count int) []uint32 {
	digits := make([]uint32, count)
	for i := range digits {
		digits[i] = -uint32(value >> i & 1)
	}
	return digits
}

// LabelPlanes is the number of planes that labels below bound need.
func LabelPlanes(bound int) int { return bits.Len(uint(bound - 1)) }

// LabelBound is Labels.Bound for labels below bound. It is empty for a power of two.
func LabelBound(bound int) []uint32 {
	if bound&(bound-1) == 0 {
		return nil
	}
	return Digits(bound, LabelPlanes(bound))
}

// SenseScratch is the number of vectors that Sense needs for sets of the given size.
func SenseScratch(words, channels int) int { return words * (8 + max(1, 1<<LabelPlanes(channels)/4)) }

// CoinDigits is Coins.Leading and Coins.Rest for the probability p: its binary digits up to the
// fourth, or the first 1 if that comes later, and then 32 more if it has any.
func CoinDigits(p float64) (leading, rest []uint32) {
	for one := false; p > 0 && (len(leading) < 4 || !one); {
		digit := uint32(0)
		if p += p; p >= 1 {
			p, digit, one = p-1, math.MaxUint32, true
		}
		leading = append(leading, digit)
	}
	if p > 0 {
		rest = []uint32{uint32(min(math.Round(p*(1<<32)), math.MaxUint32)) ^ signBit}
	}
	return leading, rest
}

// RuleDigits is RuleCoins.Rule for the probability of each cardinality, given in units of 2^-64.
// Entry 64c+d has bit v set if digit d of the probability for cardinality 4c+v is 1. Lanes that are
// not in use may hold any cardinality, so it covers all that fit the planes.
func RuleDigits(probabilities []uint64, planes int) []uint32 {
	const digits = 64
	rule := make([]uint32, digits<<planes/4)
	for cardinality, p := range probabilities {
		for ; p != 0; p &= p - 1 {
			rule[cardinality/4*digits+digits-1-bits.TrailingZeros64(p)] |= 1 << (cardinality % 4)
		}
	}
	return rule
}

// RuleScratch is the working space that RuleCoins needs for cardinalities in the given planes: 16
// functions, the digits of one round, and a binary tree of classes with one to spare.
func RuleScratch(planes int) int { return 16 + 8 + 1<<(planes-1) + 1 }

// RuleClasses is RuleCoins.Classes. With few planes it has every class, in order.
func RuleClasses(planes int) []uint32 {
	classes := make([]uint32, RuleScratch(planes))
	for class := range classes {
		classes[class] = uint32(class)
	}
	return classes
}

// The probabilities that RareEvents is good for. Below the least, two draws of 32 bits no longer
// give it to a relative 1e-6. Above the most, Coins is faster.
const (
	LeastRare = 1e-14
	MostRare  = 0.08
)

// DartOdds is RareEvents.Odds for the probability p: the chance of passing a gate, and then of
// getting at least 1, 2, … darts once past it. Two stages keep small chances precise.
func DartOdds(p float64) []uint32 {
	const (
		mostDarts = 30 // whole draws; the chance of more is below 2^-64 up to MostRare
		scale     = 1 << 32
	)
	mean := float64(-WordBits * stablemath.Log1p(-p))
	var atLeast [mostDarts + 2]float64
	exactly := stablemath.Exp(-mean)
	for darts := 1; darts <= mostDarts; darts++ {
		exactly = float64(exactly*mean) / float64(darts)
		atLeast[darts] = exactly
	}
	for darts := mostDarts; darts >= 1; darts-- {
		atLeast[darts] += atLeast[darts+1]
	}
	gate := math.Floor(atLeast[1]*scale) + 2
	odds := []uint32{uint32(gate) ^ signBit}
	for _, chance := range atLeast[1:] {
		odds = append(odds, uint32(math.Round(chance*scale/gate*scale))^signBit)
	}
	return odds
}
