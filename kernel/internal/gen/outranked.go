package main

import "github.com/hpsim/hpsim/kernel/internal/gen/simd"

var outranked = simd.Routine{
	Name: "Outranked",
	Doc: `finds who backs off under worst-last: all in a collision but the one with the lowest
cardinality. Narrowing the colliders to those with the lowest label picks a crowd; narrowing each crowd
by cardinality and then by random bits leaves its keeper.`,
	Describe: func(b *builder) { describeOutranked(b, false) },
}

var outrankedSliced = simd.Routine{
	Name:     "OutrankedSliced",
	Doc:      "is Outranked for the sliced layout.",
	Describe: func(b *builder) { describeOutranked(b, true) },
}

// lotsAtOnce is how many random planes narrow the crowds between looks at them.
const lotsAtOnce = 5

func describeOutranked(b *builder, sliced bool) {
	random := declareRandom(b)
	collided := b.Words("Collided", "the transmitters who are not alone")
	told := b.Words("Told", "those who were told of a collision")
	out := b.Words("Out", "those who back off")
	labels := b.Words("Labels", "planes: their channels")
	cardinality := b.Words("Cardinality", "planes")
	scratch := b.Scratch("five sets, and one for each collision there can be")

	body := func(words integer) {
		copySet(b, words, out.At, func(w integer) vec { return collided.At(w).And(told.At(w)) })
		b.If(nonEmpty(b, words, collided.At).Any(), func() {
			r := race{b, words, sliced, scratch, b.Variable(words.Times(n(lotsAtOnce)))}
			r.findCrowds(collided, labels)
			planes, top := cardinality.From(n(0)), b.Variable(cardinality.Len())
			r.eachCrowd(func(crowd set) {
				b.Descend(top, n(0), words, func(p integer) { r.narrow(crowd, planes.From(p).At) })
			})
			tied := nonEmpty(b, words, collided.At).Keep(b.Const(allOnes))
			drawWhile(b, random, []vec{tied}, func(s *stream) {
				lots := scratch.From(n(0))
				b.For(words.Times(n(lotsAtOnce)), func(i integer) { lots.At(i).Set(s.next()) })
				r.eachCrowd(func(crowd set) {
					for lot := range lotsAtOnce {
						r.narrow(crowd, lots.From(words.Times(n(lot))).At)
					}
				})
				tied.Set(r.dropDecided(out))
			})
		})
	}
	if sliced {
		body(b.Variable(collided.Len()))
	} else {
		b.Specialize(collided.Len(), []int{1, 2, 3, 4}, body)
	}
}

// race finds the agent with the lowest number in each of a list of crowds. Each step for a crowd waits for
// the last, so it makes several short passes over the list, in which the CPU can overlap crowds.
type race struct {
	*builder
	words   integer
	sliced  bool
	scratch buffer  // the crowds start after lotsAtOnce sets
	end     integer // and end here
}

func (r race) eachCrowd(body func(crowd set)) {
	r.Range(r.words.Times(n(lotsAtOnce)), r.end, r.words, func(at integer) {
		stored := r.scratch.From(at).At
		if _, known := r.words.Known(); !known {
			body(stored)
			return
		}
		crowd := inRegisters(r.words, func(w integer) vec { return stored(w).Copy() })
		body(crowd)
		copySet(r.builder, r.words, stored, crowd)
	})
}

// narrow keeps those who have a 0 in plane, unless none has.
func (r race) narrow(crowd, plane set) {
	if _, known := r.words.Known(); known {
		ahead := inRegisters(r.words, func(w integer) vec { return crowd(w).AndNot(plane(w)) })
		some := nonEmpty(r.builder, r.words, ahead)
		copySet(r.builder, r.words, crowd, func(w integer) vec { return some.Choose(ahead(w), crowd(w)) })
		return
	}
	ahead := fold(r.builder, r.words, func(w integer) vec { return crowd(w).AndNot(plane(w)) }, vec.Or)
	keep := ahead.And
	if !r.sliced {
		keep = ahead.NonZero().Keep
	}
	copySet(r.builder, r.words, crowd, func(w integer) vec { return crowd(w).AndNot(keep(plane(w))) })
}

func (r race) findCrowds(collided, labels buffer) {
	pending, crowd := newSet(r.builder, r.words, r.scratch, 0), newSet(r.builder, r.words, r.scratch, 1)
	copySet(r.builder, r.words, pending, collided.At)
	labels, end := labels.From(n(0)), r.Variable(labels.Len())
	r.DoWhile(func() simd.Test {
		copySet(r.builder, r.words, crowd, pending)
		if _, known := r.words.Known(); known {
			r.keepWithFirst(crowd, labels, end)
		} else {
			r.Range(n(0), end, r.words, func(p integer) { r.narrow(crowd, labels.From(p).At) })
		}
		copySet(r.builder, r.words, r.scratch.From(r.end).At, crowd)
		r.end.Add(r.words)
		copySet(r.builder, r.words, pending, func(w integer) vec { return pending(w).Xor(crowd(w)) })
		return nonEmpty(r.builder, r.words, pending).Any()
	})
}

// keepWithFirst keeps those on the first agent's channel. Unlike in narrowing, no plane waits for the last.
func (r race) keepWithFirst(crowd set, labels buffer, end integer) {
	var first []vec
	r.For(r.words, func(w integer) {
		agent := lowest(r.builder, crowd(w))
		if len(first) > 0 {
			agent = fold(r.builder, w, crowd, vec.Or).IsZero().Keep(agent)
		}
		first = append(first, agent)
	})
	r.Range(n(0), end, r.words, func(p integer) {
		plane := labels.From(p)
		hers := fold(r.builder, r.words, func(w integer) vec {
			i, _ := w.Known()
			return first[i].And(plane.At(w))
		}, vec.Or)
		zero := hers.IsZero().Keep(r.Const(allOnes))
		r.For(r.words, func(w integer) {
			crowd(w).Update(zero, plane.At(w), func(crowd, zero, plane vec) vec { return crowd.And(plane.Xor(zero)) })
		})
	})
}

// dropDecided takes the crowds that are down to a keeper in every lane off the list, and every keeper out
// of leaving. It is nonzero where ties remain.
func (r race) dropDecided(leaving buffer) vec {
	tied, kept := r.Zero(), r.Variable(n(lotsAtOnce))
	r.Range(r.words.Times(n(lotsAtOnce)), r.end, r.words, func(at integer) {
		crowd, count := r.scratch.From(at), newCensus(r.builder)
		r.For(r.words, func(w integer) { count.add(crowd.At(w)) })
		ties := count.twice
		if !r.sliced {
			ties = count.surplus(r.builder).NonZero().Keep(r.Const(allOnes))
		}
		to := r.scratch.From(kept.Times(r.words))
		r.For(r.words, func(w integer) {
			agents := crowd.At(w).Copy()
			leaving.At(w).Update(agents, ties, func(leaving, agents, ties vec) vec { return leaving.AndNot(agents.AndNot(ties)) })
			to.At(w).Set(agents)
		})
		tied.Set(tied.Or(ties))
		kept.IncrementIf(ties.NonZero().Any())
	})
	r.end.Set(kept.Times(r.words))
	return tied
}
