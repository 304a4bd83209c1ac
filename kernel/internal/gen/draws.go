package main

import "github.com/hpsim/hpsim/kernel/internal/gen/simd"

const signBit = 1 << 31

var uniform = simd.Routine{
	Name: "Uniform",
	Doc:  "draws whole numbers below a bound, by multiplying and rejecting the few products that would bias them.",
	Describe: func(b *builder) {
		random := declareRandom(b)
		out := b.Words("Out", "the numbers")
		bound := b.Table("Bound", "from UniformBound")

		b.For(out.Len(), func(i integer) {
			pending, number := b.Const(allOnes).Copy(), b.Zero()
			drawWhile(b, random, pending, func(s *stream) {
				bits, size := s.next(), bound.Broadcast(n(0))
				number.Merge(pending, bits.MulHigh(size))
				biased := bits.MulLow(size).Xor(b.Const(signBit)).Less(bound.Broadcast(n(1)))
				pending.Set(biased.Keep(pending))
			})
			out.At(i).Set(number)
		})
	},
}

var labels = simd.Routine{
	Name: "Labels",
	Doc:  "gives agents uniformly random labels, drawing again for those whose label is too high.",
	Describe: func(b *builder) {
		random := declareRandom(b)
		labels := b.Words("Labels", "planes")
		who := b.Words("Who", "the agents who get a new label")
		except := b.Words("Except", "those of them who do not")
		bound := b.Table("Bound", "from LabelBound")

		words, end := b.Variable(who.Len()), b.Variable(labels.Len())
		planes := labels.From(n(0))
		everyLabelFits := func() {
			s := openStream(b, random)
			b.For(words, func(w integer) {
				pending := who.At(w).AndNot(except.At(w))
				b.Range(w, end, words, func(i integer) { planes.At(i).Merge(pending, s.next()) })
			})
			s.save()
		}
		b.IfElse(bound.Len().Equals(n(0)), everyLabelFits, func() {
			b.For(words, func(w integer) {
				pending := who.At(w).AndNot(except.At(w))
				drawWhile(b, random, pending, func(s *stream) {
					below, digit := b.Zero(), b.Variable(n(0))
					b.Range(w, end, words, func(i integer) {
						bits := s.next()
						planes.At(i).Merge(pending, bits)
						below.Update(bits, bound.Broadcast(digit), func(below, bits, limit vec) vec {
							return below.Xor(below.Xor(limit).And(bits.Xor(limit)))
						})
						digit.Add(n(1))
					})
					pending.Set(pending.AndNot(below))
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
	Doc:  "chooses each agent of a set with the same probability.",
	Describe: func(b *builder) {
		random := declareRandom(b)
		who := b.Words("Who", "the set")
		out := b.Words("Out", "the chosen")
		leading := b.Table("Leading", "the first binary digits of the probability, always drawn: from CoinDigits")
		trailing := b.Table("Trailing", "the rest, drawn in pairs while an agent is undecided")

		toss := func(s *stream, w integer) (pending, chosen vec) {
			pending, chosen = who.At(w).Copy(), b.Zero()
			b.For(leading.Len(), func(d integer) { settleOnDigit(s, pending, chosen, leading.Broadcast(d)) })
			return pending, chosen
		}
		b.IfElse(trailing.Len().Equals(n(0)), func() {
			s := openStream(b, random)
			b.For(who.Len(), func(w integer) {
				_, chosen := toss(s, w)
				out.At(w).Set(chosen)
			})
			s.save()
		}, func() {
			b.For(who.Len(), func(w integer) {
				s := openStream(b, random)
				pending, chosen := toss(s, w)
				s.save()
				d := b.Variable(n(0))
				drawWhile(b, random, pending, func(s *stream) {
					pair := trailing.From(d)
					b.For(n(2), func(i integer) { settleOnDigit(s, pending, chosen, pair.Broadcast(i)) })
					d.Add(n(2))
					b.If(d.Equals(trailing.Len()), func() { pending.Set(b.Const(0)) })
				})
				out.At(w).Set(chosen)
			})
		})
	},
}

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
