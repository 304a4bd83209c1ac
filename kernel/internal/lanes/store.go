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

	words                  int // in a set
	laneStride, wordStride int // in cells
	entryWords             int // of a row, without padding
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
	s := &store{block: &l.block, row: row, words: l.words, entryWords: len(row), laneStride: 1, wordStride: vector.Lanes, bases: l.arena.Words(1), offsets: l.arena.Words(1)}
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
	s.bufferWith(s.row)
	return s
}

// bufferWith says what load fills and save reads.
func (s *store) bufferWith(row []vector.Word) {
	s.row, s.gather = row, vector.Gather{Row: row, Offsets: s.offsets, Table: s.cells}
	s.scatter = vector.Scatter(s.gather)
}

func (s *store) rowStride() int { return len(s.row) * vector.Lanes }

// cell is where a word of a lane's row k lies.
func (s *store) cell(lane, k, word int) int {
	return k*s.rowStride() + lane*s.laneStride + word*s.wordStride
}

// locate is the opposite of cell, if a lane's words are together.
func (s *store) locate(cell uint32) (lane, k, word int) {
	size := uint32(len(s.row))
	return int(cell / size % vector.Lanes), int(cell / size / vector.Lanes), int(cell % size)
}

func (s *store) together() bool { return s.laneStride > 1 }

// selectRow makes row k the one that all lanes load and save.
func (s *store) selectRow(k int) {
	for lane, base := range &s.bases[0] {
		s.offsets[0][lane] = base + uint32(k*s.rowStride())
	}
}

func (s *store) load() {
	if s.together() {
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
	if s.together() {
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

// strayVisit locates a stray's entries in the store: for the signal, and for the value she saw.
type strayVisit struct{ signal, seen, bit uint32 }

// swapEntries has each stray's two entries change places, before a slot and again after it. So the
// signal's row is loaded and saved whole, with her own entry parked in the row that she uses.
func (s *store) swapEntries(visits []strayVisit) {
	for first := 0; first < s.entryWords && len(visits) > 0; first += s.words {
		cells := s.cells[first*s.wordStride:]
		for _, visit := range visits {
			a, b := &cells[visit.signal], &cells[visit.seen]
			differs := (*a ^ *b) & visit.bit
			*a ^= differs
			*b ^= differs
		}
	}
}
