package reference

import (
	"slices"

	"github.com/hpsim/hpsim/kernel"
)

// seekers makes an agent of each protocol that plays in frames.
var seekers = map[kernel.Algorithm]func(seats int) seeker{
	kernel.LBEB:          func(int) seeker { return lbebSeeker{} },
	kernel.MusicalChairs: func(int) seeker { return new(chairSeeker) },
	kernel.CFL:           func(seats int) seeker { return make(cflSeeker, seats) },
	kernel.LZC:           func(int) seeker { return lzcSeeker{} },
	kernel.AlohaQ:        func(seats int) seeker { return make(qSeeker, seats) },
}

type lbebSeeker struct{}

func (lbebSeeker) forget() {}

func (lbebSeeker) learn(f *frames, seat int, collided bool) int {
	if collided {
		return f.anySeat()
	}
	return seat
}

type chairSeeker struct{ seated bool }

func (s *chairSeeker) forget() { s.seated = false }

func (s *chairSeeker) learn(f *frames, seat int, collided bool) int {
	if s.seated = s.seated || !collided; s.seated {
		return seat
	}
	return f.anySeat()
}

// cflSeeker is her probability for each seat.
type cflSeeker []float64

func (s cflSeeker) forget() {
	for seat := range s {
		s[seat] = 1 / float64(len(s))
	}
}

func (s cflSeeker) learn(f *frames, seat int, collided bool) int {
	if !collided || len(s) == 1 {
		clear(s)
		s[seat] = 1
		return seat
	}
	eta := f.config.Eta
	for other := range s {
		if s[other] = float64(s[other] * (1 - eta)); other != seat {
			s[other] += eta / float64(len(s)-1)
		}
	}
	return f.random.pick(s)
}

type lzcSeeker struct{}

func (lzcSeeker) forget() {}

func (lzcSeeker) learn(f *frames, seat int, collided bool) int {
	if collided && len(f.idle) > 0 && f.random.chance(f.config.P) {
		return f.idle[f.random.upTo(len(f.idle))-1]
	}
	return seat
}

// qSeeker is her value for each seat.
type qSeeker []float64

func (s qSeeker) forget() { clear(s) }

func (s qSeeker) learn(f *frames, seat int, collided bool) int {
	if !collided {
		s[seat] += float64(f.config.Eta * (1 - s[seat]))
		return seat
	}
	s[seat] += float64(f.config.Eta * (-1 - s[seat]))
	// The nth of several best seats takes over with probability 1/n, which gives them all the same chance.
	highest, equals := slices.Max(s), 0
	for other, value := range s {
		if value == highest {
			if equals++; f.random.upTo(equals) == 1 {
				seat = other
			}
		}
	}
	return seat
}
