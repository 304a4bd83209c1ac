package lanes

import "github.com/hpsim/hpsim/kernel/internal/vector"

// store holds every row of every lane's trial, and moves one row per lane to and from the
// current row. It normally keeps a lane's words of a row together, which lets four words at a time
// be moved. Otherwise a row is a series of Words, like the current row.
type store struct {
	block *vector.Block
	row   []vector.Word // the current one, with padding
	rows  []vector.Word
	cells []uint32 // the same memory

	laneStride, wordStride int // in cells
	gather                 vector.Gather
	scatter                vector.Scatter
	bases, offsets         []vector.Word // where each lane's first row starts, and the one it is playing
}

// paddedSize is the number of words that a row takes if a lane's words are kept together.
func paddedSize(words int) int {
	if words == 1 {
		return 1
	}
	return (words + 3) &^ 3
}

func newStore(l *lanes, row []vector.Word, rows int, together bool) *store {
	s := &store{block: &l.block, row: row, laneStride: 1, wordStride: vector.Lanes, bases: l.arena.Words(1), offsets: l.arena.Words(1)}
	if together {
		s.row = row[:paddedSize(len(row))]
		s.laneStride, s.wordStride = len(s.row), 1
	}
	s.rows = l.arena.Words(rows * len(s.row))
	s.cells = vector.Flatten(s.rows)
	for lane := range vector.Lanes {
		s.bases[0][lane] = uint32(lane * s.laneStride)
	}
	copy(s.offsets, s.bases)
	s.gather = vector.Gather{Row: s.row, Offsets: s.offsets, Table: s.cells}
	s.scatter = vector.Scatter(s.gather)
	return s
}

func (s *store) rowStride() int { return len(s.row) * vector.Lanes }

// cell is where a word of a lane's row k lies.
func (s *store) cell(lane, k, word int) int {
	return k*s.rowStride() + lane*s.laneStride + word*s.wordStride
}

// selectRow makes row k the one that all lanes load and save.
func (s *store) selectRow(k int) {
	for lane, base := range &s.bases[0] {
		s.offsets[0][lane] = base + uint32(k*s.rowStride())
	}
}

func (s *store) load() {
	if s.laneStride > 1 {
		s.gather.Run(*s.block)
		return
	}
	for i := range s.row {
		word, cells := &s.row[i], s.cells[i*vector.Lanes:]
		for lane, offset := range s.offsets[0][:s.block.Lanes] {
			word[lane] = cells[offset]
		}
	}
}

func (s *store) save() {
	if s.laneStride > 1 {
		s.scatter.Run(*s.block)
		return
	}
	for i := range s.row {
		word, cells := &s.row[i], s.cells[i*vector.Lanes:]
		for lane, offset := range s.offsets[0][:s.block.Lanes] {
			cells[offset] = word[lane]
		}
	}
}
