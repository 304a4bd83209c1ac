package report

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/kernel"
)

// A finding is how a search ended. A row cannot tell which question it has won, so files keep these
// in their metadata.
type finding struct {
	Winner  string   `json:"winner,omitempty"`  // as its flag takes it
	Failure string   `json:"failure,omitempty"` // why there is none
	Trials  int64    `json:"trials,omitempty"`  // of its row, unless the cell says
	Remarks []string `json:"remarks,omitempty"`

	Compared    int64    `json:"compared,omitempty"` // the trials of the row for which
	Comparisons []string `json:"comparisons,omitempty"`
}

// findings are by task.key.
type findings map[string]finding

// key stands for all that the search depends on.
func (t *task) key() string {
	text := fmt.Sprintln(t.vary, t.low, t.high, t.goal, t.sign, t.budget, t.defaults)
	for i, c := range t.conditions {
		text += fmt.Sprintln(c.Column.Name, c.Operator, t.bounds[i])
	}
	return fmt.Sprintf("%.12x", sha256.Sum256([]byte(text)))
}

func (f findings) encode() string {
	text, _ := json.Marshal(f) // of strings and whole numbers
	return string(text)
}

// decodeFindings gives none for text that it cannot read, which costs only the searches.
func decodeFindings(text string) (f findings) {
	if json.Unmarshal([]byte(text), &f) != nil {
		return nil
	}
	return f
}

// with adds others. Which of two for one search stays does not depend on their order.
func (f findings) with(others findings) findings {
	if f == nil {
		return maps.Clone(others)
	}
	for key, other := range others {
		if own, ok := f[key]; !ok || fmt.Sprint(other) < fmt.Sprint(own) {
			f[key] = other
		}
	}
	return f
}

// tuneFile is the rows and findings of a Tune, with those that its file had.
type tuneFile struct {
	File
	out     *output // nil without a file
	places  map[batch.Point]int
	changed bool
	saved   time.Time
}

func newTuneFile(out *output, options *Options) (*tuneFile, error) {
	f := &tuneFile{out: out, places: map[batch.Point]int{}, saved: time.Now()}
	earlier, err := ReadOutput(*options)
	if earlier != nil {
		f.File = *earlier
	}
	for r, row := range f.Rows {
		if had := f.tally(row.Point); had == nil || row.tally.Trials() > had.Trials() { // as in plan.match
			f.places[row.Point] = r
		}
	}
	f.findings = findings{}.with(f.findings)
	f.Stream, f.Version, f.Command, f.CPU = max(f.Stream, kernel.StreamVersion), Version(), options.Command, kernel.CPUName()
	f.ISA, _ = options.ISA.Resolve() // a job has accepted it
	return f, err
}

// tally is nil for a point without a row.
func (f *tuneFile) tally(point batch.Point) *batch.Tally {
	if place, ok := f.places[point]; ok {
		return f.Rows[place].tally
	}
	return nil
}

func (f *tuneFile) keepRow(row Row) {
	if row.tally == nil || row.tally == f.tally(row.Point) {
		return
	}
	if place, ok := f.places[row.Point]; ok {
		f.Rows[place] = row
	} else {
		f.places[row.Point], f.Rows = len(f.Rows), append(f.Rows, row)
	}
	f.changed = true
}

func (f *tuneFile) keepFinding(key string, found finding) { f.findings[key], f.changed = found, true }

// checkpoint saves as often as Run does.
func (f *tuneFile) checkpoint() error {
	if f.out == nil || time.Since(f.saved) < max(checkpointInterval, checkpointRatio*f.out.cost) {
		return nil
	}
	return f.save(false)
}

// save writes the file, unless it would say nothing new.
func (f *tuneFile) save(finished bool) error {
	if f.out == nil || !f.changed && (f.Finished || !finished) {
		return nil
	}
	f.Finished = finished
	err := f.out.save(f.metadata(), refsOf(slices.Clone(f.Rows)))
	f.changed, f.saved = err != nil, time.Now()
	return err
}
