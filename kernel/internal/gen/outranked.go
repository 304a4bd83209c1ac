package main

import "github.com/hpsim/hpsim/kernel/internal/gen/simd"

var outranked = simd.Routine{
	Name: "Outranked",
	Doc: `finds who backs off under worst-last: all in a collision but the one with the lowest
cardinality. Narrowing the colliders to those with the lowest label picks a channel; narrowing those
by cardinality and then by random bits leaves its keeper.`,
	Describe: func(b *builder) {
		random := declareRandom(b)
		collided := b.Words("Collided", "the transmitters who are not alone")
		told := b.Words("Told", "those who were told of a collision")
		out := b.Words("Out", "those who back off")
		labels := b.Words("Labels", "planes: their channels")
		cardinality := b.Words("Cardinality", "planes")
		lots := b.Int("Lots", "how many words of random planes to draw at once for all channels")
		scratch := b.Scratch("three sets, and Lots vectors")

		bySize(b, collided.Len(), func(words integer) {
			pending := scratch.At
			race := race{b, words, newSet(b, words, scratch, 1), newSet(b, words, scratch, 2), b.Zero()}
			copySet(b, words, pending, collided.At)
			copySet(b, words, out.At, func(w integer) vec { return pending(w).And(told.At(w)) })
			contested := nonEmpty(b, words, pending)
			b.If(contested.Any(), func() {
				s, drawn := openStream(b, random), scratch.From(words.Times(n(3)))
				b.For(lots, func(i integer) { drawn.At(i).Set(s.next()) })
				s.saveWhere(contested)
				b.DoWhile(func() simd.Test {
					race.start(pending)
					b.Range(n(0), labels.Len(), words, func(p integer) { race.narrow(labels.From(p).At) })
					race.dropLeaders(pending)
					b.Descend(cardinality.Len(), n(0), words, func(p integer) { race.narrow(cardinality.From(p).At) })
					b.Range(n(0), lots, words, func(p integer) { race.narrow(drawn.From(p).At) })
					tied := race.ties()
					drawWhile(b, random, []vec{tied}, func(s *stream) {
						race.narrow(func(integer) vec { return s.next() })
						tied.Set(race.ties())
					})
					race.dropLeaders(out.At)
					return nonEmpty(b, words, pending).Any()
				})
			})
		})
	},
}

// race finds the agents with the lowest number, a plane at a time. The leaders are those in ahead
// if there are any, and else those in field. Deciding that only on the next use saves a pass.
type race struct {
	*builder
	words        integer
	field, ahead set
	anyAhead     vec
}

func (r race) start(agents set) {
	copySet(r.builder, r.words, r.field, agents)
	r.anyAhead.Set(r.Const(0))
}

func (r race) leaders() set {
	found := r.anyAhead.NonZero()
	return func(w integer) vec { return found.Choose(r.ahead(w), r.field(w)) }
}

// dropLeaders takes the leaders out of a set.
func (r race) dropLeaders(agents set) {
	leaders := r.leaders()
	copySet(r.builder, r.words, agents, func(w integer) vec { return agents(w).AndNot(leaders(w)) })
}

// narrow keeps the leaders who have a 0 in plane, unless none has.
func (r race) narrow(plane set) {
	leaders := r.leaders()
	r.anyAhead.Set(fold(r.builder, r.words, func(w integer) vec {
		field := leaders(w)
		ahead := field.AndNot(plane(w))
		r.field(w).Set(field)
		r.ahead(w).Set(ahead)
		return ahead
	}, vec.Or))
}

// ties is nonzero where there are several leaders.
func (r race) ties() vec {
	count, leaders := newCensus(r.builder), r.leaders()
	r.For(r.words, func(w integer) { count.add(leaders(w)) })
	return count.surplus(r.builder)
}
