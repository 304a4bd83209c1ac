package report

import (
	"fmt"
	"strconv"

	"github.com/hpsim/hpsim/kernel"
)

// announce says what is being resumed.
func (p *plan) announce() {
	if p.earlier == nil {
		return
	}
	var trials int64
	inherited, current := 0, strconv.Itoa(kernel.StreamVersion)
	surplus := cellNotes{options: p.options, rest: "%d more rows keep more trials than were asked for"}
	for i, tally := range p.had {
		if tally == nil {
			continue
		}
		trials += tally.Trials()
		if stream := tally.Stream(); stream != "" && stream != current {
			inherited++
		}
		if cell := &p.cells[i]; tally.Trials()+tally.Missing() > cell.Trials {
			surplus.add("keeping the %d trials already there, which go beyond the %d asked for (%v)", tally.Trials(), cell.Trials, &cell.Point)
		}
	}
	message := fmt.Sprintf("resuming %s: it has %s in %d of %s", p.options.Path, counted(trials, "trial"), p.found, counted(len(p.cells), "cell"))
	if others := len(p.replaced) - p.found; others > 0 {
		message += ", and keeps " + counted(others, "other row")
	}
	p.options.note(message)
	if p.twins > 0 {
		p.options.notef("%s of a cell that has another but for rounding: the one with the most trials goes on, and merge drops the rest", counted(p.twins, "row"))
	}
	if inherited > 0 {
		p.options.notef("keeping the trials of another random stream version in %s; any that are missing come from version %s, "+
			"which has the same distribution, and column stream records it", counted(inherited, "cell"), current)
	}
	surplus.flush()
}

// warn points out the cells whose rows do not answer the question as it was asked.
func (p *plan) warn() {
	unsettled := newUnsettledNotes(p.options)
	vague := cellNotes{options: p.options, rest: "warning: %d more cells did not reach their precision"}
	for i, tally := range p.job.Tallies() {
		cell, trials := &p.cells[i], tally.Trials()
		unsettled.add(&cell.Point, tally)
		if cell.Precision > 0 && !tally.Within(cell.Precision) {
			vague.add("warning: precision %.6g%% not reached within %s (%v)", 100*cell.Precision, counted(trials, "trial"), &cell.Point)
		}
	}
	unsettled.flush()
	vague.flush()
}
