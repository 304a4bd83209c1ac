// Package plot draws results as figures: a measure against a parameter or over time, with its 95%
// intervals, or the distribution of steps. docs/plots.md describes how rows become lines.
package plot

import (
	"errors"
	"fmt"

	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/internal/chart"
)

// Options say what to draw. They mirror the flags of hpsim plot, and the zero value of each picks
// what suits the rows. Columns may be named in any letter case, and a measure stands for its mean.
type Options struct {
	X    string // a column, or "slot" for each row's course
	Y    []string
	Hist bool // the distribution of steps, in place of X and Y

	Where []string // conditions that rows must meet, such as "agents>=16" or "backoff=constant,linear", or windows: "slot<500"
	By    []string // parameters that get a line for each value
	Panel []string // parameters that get a panel for each value

	LogX, LogY *bool

	Title          *string // by default the settings that all lines share
	XLabel, YLabel string
	Width, Height  float64 // in inches: of the figure, and of one row of panels

	Note func(string) // receives what a user should know; warnings start with "warning: "
}

// Limits past which a figure could not be read.
const (
	mostLines      = 100 // in one panel
	mostPanels     = 24
	mostCategories = 50
	leastInches    = 1.5
	mostInches     = 50
)

// Draw returns a figure of the rows in the format "svg", "png" or "pdf".
// Errors lie in the options or the rows.
func Draw[R report.Record](rows []R, format string, options Options) ([]byte, error) {
	records := make([]report.Record, len(rows))
	for i, row := range rows {
		records[i] = row
	}
	figure, err := options.figure(records)
	if err != nil {
		return nil, err
	}
	return figure.Encode(format)
}

func (o *Options) figure(records []report.Record) (*chart.Figure, error) {
	for _, inches := range []float64{o.Width, o.Height} {
		if fits := inches >= leastInches && inches <= mostInches; inches != 0 && !fits {
			return nil, fmt.Errorf("width and height are in inches, from %v to %v, so %v is not possible", leastInches, mostInches, inches)
		}
	}
	if len(records) == 0 {
		return nil, errors.New("there are no rows to draw")
	}
	onRows, onSlot := o.conditions()
	records, err := report.Where(records, report.Columns(), onRows...)
	if err != nil {
		return nil, err
	}
	cells, draw := readCells(records), o.measures
	switch {
	case !o.Hist && o.wantsCourses(cells):
		draw = o.courses
	case len(onSlot) > 0:
		return nil, errors.New("--where: a condition on slot picks windows, so it needs --x slot")
	case o.Hist:
		draw = o.distribution
	}
	figure, err := draw(cells)
	if err != nil {
		return nil, err
	}
	if o.Title != nil {
		figure.Title = *o.Title
	}
	figure.Width, figure.Height = o.Width, o.Height
	return figure, nil
}

func (o *Options) notef(format string, args ...any) {
	if o.Note != nil {
		o.Note(fmt.Sprintf(format, args...))
	}
}
