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
// Rows of the same cell are added up. No trial number counts twice, whatever its random stream: a row
// whose trials others have too is left out, and any other overlap is refused. The order of the files
// does not matter, and only one is open at a time. The output may be one of them. Otherwise an
// existing output is replaced only if none of its trials would be lost.
func Merge(ctx context.Context, paths []string, options Options) ([]Row, error) {
	if len(paths) == 0 || options.Path == "" {
		return nil, refuse("merging needs files to read and a file to write")
	}
	if _, err := Where([]Row(nil), Columns(), options.Where...); err != nil {
		return nil, err
	}
	out, err := openOutput(ctx, &options)
	if err != nil {
		return nil, err
	}
	defer out.Close()
	m := &merger{options: &options, places: map[batch.Point]int{}, contested: map[int]bool{}, repeated: map[int]bool{}, seed: maphash.MakeSeed()}
	for _, path := range paths {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if err := m.add(path); err != nil {
			return nil, err
		}
	}
	if err := m.settleOverlaps(ctx); err != nil {
		return nil, err
	}
	file := m.file()
	if err := m.keepWanted(file); err != nil {
		return nil, err
	}
	if err := m.checkNothingLost(); err != nil {
		return nil, err
	}
	m.warn(file)
	return file.Rows, out.save(file.metadata(), refsOf(file.Rows))
}

type merger struct {
	options *Options
	inputs  []*mergeInput // added so far
	header  File          // the result, but for its rows

	rows   []Row // in order of appearance
	places map[batch.Point]int
	parts  [][]uint64 // by row: the hashes of the tallies that went into it
	seed   maphash.Seed
	orders [][]int // the distinct sequences of rows that files had

	contested  map[int]bool // rows that settleOverlaps has to add up again
	repeated   map[int]bool // rows that have a duplicate
	duplicates int
}

// mergeInput is what is remembered of a file.
type mergeInput struct {
	path              string
	shards            []batch.Shard
	finished, foreign bool

	outdone, counts bool // a row of it was left out for larger ones; a row of it is needed
}

// superseded reports whether other files have taken the place of this one, so its gaps do not matter.
func (i *mergeInput) superseded() bool { return i.outdone && !i.counts }

// isNews is false for the rows that shards repeat by design.
func isNews(tally *batch.Tally) bool { return tally.Trials() > 0 && !tally.GaveUp() }

func (m *merger) add(path string) error {
	file, err := Read(path)
	if err != nil {
		return err
	}
	m.addHeader(file)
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
			m.addTally(place, row.tally)
			m.parts[place] = append(m.parts[place], hash)
		case isNews(row.tally):
			m.duplicates, m.repeated[place] = m.duplicates+1, true
		}
		order[r] = place
	}
	if !slices.ContainsFunc(m.orders, func(known []int) bool { return slices.Equal(known, order) }) {
		m.orders = append(m.orders, order)
	}
	m.inputs = append(m.inputs, &mergeInput{path: path, shards: file.Shards, finished: file.Finished, foreign: file.foreign})
	return nil
}

func (m *merger) addTally(place int, tally *batch.Tally) {
	if sum, err := m.rows[place].tally.Merge(tally); err == nil && !sum.GaveUp() {
		m.rows[place].tally = sum
	} else {
		m.contested[place] = true
	}
}

func (m *merger) addHeader(file *File) {
	h := &m.header
	if len(m.inputs) == 0 {
		*h = File{CPU: file.CPU, ISA: file.ISA}
	}
	h.Stream, h.findings = max(h.Stream, file.Stream), h.findings.with(file.findings)
	if file.CPU != h.CPU {
		h.CPU = "mixed"
	}
	if file.ISA != h.ISA {
		h.ISA = "mixed"
	}
}

// unfinished lists the files whose runs left work undone.
func (m *merger) unfinished() (paths []string) {
	for _, input := range m.inputs {
		if !input.finished && !input.superseded() {
			paths = append(paths, input.path)
		}
	}
	return paths
}

// partialSplits lists the shards that were merged without all of their fellows.
func (m *merger) partialSplits() []batch.Shard {
	var all []batch.Shard
	matters := make(map[int]bool) // by the number of parts
	for _, input := range m.inputs {
		for _, shard := range input.shards {
			all, matters[shard.Count] = append(all, shard), matters[shard.Count] || !input.superseded()
		}
	}
	return slices.DeleteFunc(withoutWholes(all), func(s batch.Shard) bool { return !matters[s.Count] })
}

func (m *merger) file() *File {
	file := m.header
	file.Shards, file.Finished = m.partialSplits(), len(m.unfinished()) == 0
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

// keepWanted drops the rows that do not meet the conditions, unless the output holds one of them.
func (m *merger) keepWanted(file *File) (err error) {
	all := file.Rows
	if file.Rows, err = Where(all, Columns(), m.options.Where...); err != nil || len(file.Rows) == len(all) {
		return err
	}
	old, err := ReadOutput(*m.options)
	if old == nil {
		return err
	}
	kept := make(map[batch.Point]bool, len(file.Rows))
	for _, row := range file.Rows {
		kept[row.Point] = true
	}
	for _, row := range old.Rows {
		if _, merged := m.places[row.Point]; merged && !kept[row.Point] {
			return refuse("%s holds a row that --where leaves out (%v); %s", m.options.Path, row.Point, overwriteHint)
		}
	}
	return nil
}

// checkNothingLost lets a merge be repeated after its shards were topped up or completed, but
// keeps it from replacing other results.
func (m *merger) checkNothingLost() error {
	path := m.options.Path
	if info, err := os.Stat(path); err == nil && slices.ContainsFunc(m.inputs, func(input *mergeInput) bool {
		other, err := os.Stat(input.path)
		return err == nil && !input.foreign && os.SameFile(info, other)
	}) {
		return nil
	}
	old, err := ReadOutput(*m.options)
	if old == nil {
		return err
	}
	for _, row := range old.Rows {
		if place, ok := m.places[row.Point]; !ok || !m.rows[place].tally.Covers(row.tally) {
			return refuse("%s holds trials that the files being merged do not (%v); merge it in too, %s", path, row.Point, overwriteHint)
		}
	}
	return nil
}
