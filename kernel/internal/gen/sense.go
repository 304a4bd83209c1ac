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
				s.withLowPlanes(3, words, func(planes int) { s.inRegisters(s.group(planes, words)) })
			} else {
				s.withLowPlanes(2, words, func(planes int) { s.inMemory(planes, words) })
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
func (s senseArgs) withLowPlanes(most int, words integer, body func(planes int)) {
	if most == 0 {
		body(0)
		return
	}
	s.IfElse(s.labels.Len().Less(words.Times(n(most))),
		func() { s.withLowPlanes(most-1, words, body) },
		func() { body(most) })
}

// split passes to store those of some agents in word w who have each value in the low planes.
func (s senseArgs) split(agents vec, lowPlanes int, words, w integer, store func(label int, agents vec)) {
	var halve func(agents vec, plane, label int)
	halve = func(agents vec, plane, label int) {
		if plane == lowPlanes {
			store(label, agents)
			return
		}
		bits := s.labels.At(words.Times(n(plane)).Plus(w)).Copy()
		halve(agents.AndNot(bits), plane+1, label)
		halve(agents.And(bits), plane+1, label|1<<plane)
	}
	halve(agents, 0, 0)
}

func (s senseArgs) group(lowPlanes int, words integer) grouping {
	g := grouping{words: words, size: 1 << lowPlanes}
	g.low, g.high = s.scratch.From(n(0)), s.scratch.From(words.Times(n(g.size)))
	s.labels = s.labels.From(n(0))
	s.For(words, func(w integer) {
		everyone := s.present.At(w).Copy()
		s.split(everyone, lowPlanes, words, w, func(label int, agents vec) { g.low.At(words.Times(n(label)).Plus(w)).Set(agents) })
		g.high.At(w).Set(everyone)
	})
	partition(s.builder, words, g.high, s.labels, words.Times(n(lowPlanes)), s.Variable(s.labels.Len()))
	return g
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
	at := s.Variable(n(0))
	s.Range(n(0), s.Variable(s.channels), n(g.size), func(integer) {
		members := g.high.From(at)
		at.Add(g.words)
		senders, found := wide(func(w integer) vec { return members.At(w).And(s.transmit.At(w)) }), wide(nobody)
		s.For(n(g.size), func(channel integer) {
			low := wide(func(w integer) vec { return g.low.At(channel.Times(g.words).Plus(w)) })
			found.OrIfSparse(low.And(senders), low)
		})
		undisturbed.Or(found.And(wide(members.At)))
	})
	for w, word := range undisturbed.Words() {
		s.tell(n(w), word)
	}
}

// inMemory passes over the words twice for each group: to count, and to tell the agents. There are too many
// groups to prepare a set for each, so that is an AND too: of sets for the next two planes, and for the rest.
func (s senseArgs) inMemory(lowPlanes int, words integer) {
	// The scratch starts with a record for each word: by low label its transmitters and its monitors, and
	// then those with no other transmitter on their channel.
	const record, monitors, undisturbed, middleSets = 9, 4, 8, 4
	records, size := s.scratch.From(n(0)), 1<<lowPlanes
	eachWord := func(body func(w integer, record buffer)) {
		at := s.Variable(n(0))
		s.For(words, func(w integer) {
			body(w, records.From(at))
			at.Add(n(record))
		})
	}
	middleSet := func(i integer) buffer { return records.From(words.Times(i.Plus(n(record)))) }
	eachWord(func(w integer, record buffer) {
		everyone, senders := s.present.At(w).Copy(), s.transmit.At(w).Copy()
		s.split(everyone, lowPlanes, words, w, func(label int, agents vec) {
			record.At(n(label)).Set(agents.And(senders))
			record.At(n(monitors + label)).Set(agents.AndNot(senders))
		})
		record.At(n(undisturbed)).Set(s.Const(0))
		middleSet(n(0)).At(w).Set(everyone)
		middleSet(n(middleSets)).At(w).Set(everyone)
	})
	topPlanes := words.Times(n(lowPlanes + 2))
	s.If(s.labels.Len().Less(topPlanes), func() { topPlanes.Set(s.labels.Len()) })
	partition(s.builder, words, middleSet(n(0)), s.labels, words.Times(n(lowPlanes)), topPlanes)
	partition(s.builder, words, middleSet(n(middleSets)), s.labels, topPlanes, s.labels.Len())

	inMiddle, inTop := s.Variable(n(0)), s.Variable(n(middleSets))
	s.Range(n(0), s.channels, n(size), func(integer) {
		middle, top, counts := middleSet(inMiddle), middleSet(inTop), make([]census, size)
		for channel := range counts {
			counts[channel] = newCensus(s.builder)
		}
		eachWord(func(w integer, record buffer) {
			members := middle.At(w).And(top.At(w))
			for channel, count := range counts {
				count.add(members.And(record.At(n(channel))))
			}
		})
		var sparse, free []vec
		for _, count := range counts {
			sparse = append(sparse, count.surplus(s.builder).IsZero().Keep(s.Const(allOnes)))
			free = append(free, count.once.IsZero().Keep(s.Const(allOnes)))
		}
		eachWord(func(w integer, record buffer) {
			senders, others := sparse[0].And(record.At(n(0))), free[0].And(record.At(n(monitors)))
			for channel := 1; channel < size; channel++ {
				senders.OrAnd(sparse[channel], record.At(n(channel)))
				others.OrAnd(free[channel], record.At(n(monitors+channel)))
			}
			record.At(n(undisturbed)).OrAnd(senders.Or(others), middle.At(w).And(top.At(w)))
		})
		inMiddle.Add(n(1))
		s.If(inMiddle.Equals(n(middleSets)), func() {
			inMiddle.Set(n(0))
			inTop.Add(n(1))
		})
	})
	eachWord(func(w integer, record buffer) { s.tell(w, record.At(n(undisturbed)).Copy()) })
}

// tell takes those in word w with no other transmitter on their channel.
func (s senseArgs) tell(w integer, undisturbed vec) {
	s.collided.At(w).Set(s.transmit.At(w).AndNot(undisturbed))
	s.vacant.At(w).Set(undisturbed.AndNot(s.transmit.At(w)))
}
