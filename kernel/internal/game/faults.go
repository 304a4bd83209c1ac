package game

import (
	"math"
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/random"
)

// faults is one kind of rare event. Each slot has width places for one, which are hit independently,
// and it skips from one hit to the next.
type faults struct {
	width, slots int64 // of the trial
	meanGap      float64
	chance       random.Chance // in place of meanGap where skipping would be slower

	slot, place int64 // of the next hit
}

func newFaults(rate float64, width, slots int64) faults {
	f := faults{width: width, slots: slots}
	if rate > 1.0/12 {
		f.chance = random.ChanceOf(rate)
	} else if rate > 0 {
		f.meanGap = random.MeanGap(rate)
	}
	return f
}

func (f *faults) start(s *random.Source) {
	switch f.slot, f.place = 0, -1; {
	case f.meanGap > 0:
		f.skip(s)
	case f.chance == 0:
		f.slot = math.MaxInt64
	}
}

// skip goes on to the next hit.
func (f *faults) skip(s *random.Source) {
	const longest = 1 << 52 // a float no longer tells longer gaps apart, so those are drawn in parts
	for {
		gap := s.Gap(f.meanGap)
		if f.place += min(gap+1, longest); f.place >= f.width {
			f.slot, f.place = f.slot+f.place/f.width, f.place%f.width
		}
		if gap < longest || f.slot >= f.slots {
			return
		}
	}
}

// pick returns the agents who are hit in a slot, if each has one place. room can hold them all.
func (f *faults) pick(s *random.Source, slot int64, room []uint16) []uint16 {
	if room = room[:0]; f.slot != slot {
		return room
	}
	if f.chance == 0 {
		for ; f.slot == slot; f.skip(s) {
			room = append(room, uint16(f.place))
		}
		return room
	}
	for first := 0; first < int(f.width); first += 64 {
		for hit := s.Coins(1<<min(int(f.width)-first, 64)-1, f.chance); hit != 0; hit &= hit - 1 {
			room = append(room, uint16(first+bits.TrailingZeros64(hit)))
		}
	}
	f.slot++
	return room
}
