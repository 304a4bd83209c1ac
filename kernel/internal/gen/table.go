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
		size := b.Int("Words", "the size of a set")

		rest := label.At(n(0)).Copy()
		bySize(b, size, func(words integer) {
			b.Range(n(0), labels.Len(), words, func(p integer) {
				bit, plane := b.Const(0).Subtract(rest.And(b.Const(1))), labels.From(p)
				b.For(words, func(w integer) { plane.At(w).Set(bit) })
				rest.Set(rest.ShiftRight(1))
			})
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

		bySize(b, present.Len(), func(words integer) {
			copySet(b, words, out.At, present.At)
			partition(b, words, out, labels, n(0), labels.Len())
		})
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

// eachColumn runs body for the words of Row that hold the same agents, up to four at a time. It
// passes a loop over the same words of all the table's rows.
func (t tableArgs) eachColumn(body func(entries []vec, eachRow func(func(stored []vec, readers vec)))) {
	t.Specialize(t.words, []int{1}, func(words integer) {
		offsets := []integer{n(0), words.Times(n(1)), words.Times(n(2)), words.Times(n(3))}
		column := func(row buffer, count int) (entries []vec) {
			for _, offset := range offsets[:count] {
				entries = append(entries, row.At(offset))
			}
			return entries
		}
		t.For(words, func(w integer) {
			first := t.Variable(w)
			for _, count := range []int{4, 2, 1} {
				t.While(func() simd.Test { return first.Plus(offsets[count-1]).Less(t.row.Len()) }, func() {
					body(column(t.row.From(first), count), func(visit func(stored []vec, readers vec)) {
						reader := t.Variable(w)
						t.Range(first, t.Variable(t.table.Len()), t.Variable(t.row.Len()), func(i integer) {
							visit(column(t.table.From(i), count), t.readers.At(reader).Copy())
							reader.Add(offsets[1])
						})
					})
					first.Add(words.Times(n(count)))
				})
			}
		})
	})
}

var readTable = simd.Routine{
	Name: "ReadTable",
	Doc:  "fills Row from Table.",
	Describe: func(b *builder) {
		declareTable(b).eachColumn(func(entries []vec, eachRow func(func(stored []vec, readers vec))) {
			picked := make([]vec, len(entries))
			for i := range picked {
				picked[i] = b.Zero()
			}
			eachRow(func(stored []vec, readers vec) {
				for i := range stored {
					picked[i].OrAnd(readers, stored[i])
				}
			})
			for i := range entries {
				entries[i].Set(picked[i])
			}
		})
	},
}

var writeTable = simd.Routine{
	Name: "WriteTable",
	Doc:  "puts Row back into Table.",
	Describe: func(b *builder) {
		declareTable(b).eachColumn(func(entries []vec, eachRow func(func(stored []vec, readers vec))) {
			for i := range entries {
				entries[i] = entries[i].Copy()
			}
			eachRow(func(stored []vec, readers vec) {
				for i := range stored {
					stored[i].Merge(readers, entries[i])
				}
			})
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
