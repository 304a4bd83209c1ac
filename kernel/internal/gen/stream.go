package main

import "github.com/hpsim/hpsim/kernel/internal/gen/simd"

// stream is a lane's random numbers: the generator sfc32, whose state is three words and a counter.
//
// A trial must draw the same numbers whichever trials share its vector. So a draw that happens
// only because some lane needs it is followed by saveWhere, which leaves the other lanes' stored
// state as it was. Those lanes must make no further use of the stream until it is reopened.
type stream struct {
	b     *builder
	home  buffer
	state [4]vec
}

func declareRandom(b *builder) buffer { return b.Words("Random", "the four words of generator state") }

func openStream(b *builder, random buffer) *stream {
	s := &stream{b: b, home: random.From(n(0))}
	for i := range s.state {
		s.state[i] = s.home.At(n(i)).Copy()
	}
	return s
}

func (s *stream) next() vec {
	a, b, c, counter := s.state[0], s.state[1], s.state[2], s.state[3]
	result := a.Add(counter).Add(b)
	counter.Set(counter.Add(s.b.Const(1)))
	a.Set(b.Xor(b.ShiftRight(9)))
	b.Set(c.Add(c.ShiftLeft(3)))
	c.Set(c.RotateLeft(21).Add(result))
	return result
}

func (s *stream) save() {
	for i, word := range s.state {
		s.home.At(n(i)).Set(word)
	}
}

func (s *stream) reopen() {
	for i, word := range s.state {
		word.Set(s.home.At(n(i)))
	}
}

func (s *stream) saveWhere(drew cond) {
	for i, word := range s.state {
		stored := s.home.At(n(i))
		stored.Set(drew.Choose(word, stored))
	}
}

// drawWhile repeats round while some lane has a bit left in the words pending, which round thins out.
func drawWhile(b *builder, random buffer, pending []vec, round func(s *stream)) {
	unfinished := func() cond {
		all := pending[0]
		for _, word := range pending[1:] {
			all = all.Or(word)
		}
		return all.NonZero()
	}
	b.If(unfinished().Any(), func() {
		s := openStream(b, random)
		b.DoWhile(func() simd.Test {
			drew := unfinished()
			round(s)
			s.saveWhere(drew)
			return unfinished().Any()
		})
	})
}
