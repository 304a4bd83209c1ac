package report

import (
	"fmt"

	"github.com/hpsim/hpsim/batch"
)

// cellNotes collects notes of one kind, and sums up all but the first few.
type cellNotes struct {
	options *Options
	rest    string // formats the number of notes left out
	first   []string
	count   int
}

const maxCellNotes = 3

func (n *cellNotes) add(format string, args ...any) {
	if n.count++; n.count <= maxCellNotes+1 {
		n.first = append(n.first, fmt.Sprintf(format, args...))
	}
}

func (n *cellNotes) flush() {
	if n.count > len(n.first) {
		n.first[maxCellNotes] = fmt.Sprintf(n.rest, n.count-maxCellNotes)
	}
	for _, note := range n.first {
		n.options.note(note)
	}
}

// unsettledNotes warn of the cells whose rows leave out trials that did not converge.
type unsettledNotes struct{ gaveUp, cutOff cellNotes }

func newUnsettledNotes(options *Options) *unsettledNotes {
	return &unsettledNotes{
		gaveUp: cellNotes{options: options, rest: "warning: gave up on %d more cells"},
		cutOff: cellNotes{options: options, rest: "warning: %d more cells have trials that were cut off"},
	}
}

func (n *unsettledNotes) add(point *batch.Point, tally *batch.Tally) {
	trials := tally.Trials()
	if tally.GaveUp() {
		n.gaveUp.add("warning: gave up, because the first %d trials were all cut off at max-steps: this setting may never converge (%v)", trials, point)
	} else if lost := trials - tally.Measured(); lost > 0 {
		n.cutOff.add("warning: %d of %s cut off at max-steps and left out of all means and quantiles (%v)", lost, counted(trials, "trial"), point)
	}
}

func (n *unsettledNotes) flush() {
	n.gaveUp.flush()
	n.cutOff.flush()
}

func counted[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
