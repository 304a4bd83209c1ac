package trace

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/kernel/reference"
	"github.com/hpsim/hpsim/report"
)

var columns = [...]string{
	"slot", "signal", "agent", "restarted", "seen", "action", "channel", "busy", "misinformed", "change", "unsettled",
}

// rowWriter prints a trial as CSV or JSON, with a row for each agent in each slot. Its values are
// numbers, booleans and fixed words, so none needs escaping.
type rowWriter struct {
	out       *bufio.Writer
	json      bool
	hasTables bool
	rows      int64
}

func newRowWriter(out *bufio.Writer, format report.Format, algorithm kernel.Algorithm) *rowWriter {
	t := &rowWriter{out: out, json: format == report.JSON, hasTables: algorithm.Takes("backoff")}
	if t.json {
		fmt.Fprint(out, "[")
	} else {
		fmt.Fprint(out, strings.Join(columns[:], ",")+"\n")
	}
	return t
}

func (t *rowWriter) event(event reference.Event) {
	for agent, move := range event.Moves {
		action, change := "monitor", "move-in"
		if move.Transmits {
			action, change = "transmit", "back-off"
		} else if !t.hasTables {
			action = "quiet"
		}
		t.print([...]string{
			strconv.FormatInt(event.Slot, 10),
			t.nullUnless(t.hasTables, strconv.Itoa(event.Signal)),
			strconv.Itoa(agent + 1),
			t.nullUnless(t.hasTables, strconv.FormatBool(move.Restarted)),
			t.nullUnless(t.hasTables, strconv.Itoa(move.Signal)),
			t.word(action),
			t.nullUnless(move.Channel > 0, strconv.Itoa(move.Channel)),
			t.nullUnless(move.Channel > 0, strconv.FormatBool(move.Busy)),
			t.nullUnless(t.hasTables, strconv.FormatBool(move.Misinformed)),
			t.nullUnless(move.Changed, t.word(change)),
			t.nullUnless(t.hasTables, strconv.Itoa(event.Unsettled)),
		})
	}
}

func (t *rowWriter) finish(reference.Event, *kernel.Outcomes) {
	if t.json {
		fmt.Fprint(t.out, "\n]\n")
	}
}

func (t *rowWriter) print(values [len(columns)]string) {
	if !t.json {
		fmt.Fprint(t.out, strings.Join(values[:], ",")+"\n")
		return
	}
	if t.rows++; t.rows > 1 {
		fmt.Fprint(t.out, ",")
	}
	for i, column := range columns {
		values[i] = t.word(column) + ":" + values[i]
	}
	fmt.Fprint(t.out, "\n{"+strings.Join(values[:], ",")+"}")
}

func (t *rowWriter) word(text string) string {
	if t.json {
		return `"` + text + `"`
	}
	return text
}

func (t *rowWriter) nullUnless(applies bool, value string) string {
	switch {
	case applies:
		return value
	case t.json:
		return "null"
	}
	return ""
}
