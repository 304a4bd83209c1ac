package main

import "github.com/hpsim/hpsim/kernel/internal/gen/simd"

// These move one row per lane, in a table that keeps each lane's row together.

func eachQuad(b *builder, body func(table simd.Table, offsets vec, row buffer)) {
	row := b.Words("Row", "a multiple of four words")
	offsets := b.Words("Offsets", "one word: where each lane's row starts")
	table := b.Table("Table", "the rows")
	b.Range(n(0), row.Len(), n(4), func(i integer) { body(table.From(i), offsets.At(n(0)), row.From(i)) })
}

var gather = simd.Routine{
	Name: "Gather",
	Doc:  "fills Row from Table.",
	Describe: func(b *builder) {
		eachQuad(b, func(table simd.Table, offsets vec, row buffer) {
			for i, word := range table.LoadQuad(offsets) {
				row.At(n(i)).Set(word)
			}
		})
	},
}

var scatter = simd.Routine{
	Name: "Scatter",
	Doc:  "puts Row back into Table.",
	Describe: func(b *builder) {
		eachQuad(b, func(table simd.Table, offsets vec, row buffer) {
			table.StoreQuad(offsets, [4]vec{row.At(n(0)), row.At(n(1)), row.At(n(2)), row.At(n(3))})
		})
	},
}

var blend = simd.Routine{
	Name: "Blend",
	Doc:  "copies a row, all but some agents' entries.",
	Describe: func(b *builder) {
		except := b.Words("Except", "those agents")
		from := b.Words("From", "several sets")
		to := b.Words("To", "as many")

		words := b.Variable(except.Len())
		b.For(words, func(w integer) {
			agents := except.At(w).Xor(b.Const(allOnes))
			b.Range(w, from.Len(), words, func(i integer) { to.At(i).Merge(agents, from.At(i)) })
		})
	},
}
