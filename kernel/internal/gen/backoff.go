package main

import "github.com/hpsim/hpsim/kernel/internal/gen/simd"

const (
	ruleDigits         = 64 // of each class in vector.RuleDigits
	digitsPerRound     = 8
	mostUnprunedPlanes = 5
)

var ruleCoins = simd.Routine{
	Name: "RuleCoins",
	Doc: `chooses each agent of a set with a probability that depends on her cardinality.
Among four neighbouring cardinalities, a binary digit of that probability is one of the 16 boolean
functions of the two lowest planes. So it prepares those, sorts the agents by the other planes, and
looks up each digit for a whole class at once.`,
	Describe: func(b *builder) {
		random := declareRandom(b)
		who := b.Words("Who", "the set")
		out := b.Words("Out", "the chosen")
		cardinality := b.Words("Cardinality", "two or more planes")
		rule := b.Table("Rule", "from RuleDigits")
		classes := b.Table("Classes", "working space: from RuleClasses")
		scratch := b.Scratch("RuleScratch vectors")

		words := who.Len()
		b.For(words, func(w integer) {
			pending, chosen := who.At(w).Copy(), b.Zero()
			b.If(pending.NonZero().Any(), func() {
				functions := scratch.From(n(0))
				digits, members := functions.From(n(16)), functions.From(n(16+digitsPerRound))
				allFunctions(b, functions, pending, cardinality.At(w).Copy(), cardinality.At(words.Plus(w)).Copy())
				from, to := classify(b, members, classes, pending, cardinality, words, w)
				drawn := b.Variable(n(0))
				drawWhile(b, random, []vec{pending}, func(s *stream) {
					var digit [digitsPerRound]vec
					for d := range digit {
						digit[d] = b.Zero()
					}
					b.Range(from, to, n(1), func(i integer) {
						class, agents := rule.From(classes.Int(i).Times(n(ruleDigits)).Plus(drawn)), members.At(i)
						for d := range digit {
							digit[d].OrAnd(agents, functions.At(class.Int(n(d))))
						}
					})
					for d := range digit {
						digits.At(n(d)).Set(digit[d])
					}
					b.For(n(digitsPerRound), func(d integer) { settleOnDigit(s, pending, chosen, digits.At(d)) })
					drawn.Add(n(digitsPerRound))
					b.If(drawn.Equals(n(ruleDigits)), func() { pending.Set(b.Const(0)) })
				})
			})
			out.At(w).Set(chosen)
		})
	},
}

// allFunctions stores, as set t, the agents whose value in two planes is a bit that t has set.
func allFunctions(b *builder, functions buffer, agents, low, high vec) {
	lower, upper := agents.AndNot(high), agents.And(high)
	withValue := []vec{lower.AndNot(low), lower.And(low), upper.AndNot(low), upper.And(low)}
	var extend func(sum vec, table, value int)
	extend = func(sum vec, table, value int) {
		functions.At(n(table)).Set(sum)
		for ; value < len(withValue); value++ {
			extend(sum.Or(withValue[value]), table|1<<value, value+1)
		}
	}
	functions.At(n(0)).Set(b.Const(0))
	for value, agents := range withValue {
		extend(agents, 1<<value, value+1)
	}
}

// classify splits agents by all but the two lowest planes, and returns where the classes lie in
// members and their numbers in classes.
func classify(b *builder, members buffer, classes simd.Table, agents vec, planes buffer, words, w integer) (from, to integer) {
	from, to = b.Variable(n(0)), b.Variable(n(1))
	members.At(n(0)).Set(agents)
	lowest := words.Times(n(2)).Plus(w)
	keepAll := func() {
		b.Range(lowest, planes.Len(), words, func(p integer) {
			halve(b, members, members.From(to), planes.At(p).Copy(), n(0), to, n(1))
			to.Add(to)
		})
	}
	// With many planes, go from the top and drop the classes that are empty in every lane.
	b.IfElse(planes.Len().Less(words.Times(n(mostUnprunedPlanes+1))), keepAll, func() {
		classes.SetInt(n(0), n(0))
		b.Descend(planes.Len().Plus(w), lowest, words, func(p integer) {
			plane, end := planes.At(p).Copy(), b.Variable(to)
			b.DoWhile(func() simd.Test {
				both, class := members.At(from).Copy(), classes.Int(from).Times(n(2))
				for _, half := range []vec{both.AndNot(plane), both.And(plane)} {
					members.At(to).Set(half)
					classes.SetInt(to, class)
					class.Add(n(1))
					to.IncrementIf(half.NonZero().Any())
				}
				from.Add(n(1))
				return from.Less(end)
			})
		})
	})
	return from, to
}
