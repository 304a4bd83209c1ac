package random

import "math/bits"

// Coins keeps each bit of set with the given chance. Each bit takes as its outcome the binary
// digit of the chance at which it first tosses heads.
func (s *Source) Coins(set uint64, chance Chance) (chosen uint64) {
	source := *s
	for ; set != 0 && chance != 0; chance <<= 1 {
		var heads uint64
		source, heads = source.Next()
		chosen |= heads & set & -(chance >> 63)
		set &^= heads
	}
	*s = source
	return chosen
}

// Binomial counts the successes among n tries, as Coins would.
func (s *Source) Binomial(n int, chance Chance) (successes int) {
	for ; n > 0 && chance != 0; chance <<= 1 {
		heads := bits.OnesCount64(s.Bits() & (1<<(n%64) - 1))
		for range n / 64 {
			heads += bits.OnesCount64(s.Bits())
		}
		successes += heads & -int(chance>>63)
		n -= heads
	}
	return successes
}

// BinomialChances is the probability of each number of successes. It works outwards from the likeliest,
// so that nothing overflows.
func BinomialChances(tries int, p float64) []float64 {
	mode, ratio := min(int(float64(tries+1)*p), tries), p/(1-p)
	chances, sum := make([]float64, tries+1), 1.0
	chances[mode] = 1
	for count := mode + 1; count <= tries; count++ {
		chances[count] = chances[count-1] * ratio * float64(tries-count+1) / float64(count)
		sum += chances[count]
	}
	for count := mode - 1; count >= 0; count-- {
		chances[count] = chances[count+1] / ratio * float64(count+1) / float64(tries-count)
		sum += chances[count]
	}
	for count := range chances {
		chances[count] /= sum
	}
	return chances
}

// Events picks agents independently with one probability, in time that shrinks with it.
type Events struct {
	chance  Chance  // if they are picked 64 at a time
	meanGap float64 // if they are picked by skipping from one to the next
	skip    int64
}

// NewEvents prepares for the probability p.
func NewEvents(p float64) Events {
	if p == 0 || p > 1.0/12 {
		return Events{chance: ChanceOf(p)}
	}
	return Events{meanGap: MeanGap(p)}
}

// Start must come before a trial's first Pick.
func (e *Events) Start(s *Source) {
	if e.meanGap > 0 {
		e.skip = s.Gap(e.meanGap)
	}
}

// Pick draws among the agents below n, into room that can hold them all.
func (e *Events) Pick(s *Source, room []uint16, n int) []uint16 {
	picked := room[:0]
	if e.meanGap > 0 {
		for ; e.skip < int64(n); e.skip += 1 + s.Gap(e.meanGap) {
			picked = append(picked, uint16(e.skip))
		}
		e.skip -= int64(n)
	}
	for first := 0; e.chance > 0 && first < n; first += 64 {
		for chosen := s.Coins(1<<min(n-first, 64)-1, e.chance); chosen != 0; chosen &= chosen - 1 {
			picked = append(picked, uint16(first+bits.TrailingZeros64(chosen)))
		}
	}
	return picked
}
