package lanes

import "github.com/hpsim/hpsim/kernel/internal/vector"

// sweep is a store in which every agent, or in the sliced layout every trial, can use a row of her own. The
// price is a pass over all rows, so they lie densely, where only routines can reach them.
type sweep struct {
	block  *vector.Block
	reader vector.ReadTable
	mover  vector.MoveRow
	marker vector.MarkRows
}

// signalPlanes is the size of the labels that pick a row of a sweep.
func signalPlanes(signals int) int { return max(1, vector.LabelPlanes(signals)) }

// sweptRows is the rows that the routines pass over, two at a time.
func sweptRows(signals int) int { return (signals + 1) &^ 1 }

// newSweep takes the set of those who read, and the planes that say which row.
func newSweep(l *lanes, readers, labels []vector.Word) *sweep {
	columns, rows := len(readers), sweptRows(l.rules.Signals)
	width, table := len(l.row)/columns, l.arena.Dense(rows*len(l.row))
	s := &sweep{
		block: &l.block,
		reader: vector.ReadTable{
			Row: l.row, Columns: columns, Width: width, Rows: rows, Table: table, Readers: readers, Labels: labels, Pairs: l.arena.Dense(columns * rows),
		},
		mover:  vector.MoveRow{Row: l.row, Columns: columns, Width: width, Rows: rows, Table: table},
		marker: vector.MarkRows{Row: l.row, Width: width, Rows: rows, Table: table, First: width - 1, Step: rows * width, Adding: 1},
	}
	if columns == 1 {
		s.marker.First, s.marker.Step = width-l.words, 1
	}
	return s
}

func (s *sweep) load() { s.reader.Run(*s.block) }
func (s *sweep) save() { (*vector.WriteTable)(&s.reader).Run(*s.block) }

func (s *sweep) loadRow(k int) {
	s.mover.Number, s.mover.Saving = k, 0
	s.mover.Run(*s.block)
}

func (s *sweep) saveRow(k int) {
	s.mover.Number, s.mover.Saving = k, 1
	s.mover.Run(*s.block)
}

func (s *sweep) mark(agents []vector.Word) {
	s.marker.Who = agents
	s.marker.Run(*s.block)
}
