package main

import "github.com/hpsim/hpsim/kernel/internal/gen/simd"

// Gather and Scatter move one row per lane, in a table that keeps each lane's row together.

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

// The other routines let every agent use a row of her own, by passing over a table of Words.

var spread = simd.Routine{
	Name: "Spread",
	Doc:  "gives all agents the same label.",
	Describe: func(b *builder) {
		label := b.Words("Label", "one word")
		labels := b.Words("Labels", "out: planes")
		words := b.Int("Words", "the size of a set")

		rest := label.At(n(0)).Copy()
		b.Range(n(0), labels.Len(), words, func(p integer) {
			bit, plane := rest.And(b.Const(1)).NonZero().Keep(b.Const(allOnes)), labels.From(p)
			b.For(words, func(w integer) { plane.At(w).Set(bit) })
			rest.Set(rest.ShiftRight(1))
		})
	},
}

var decode = simd.Routine{
	Name: "Decode",
	Doc:  "sorts the agents into a set for each label.",
	Describe: func(b *builder) {
		present := b.Words("Present", "the agents in the game")
		labels := b.Words("Labels", "planes")
		out := b.Words("Out", "a set for each value the planes can hold")

		words, sets := b.Variable(present.Len()), out.From(n(0))
		copySet(b, words, sets.At, present.At)
		partition(b, words, sets, labels, n(0), labels.Len())
	},
}

// tableArgs is a table, who reads which of its rows, and the entries so picked.
type tableArgs struct {
	*builder
	table, readers, row buffer
	words               integer
}

func declareTable(b *builder) tableArgs {
	return tableArgs{
		builder: b,
		table:   b.Words("Table", "the rows, each of several sets"),
		readers: b.Words("Readers", "for each row, the set of those who use it"),
		row:     b.Words("Row", "each agent's entry from the row she uses"),
		words:   b.Int("Words", "the size of a set"),
	}
}

// eachColumn runs body for every word of Row, with a loop over the same word of all the table's rows.
func (t tableArgs) eachColumn(body func(entries vec, eachRow func(func(stored, readers vec)))) {
	words, stride, end := t.Variable(t.words), t.Variable(t.row.Len()), t.Variable(t.table.Len())
	table, readers := t.table.From(n(0)), t.readers.From(n(0))
	t.For(words, func(w integer) {
		t.Range(w, stride, words, func(column integer) {
			body(t.row.At(column), func(visit func(stored, readers vec)) {
				reader := t.Variable(w)
				t.Range(column, end, stride, func(i integer) {
					visit(table.At(i), readers.At(reader))
					reader.Add(words)
				})
			})
		})
	})
}

var readTable = simd.Routine{
	Name: "ReadTable",
	Doc:  "fills Row from Table.",
	Describe: func(b *builder) {
		declareTable(b).eachColumn(func(entries vec, eachRow func(func(stored, readers vec))) {
			picked := b.Zero()
			eachRow(picked.OrAnd)
			entries.Set(picked)
		})
	},
}

var writeTable = simd.Routine{
	Name: "WriteTable",
	Doc:  "puts Row back into Table.",
	Describe: func(b *builder) {
		declareTable(b).eachColumn(func(entries vec, eachRow func(func(stored, readers vec))) {
			updated := entries.Copy()
			eachRow(func(stored, readers vec) { stored.Merge(readers, updated) })
		})
	},
}
