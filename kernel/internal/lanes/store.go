package lanes

import "github.com/hpsim/hpsim/kernel/internal/vector"

// store holds every row of every lane's trial, and moves one row per lane to and from the
// current row. It normally keeps a lane's words of a row together, which lets four words at a time
// be moved. Otherwise it is laid out as a sweep with a column for each word.
type store struct {
	block *vector.Block
	row   []vector.Word // the current one, with padding
	rows  []vector.Word
	cells []uint32 // the same memory

	words                 int // in a set
	rowStride, wordStride int // in cells
	entryWords            int // of a row, without padding
	inQuads               bool
	fields                []uint32 // the bits of each trial, if packed
	gather, scatter       routine
	bases, offsets        []vector.Word // where each lane's first row starts, and the one that each of its fields is playing
}

// paddedSize is the number of words that a row takes if a lane's words are kept together.
func (l *lanes) paddedSize(words int) int {
	if words == 1 && l.fields() == 1 {
		return 1
	}
	return (words + 3) &^ 3
}

func newStore(l *lanes, row []vector.Word, rows int, together bool) *store {
	s := &store{block: &l.block, row: row, words: l.words, entryWords: len(row), bases: l.arena.Words(1), offsets: l.arena.Words(l.team)}
	for field := 0; l.team > 1 && field < l.team; field++ {
		s.fields = append(s.fields, l.field(field))
	}
	width := l.block.Path.Width()
	if s.rowStride, s.wordStride = width, rows*width; together {
		s.row = row[:l.paddedSize(len(row))]
		s.inQuads = len(s.row) > 1
		s.rowStride, s.wordStride = len(s.row)*vector.Lanes, 1
	}
	s.rows = l.arena.Words(rows * len(s.row))
	s.cells = vector.Flatten(s.rows)
	for lane := range vector.Lanes {
		if s.bases[0][lane] = uint32(lane * len(s.row)); !together {
			s.bases[0][lane] = uint32(lane/width*width*len(s.rows) + lane%width)
		}
	}
	s.selectRow(0)
	s.bufferWith(s.row)
	return s
}

// bufferWith says what load fills and save reads.
func (s *store) bufferWith(row []vector.Word) {
	if s.row = row; s.fields == nil {
		gather := &vector.Gather{Row: row, Offsets: s.offsets, Table: s.cells}
		s.gather, s.scatter = gather, (*vector.Scatter)(gather)
		return
	}
	gather := &vector.GatherFields{Row: row, Offsets: s.offsets, Fields: s.fields, Table: s.cells}
	s.gather, s.scatter = gather, (*vector.ScatterFields)(gather)
}

// cell is where a word of a lane's row k lies.
func (s *store) cell(lane, k, word int) int {
	return k*s.rowStride + int(s.bases[0][lane%vector.Lanes]) + word*s.wordStride
}

// locate is the opposite of cell, if a lane's words are together.
func (s *store) locate(cell uint32) (lane, k, word int) {
	size := uint32(len(s.row))
	return int(cell / size % vector.Lanes), int(cell / size / vector.Lanes), int(cell % size)
}

// setEntry spells an entry of an agent in word w, from the lowest bit on, into the sets of a lane's row k.
func (s *store) setEntry(lane, k, w int, agent uint32, entry int) {
	for at, word := s.cell(lane, k, w), 0; word < s.entryWords; at, word, entry = at+s.words*s.wordStride, word+s.words, entry>>1 {
		s.cells[at] = s.cells[at]&^agent | agent&-uint32(entry&1)
	}
}

// selectRow makes row k the one that all lanes load and save.
func (s *store) selectRow(k int) {
	for field := range s.offsets {
		for lane, base := range &s.bases[0] {
			s.offsets[field][lane] = base + uint32(k*s.rowStride)
		}
	}
}

func (s *store) load() {
	if s.inQuads {
		s.gather.Run(*s.block)
		return
	}
	for i := range s.row {
		word, cells := &s.row[i], s.cells[i*s.wordStride:]
		for lane, offset := range s.offsets[0][:s.block.Lanes] {
			word[lane] = cells[offset]
		}
		for f := 1; f < len(s.fields); f++ {
			field := s.fields[f]
			for lane, offset := range s.offsets[f][:s.block.Lanes] {
				word[lane] ^= (word[lane] ^ cells[offset]) & field
			}
		}
	}
}

func (s *store) save() {
	if s.inQuads {
		s.scatter.Run(*s.block)
		return
	}
	for i := range s.row {
		word, cells := &s.row[i], s.cells[i*s.wordStride:]
		if s.fields == nil {
			for lane, offset := range s.offsets[0][:s.block.Lanes] {
				cells[offset] = word[lane]
			}
		}
		for f, field := range s.fields {
			for lane, offset := range s.offsets[f][:s.block.Lanes] {
				cells[offset] ^= (cells[offset] ^ word[lane]) & field
			}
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
