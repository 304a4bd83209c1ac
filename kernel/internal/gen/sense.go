package main

import "github.com/hpsim/hpsim/kernel/internal/gen/simd"

var sense = simd.Routine{
	Name: "Sense",
	Doc: `finds out what each agent's channel holds. It takes the channels in groups that share the
high bits of their label, so the agents on a channel are one AND of two prepared sets.`,
	Describe: func(b *builder) {
		s := senseArgs{
			builder:  b,
			present:  b.Words("Present", "the agents in the game"),
			transmit: b.Words("Transmit", "those who transmit; the others monitor"),
			labels:   b.Words("Labels", "planes: the channel each one is on"),
			collided: b.Words("Collided", "out: transmitters who are not alone"),
			vacant:   b.Words("Vacant", "out: monitors of a free channel"),
			channels: b.Int("Channels", "their number"),
			scratch:  b.Scratch("SenseScratch vectors"),
		}
		bySize(b, s.present.Len(), func(words integer) {
			if _, known := words.Known(); known {
				s.withLowPlanes(3, words, s.inRegisters)
			} else {
				s.withLowPlanes(2, words, s.inMemory)
			}
		})
	},
}

type senseArgs struct {
	*builder
	present, transmit, labels, collided, vacant, scratch buffer
	channels                                             integer
}

// grouping is the agents split twice: into size sets by their label's low bits, and by the rest.
type grouping struct {
	words     integer
	size      int
	low, high buffer
}

// withLowPlanes emits body for groups of 2^most channels, and for each smaller number of planes.
func (s senseArgs) withLowPlanes(most int, words integer, body func(grouping)) {
	if most == 0 {
		body(s.group(0, words))
		return
	}
	s.IfElse(s.labels.Len().Less(words.Times(n(most))),
		func() { s.withLowPlanes(most-1, words, body) },
		func() { body(s.group(most, words)) })
}

func (s senseArgs) group(lowPlanes int, words integer) grouping {
	g := grouping{words: words, size: 1 << lowPlanes}
	g.low, g.high = s.scratch.From(n(0)), s.scratch.From(words.Times(n(g.size)))
	labels := s.labels.From(n(0))
	s.For(words, func(w integer) {
		var split func(agents vec, plane, label int)
		split = func(agents vec, plane, label int) {
			if plane == lowPlanes {
				g.low.At(words.Times(n(label)).Plus(w)).Set(agents)
				return
			}
			bits := labels.At(words.Times(n(plane)).Plus(w)).Copy()
			split(agents.AndNot(bits), plane+1, label)
			split(agents.And(bits), plane+1, label|1<<plane)
		}
		everyone := s.present.At(w).Copy()
		split(everyone, 0, 0)
		g.high.At(w).Set(everyone)
	})
	partition(s.builder, words, g.high, labels, words.Times(n(lowPlanes)), s.Variable(s.labels.Len()))
	return g
}

// eachGroup runs body with the agents on each group's channels.
func (s senseArgs) eachGroup(g grouping, body func(members buffer)) {
	at := s.Variable(n(0))
	s.Range(n(0), s.Variable(s.channels), n(g.size), func(integer) {
		body(g.high.From(at))
		at.Add(g.words)
	})
}

// inRegisters finishes one channel at a time, for sets of one or two words.
func (s senseArgs) inRegisters(g grouping) {
	wide := func(agents set) simd.Wide {
		var words []vec
		s.For(g.words, func(w integer) { words = append(words, agents(w)) })
		return s.Wide(words...)
	}
	nobody := func(integer) vec { return s.Const(0) }
	undisturbed := wide(nobody) // those with no other transmitter on their channel
	s.eachGroup(g, func(members buffer) {
		senders, found := wide(func(w integer) vec { return members.At(w).And(s.transmit.At(w)) }), wide(nobody)
		s.For(n(g.size), func(channel integer) {
			low := wide(func(w integer) vec { return g.low.At(channel.Times(g.words).Plus(w)) })
			found.OrIfSparse(low.And(senders), low)
		})
		undisturbed.Or(found.And(wide(members.At)))
	})
	for w, word := range undisturbed.Words() {
		s.collided.At(n(w)).Set(s.transmit.At(n(w)).AndNot(word))
		s.vacant.At(n(w)).Set(word.AndNot(s.transmit.At(n(w))))
	}
}

// inMemory passes over the words twice for each group: to count, and to tell the agents.
func (s senseArgs) inMemory(g grouping) {
	transmit, collided, vacant := s.transmit.From(n(0)), s.collided.From(n(0)), s.vacant.From(n(0))
	s.For(g.words, func(w integer) {
		collided.At(w).Set(s.Const(0))
		vacant.At(w).Set(s.Const(0))
	})
	eachChannel := func(w integer, body func(channel int, low vec)) {
		at := s.Variable(w)
		for channel := range g.size {
			body(channel, g.low.At(at))
			at.Add(g.words)
		}
	}
	s.eachGroup(g, func(members buffer) {
		counts := make([]census, g.size)
		for channel := range counts {
			counts[channel] = newCensus(s.builder)
		}
		s.For(g.words, func(w integer) {
			senders := members.At(w).And(transmit.At(w))
			eachChannel(w, func(channel int, low vec) { counts[channel].add(senders.And(low)) })
		})
		var free, crowded []vec
		for _, count := range counts {
			crowded = append(crowded, count.surplus(s.builder).NonZero().Keep(s.Const(allOnes)))
			free = append(free, count.once.IsZero().Keep(s.Const(allOnes)))
		}
		s.For(g.words, func(w integer) {
			onFree, onCrowded := s.Zero(), s.Zero()
			eachChannel(w, func(channel int, low vec) {
				onFree.OrAnd(free[channel], low)
				onCrowded.OrAnd(crowded[channel], low)
			})
			vacant.At(w).OrAnd(onFree, members.At(w))
			collided.At(w).OrAnd(onCrowded, members.At(w).And(transmit.At(w)))
		})
	})
}
