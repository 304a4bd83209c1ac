package report

import (
	"slices"
	"strings"
)

// warn says what the merged file lacks, and what was done to its rows.
func (m *merger) warn(file *File) {
	if m.duplicates > 0 {
		m.options.notef("%s found in more than one file, and counted once", counted(m.duplicates, "duplicate row"))
	}
	mixed := 0
	for _, row := range file.Rows {
		if strings.Contains(row.tally.Stream(), "+") {
			mixed++
		}
	}
	if mixed > 0 {
		m.options.notef("trials of different random stream versions, which have the same distribution, are added up in %s: column stream records it", counted(mixed, "row"))
	}
	unfinished := cellNotes{options: m.options, rest: "warning: %d more files are from runs that did not finish"}
	for _, path := range m.unfinished() {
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
