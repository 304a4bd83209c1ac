package random

import "math/bits"

// Coins keeps each bit of set with the given chance. Each bit takes as its outcome the binary
// digit of the chance at which it first tosses heads.
func (s *Source) Coins(set uint64, chance Chance) (chosen uint64) {
	for ; set != 0 && chance != 0; chance <<= 1 {
		heads := s.Bits() & set
		chosen |= heads & -(chance >> 63)
		set ^= heads
	}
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

// Events picks agents independently with one probability, in time that shrinks with it.
type Events struct {
	chance  Chance
	meanGap float64 // if the agents are picked by skipping from one to the next
	skip    int64
}

// NewEvents prepares for the probability p, which is above 0.
func NewEvents(p float64) Events {
	if p > 1.0/16 {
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

// Pick fills set with a draw among its first n bits, and reports whether it has a member.
func (e *Events) Pick(s *Source, set []uint64, n int) bool {
	clear(set)
	var members uint64
	if e.meanGap == 0 {
		for w := 0; 64*w < n; w++ {
			set[w] = s.Coins(1<<min(n-64*w, 64)-1, e.chance)
			members |= set[w]
		}
		return members != 0
	}
	for ; e.skip < int64(n); e.skip += 1 + s.Gap(e.meanGap) {
		set[e.skip/64] |= 1 << (e.skip % 64)
		members = 1
	}
	e.skip -= int64(n)
	return members != 0
}
