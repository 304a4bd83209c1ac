package main

import (
	"slices"

	"github.com/hpsim/hpsim/kernel/internal/gen/simd"
)

const signBit = 1 << 31

var uniform = simd.Routine{
	Name: "Uniform",
	Doc: `draws whole numbers below a bound, and turns them into offsets. It multiplies the bound by a
fraction of 48 random bits, so each number has its probability to within 2^-48.`,
	Describe: func(b *builder) {
		random := declareRandom(b)
		out := b.Words("Out", "Base plus each number times Stride")
		bound := b.Words("Bound", "one word, at most 2^16")
		base := b.Words("Base", "one word")
		stride := b.Table("Stride", "one entry")

		s, size, step := openStream(b, random), bound.At(n(0)).Copy(), stride.Broadcast(n(0))
		b.For(out.Len(), func(i integer) {
			number, bits := s.next().ShiftRight(16).Multiply(size).ShiftRight(16), s.next()
			for _, digit := range []vec{bits.And(b.Const(0xffff)), bits.ShiftRight(16)} {
				number = digit.Multiply(size).Add(number).ShiftRight(16)
			}
			out.At(i).Set(number.Multiply(step).Add(base.At(n(0))))
		})
		s.save()
	},
}

// inPairs runs body on the words of a set two at a time. The last few agents of a draw then share
// random bits, and the one loop exit that the CPU cannot predict.
func inPairs(b *builder, words integer, body func(pair ...integer)) {
	w := b.Variable(n(0))
	b.While(func() simd.Test { return w.Plus(n(1)).Less(words) }, func() {
		body(w, w.Plus(n(1)))
		w.Add(n(2))
	})
	b.If(w.Less(words), func() { body(w) })
}

var labels = simd.Routine{
	Name: "Labels",
	Doc:  "gives agents uniformly random labels, drawing again for those whose label is too high.",
	Describe: func(b *builder) {
		random := declareRandom(b)
		planes := b.Words("Labels", "planes")
		who := b.Words("Who", "the agents who get a new label")
		except := b.Words("Except", "those of them who do not")
		bound := b.Table("Bound", "from LabelBound")

		words, high := b.Variable(who.Len()), b.Variable(planes.Len())
		high.Subtract(bound.Len().Times(words))
		wanting := func(w integer) vec { return who.At(w).AndNot(except.At(w)) }
		// draw labels the agents in consecutive words from w on, who must be at different bits.
		// It returns the bits whose label fits.
		draw := func(s *stream, w integer, agents ...vec) vec {
			fits, digit := b.Zero(), b.Variable(n(0))
			b.Range(w.Plus(high), planes.Len(), words, func(i integer) {
				bits, plane := s.next(), planes.From(i)
				for next, these := range agents {
					plane.At(n(next)).Merge(these, bits)
				}
				fits.Update(bits, bound.Broadcast(digit), compareDigit)
				digit.Add(n(1))
			})
			return fits
		}
		b.If(b.Variable(n(0)).Less(high), func() {
			s := openStream(b, random)
			b.For(words, func(w integer) {
				agents := wanting(w)
				b.Range(w, high, words, func(i integer) { planes.At(i).Merge(agents, s.next()) })
			})
			s.save()
		})
		b.If(b.Variable(n(0)).Less(bound.Len()), func() {
			inPairs(b, words, func(pair ...integer) {
				s, unlucky := openStream(b, random), make([]vec, len(pair))
				for i, w := range pair {
					agents := wanting(w)
					unlucky[i] = agents.AndNot(draw(s, w, agents))
				}
				s.save()
				drawWhile(b, random, unlucky, func(s *stream) {
					turn := slices.Clone(unlucky)
					if len(pair) == 2 {
						turn[1] = unlucky[1].AndNot(unlucky[0])
					}
					fits := draw(s, pair[0], turn...)
					for i := range pair {
						unlucky[i].Update(turn[i], fits, func(unlucky, turn, fits vec) vec { return unlucky.AndNot(turn.And(fits)) })
					}
				})
			})
		})
	},
}

// settleOnDigit tosses a fair coin for each pending agent. Heads gives her this binary digit of her
// probability as her outcome. She reaches digit d with probability 2^-(d-1), so the chance of a 1
// is that probability exactly.
func settleOnDigit(s *stream, pending, chosen, digit vec) {
	heads := s.next().And(pending)
	chosen.OrAnd(heads, digit)
	pending.Set(pending.Xor(heads))
}

var coins = simd.Routine{
	Name: "Coins",
	Doc: `chooses each agent of a set with the same probability. Its leading binary digits decide nearly
everyone, a word at a time. The others then get a random word each.`,
	Describe: func(b *builder) {
		random := declareRandom(b)
		who := b.Words("Who", "the set")
		out := b.Words("Out", "the chosen")
		leading := b.Table("Leading", "from CoinDigits")
		rest := b.Table("Rest", "from CoinDigits")

		toss := func(s *stream, w integer) (pending, chosen vec) {
			pending, chosen = who.At(w).Copy(), b.Zero()
			b.For(leading.Len(), func(d integer) { settleOnDigit(s, pending, chosen, leading.Broadcast(d)) })
			return pending, chosen
		}
		b.IfElse(rest.Len().Equals(n(0)), func() {
			s := openStream(b, random)
			b.For(who.Len(), func(w integer) {
				_, chosen := toss(s, w)
				out.At(w).Set(chosen)
			})
			s.save()
		}, func() {
			inPairs(b, who.Len(), func(pair ...integer) {
				s, pending, chosen := openStream(b, random), make([]vec, len(pair)), make([]vec, len(pair))
				for i, w := range pair {
					pending[i], chosen[i] = toss(s, w)
				}
				s.save()
				drawWhile(b, random, pending, func(s *stream) {
					lucky, turn := s.next().Less(rest.Broadcast(n(0))), []vec{lowest(b, pending[0])}
					if len(pair) == 2 {
						turn = append(turn, pending[0].IsZero().Keep(lowest(b, pending[1])))
					}
					for i, agent := range turn {
						chosen[i].OrWhere(lucky, agent)
						pending[i].Set(pending[i].Xor(agent))
					}
				})
				for i, w := range pair {
					out.At(w).Set(chosen[i])
				}
			})
		})
	},
}

// lowest is the lowest bit that is set.
func lowest(b *builder, bits vec) vec { return bits.And(b.Const(0).Subtract(bits)) }

// dartsPerDraw is the number of 5-bit positions in a random word.
const dartsPerDraw = 6

var rareEvents = simd.Routine{
	Name: "RareEvents",
	Doc: `sets each bit with the same small probability. It throws a Poisson number of darts at each
word, which hits the bits independently. Most words get none, and cost one draw.`,
	Describe: func(b *builder) {
		random := declareRandom(b)
		out := b.Words("Out", "the bits")
		odds := b.Table("Odds", "from DartOdds")

		b.For(out.Len(), func(i integer) {
			s := openStream(b, random)
			gate := s.next().Less(odds.Broadcast(n(0)))
			s.save()
			hits := b.Zero()
			b.If(gate.Any(), func() {
				// The lower the rank, the more darts. The highest gets none.
				rank := gate.Choose(s.next(), b.Const(signBit-1))
				throwing, thrown := gate.Keep(b.Const(allOnes)), b.Variable(n(1))
				b.DoWhile(func() simd.Test {
					positions, limits := s.next(), odds.From(thrown)
					s.saveWhere(throwing.NonZero())
					for dart := range dartsPerDraw {
						hits.OrWhere(rank.Less(limits.Broadcast(n(dart))), positions.ShiftRight(5*dart).Bit())
					}
					thrown.Add(n(dartsPerDraw))
					more := rank.Less(limits.Broadcast(n(dartsPerDraw)))
					throwing.Set(more.Keep(throwing))
					return more.Any()
				})
			})
			out.At(i).Set(hits)
		})
	},
}
