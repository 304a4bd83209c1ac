package report

import (
	"context"
	"hash/maphash"
	"os"
	"slices"

	"github.com/hpsim/hpsim/batch"
)

// Merge combines results files exactly into the one at options.Path, and returns its rows.
//
// Rows of the same cell are added up. An exact duplicate counts once, and any other overlap is
// refused. The order of the files does not matter, and only one is open at a time. The output may
// be one of them. Otherwise an existing output is replaced only if none of its trials would be lost.
func Merge(ctx context.Context, paths []string, options Options) ([]Row, error) {
	if len(paths) == 0 || options.Path == "" {
		return nil, refuse("merging needs files to read and a file to write")
	}
	out, err := openOutput(options.Path, options.note)
	if err != nil {
		return nil, err
	}
	defer out.close()
	m := &merger{options: &options, places: map[batch.Point]int{}, seed: maphash.MakeSeed()}
	for _, path := range paths {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if err := m.add(path); err != nil {
			return nil, err
		}
	}
	file := m.file()
	if err := m.checkNothingLost(); err != nil {
		return nil, err
	}
	m.warn(file)
	return file.Rows, out.save(file.metadata(), refsOf(file.Rows))
}

type merger struct {
	options *Options
	paths   []string // added so far
	header  File     // the result, but for its rows

	rows   []Row // in order of appearance
	places map[batch.Point]int
	parts  [][]uint64 // by row: the hashes of the tallies that went into it
	seed   maphash.Seed
	orders [][]int // the distinct sequences of rows that files had

	duplicates int
	unfinished []string
}

func (m *merger) add(path string) error {
	file, err := Read(path)
	if err != nil {
		return err
	}
	if err := m.addHeader(path, file); err != nil {
		return err
	}
	order := make([]int, len(file.Rows))
	var encoded []byte
	for r, row := range file.Rows {
		encoded = row.tally.Encode(encoded[:0])
		hash := maphash.Bytes(m.seed, encoded)
		place, seen := m.places[row.Point]
		switch {
		case !seen:
			place = len(m.rows)
			m.places[row.Point], m.rows, m.parts = place, append(m.rows, row), append(m.parts, []uint64{hash})
		case !slices.Contains(m.parts[place], hash):
			if m.rows[place].tally, err = m.rows[place].tally.Merge(row.tally); err != nil {
				return refuse("%s and %s overlap: both have some of the same trials of %v; leave out the one with fewer",
					m.findOverlap(row), path, row.Point)
			}
			m.parts[place] = append(m.parts[place], hash)
		case row.tally.Trials() > 0 && !row.tally.GaveUp(): // shards repeat those by design
			m.duplicates++
		}
		order[r] = place
	}
	if !slices.ContainsFunc(m.orders, func(known []int) bool { return slices.Equal(known, order) }) {
		m.orders = append(m.orders, order)
	}
	m.paths = append(m.paths, path)
	return nil
}

func (m *merger) addHeader(path string, file *File) error {
	h := &m.header
	if len(m.paths) == 0 {
		*h = File{Stream: file.Stream, CPU: file.CPU, ISA: file.ISA}
	}
	if file.Stream != h.Stream {
		return refuse("%s holds trials of random stream version %d and %s of version %d, which cannot be mixed",
			m.paths[0], h.Stream, path, file.Stream)
	}
	if file.CPU != h.CPU {
		h.CPU = "mixed"
	}
	if file.ISA != h.ISA {
		h.ISA = "mixed"
	}
	if !file.Finished {
		m.unfinished = append(m.unfinished, path)
	}
	h.Shards = append(h.Shards, file.Shards...)
	return nil
}

// findOverlap reads the earlier files again, which spares every other merge remembering them.
func (m *merger) findOverlap(row Row) string {
	for _, path := range m.paths {
		file, err := Read(path)
		if err != nil {
			continue
		}
		if r := slices.IndexFunc(file.Rows, func(other Row) bool { return other.Point == row.Point }); r >= 0 {
			if _, err := file.Rows[r].tally.Merge(row.tally); err != nil {
				return path
			}
		}
	}
	return "an earlier file"
}

func (m *merger) file() *File {
	file := m.header
	file.Shards, file.Finished = withoutWholes(file.Shards), len(m.unfinished) == 0
	file.Version, file.Command = Version(), m.options.Command
	placed := make([]bool, len(m.rows))
	for _, order := range m.sweepOrders() {
		for _, place := range order {
			if !placed[place] {
				placed[place], file.Rows = true, append(file.Rows, m.rows[place])
			}
		}
	}
	return &file
}

// checkNothingLost lets a merge be repeated after its shards were topped up or completed, but
// keeps it from replacing other results.
func (m *merger) checkNothingLost() error {
	path := m.options.Path
	if info, err := os.Stat(path); err == nil && slices.ContainsFunc(m.paths, func(input string) bool {
		other, err := os.Stat(input)
		return err == nil && os.SameFile(info, other)
	}) {
		return nil
	}
	old, err := readOutput(m.options)
	if old == nil {
		return err
	}
	for _, row := range old.Rows {
		if place, ok := m.places[row.Point]; !ok || old.Stream != m.header.Stream || !m.rows[place].tally.Covers(row.tally) {
			return refuse("%s holds trials that the files being merged do not (%v); merge it in too, %s", path, row.Point, overwriteHint)
		}
	}
	return nil
}

func (m *merger) warn(file *File) {
	if m.duplicates > 0 {
		m.options.notef("%s found in more than one file, and counted once", counted(m.duplicates, "duplicate row"))
	}
	unfinished := cellNotes{options: m.options, rest: "warning: %d more files are from runs that did not finish"}
	for _, path := range m.unfinished {
		unfinished.add("warning: %s is from a run that did not finish", path)
	}
	unfinished.flush()
	unsettled := newUnsettledNotes(m.options)
	for r := range file.Rows {
		unsettled.add(&file.Rows[r].Point, file.Rows[r].tally)
	}
	unsettled.flush()
	for _, split := range bySplit(slices.Clone(file.Shards)) {
		m.options.notef("warning: missing %s, so rows have fewer trials than were asked for", describeMissing(split))
	}
	if len(file.Shards) > 0 || !file.Finished {
		return
	}
	gaps := cellNotes{options: m.options, rest: "warning: %d more rows have missing trials"}
	for r := range file.Rows {
		if row := &file.Rows[r]; row.tally.Missing() > 0 {
			gaps.add("warning: %s missing, as if a shard had run fewer than the others (%v)", counted(row.tally.Missing(), "trial"), &row.Point)
		}
	}
	gaps.flush()
}
