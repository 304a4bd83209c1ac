package report

import "fmt"

// announce says what is being resumed.
func (p *plan) announce() {
	if p.earlier == nil {
		return
	}
	var trials int64
	surplus := cellNotes{options: p.options, rest: "%d more rows keep more trials than were asked for"}
	for i, tally := range p.had {
		if tally == nil {
			continue
		}
		trials += tally.Trials()
		if cell := &p.cells[i]; tally.Trials()+tally.Missing() > cell.Trials {
			surplus.add("keeping the %d trials already there, which go beyond the %d asked for (%v)", tally.Trials(), cell.Trials, &cell.Point)
		}
	}
	message := fmt.Sprintf("resuming %s: it has %s in %d of %s", p.options.Path, counted(trials, "trial"), p.found, counted(len(p.cells), "cell"))
	if others := len(p.replaced) - p.found; others > 0 {
		message += ", and keeps " + counted(others, "other row")
	}
	p.options.note(message)
	surplus.flush()
}

// warn points out the cells whose rows do not answer the question as it was asked.
func (p *plan) warn() {
	gaveUp := cellNotes{options: p.options, rest: "warning: gave up on %d more cells"}
	cutOff := cellNotes{options: p.options, rest: "warning: %d more cells have trials that were cut off"}
	vague := cellNotes{options: p.options, rest: "warning: %d more cells did not reach their precision"}
	for i, tally := range p.job.Tallies() {
		cell, trials := &p.cells[i], tally.Trials()
		if tally.GaveUp() {
			gaveUp.add("warning: gave up, because the first %d trials were all cut off at max-steps: this setting may never converge (%v)", trials, &cell.Point)
		} else if lost := trials - tally.Measured(); lost > 0 {
			cutOff.add("warning: %d of %s cut off at max-steps and left out of all means and quantiles (%v)", lost, counted(trials, "trial"), &cell.Point)
		}
		if cell.Precision > 0 && !tally.Within(cell.Precision) {
			vague.add("warning: precision %.6g%% not reached within %s (%v)", 100*cell.Precision, counted(trials, "trial"), &cell.Point)
		}
	}
	gaveUp.flush()
	cutOff.flush()
	vague.flush()
}
