package plot

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/internal/chart"
	"github.com/hpsim/hpsim/report/internal/estimate"
)

// measurePlot draws results against a column.
type measurePlot struct {
	x          report.Column
	ys         []report.Column
	categories []any // the values of an x that is text
}

func (o *Options) measures(cells []*cell) (*chart.Figure, error) {
	m := new(measurePlot)
	if err := m.findColumns(o, cells); err != nil {
		return nil, err
	}
	cells, err := m.drawable(o, cells)
	if err != nil {
		return nil, err
	}
	xAxis := chart.Axis{Label: cmp.Or(o.XLabel, axisTitle(m.x.Name)), Whole: m.x.Type == report.Int}
	if m.x.Type == report.Text {
		if m.categories = distinct(cells, parameterIndex(m.x.Name)); len(m.categories) > mostCategories {
			return nil, fmt.Errorf("%s has more than %d values: pick some with --where", m.x.Name, mostCategories)
		}
		for _, value := range m.categories {
			xAxis.Categories = append(xAxis.Categories, spell(value))
		}
	}
	a, err := o.arrange(cells, parameterIndex(m.x.Name))
	if err != nil {
		return nil, err
	}
	title, legend := describeColumns(m.ys)
	yAxis := chart.Axis{Label: cmp.Or(o.YLabel, title)}
	yAxis.Whole = !slices.ContainsFunc(m.ys, func(y report.Column) bool { return y.Type != report.Int })
	figure := &chart.Figure{Title: a.title, Shared: true}
	styles := a.styles()
	for i, g := range a.panels {
		panel := chart.Panel{Title: a.panelTitle(i), X: xAxis, Y: yAxis}
		for _, line := range g.lines {
			panel.Series = append(panel.Series, m.series(line, styles[line], legend)...)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	if theory := m.theory(); theory >= 0 {
		figure.Notes = []string{"Markers: " + axisTitle(m.ys[1-theory].Name) + ". Lines: " + legend[theory] + "."}
	}
	o.explainCutOffs(figure)
	return figure, o.chooseScales(figure, m)
}

// findColumns reads the options, or picks the one parameter that varies and the main measure.
func (m *measurePlot) findColumns(o *Options, cells []*cell) (err error) {
	x, ys := o.X, o.Y
	if x == "" {
		if x, err = onlyVarying(cells); err != nil {
			return err
		}
	}
	if len(ys) == 0 {
		ys = []string{"throughput"}
		if slices.ContainsFunc(cells, func(c *cell) bool { return c.Value("converged") != nil }) {
			ys = []string{"steps"}
		}
	}
	if m.x, err = findColumn("--x", x, func(c report.Column) bool { return isParameter(c) || isResult(c) }); err != nil {
		return err
	}
	m.ys, err = findColumns("--y", ys, isResult)
	return err
}

// onlyVarying is the parameter that tells all cells apart, such as agents where the rest follow.
func onlyVarying(cells []*cell) (string, error) {
	var varying []string
	for p, parameter := range parameters() {
		switch n := len(distinct(cells, p)); {
		case n == len(cells) && (n > 1 || parameter.Column == "agents"):
			return parameter.Column, nil
		case n > 1:
			varying = append(varying, parameter.Column)
		}
	}
	return "", fmt.Errorf("say with --x what belongs on the x axis; these vary: %s", strings.Join(varying, ", "))
}

// drawable drops the cells that have no value to show, unless that is for want of convergence.
func (m *measurePlot) drawable(o *Options, cells []*cell) ([]*cell, error) {
	hasValue := func(column string) bool {
		return slices.ContainsFunc(cells, func(c *cell) bool { return c.Value(column) != nil })
	}
	if !hasValue(m.x.Name) {
		return nil, fmt.Errorf("--x: %s is null in every row", m.x.Name)
	}
	for _, y := range m.ys {
		if !hasValue(y.Name) && !slices.ContainsFunc(cells, func(c *cell) bool { return lost(c, y.Name) }) {
			var others []string
			for _, c := range report.Columns() {
				if isResult(c) && hasValue(c.Name) {
					others = append(others, shortName(c.Name))
				}
			}
			return nil, fmt.Errorf("--y: %s is null in every row; these have values: %s", shortName(y.Name), strings.Join(others, ", "))
		}
	}
	kept := filter(cells, func(c *cell) bool {
		return (m.x.Parameter || c.Value(m.x.Name) != nil) &&
			slices.ContainsFunc(m.ys, func(y report.Column) bool { return c.Value(y.Name) != nil || lost(c, y.Name) })
	})
	if !slices.ContainsFunc(kept, func(c *cell) bool { return c.Value(m.x.Name) != nil }) {
		return nil, errors.New("no row has a value for both --x and --y")
	}
	if len(kept) < len(cells) {
		o.notef("%d of %d rows have no value to draw, and are left out", len(cells)-len(kept), len(cells))
	}
	return kept, nil
}

// lost reports whether the column would have a value had any trial converged.
func lost(c *cell, column string) bool {
	applies := strings.HasPrefix(column, "steps_") || column == "jain_mean" || column == "jain_sd" || column == "jain_ci95" ||
		column == "jain_pooled" && c.Value("scenario") == "static" ||
		(strings.HasPrefix(column, "share_") || strings.HasPrefix(column, "group_")) && c.Value("scenario") == "join"
	return applies && c.Value("converged") == int64(0)
}

// theory is the index of the y that predicts the one other y, or -1. It is drawn as a curve through
// that one's markers.
func (m *measurePlot) theory() int {
	if len(m.ys) != 2 || m.categories != nil || !m.x.Parameter {
		return -1
	}
	return slices.IndexFunc(m.ys, func(y report.Column) bool { return strings.HasSuffix(y.Name, "_theory") })
}

// series draws a line once for each y.
func (m *measurePlot) series(line *group, style int, legend []string) (list []chart.Series) {
	for i, y := range m.ys {
		s := chart.Series{Label: joinSettings([]string{line.label, legend[i]}), Style: style*len(m.ys) + i}
		var level *chart.Point
		for _, c := range line.cells {
			if point := m.point(c, y.Name); math.IsNaN(point.X) {
				level = &point
			} else {
				s.Points = append(s.Points, point)
			}
		}
		slices.SortFunc(s.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
		switch theory := m.theory(); {
		case m.categories != nil || !m.x.Parameter:
			s.Kind = chart.Markers
		case theory == i:
			s.Kind, s.Style, s.Label = chart.Curve, style, ""
		case theory >= 0:
			s.Kind, s.Style, s.Label = chart.OnCurve, style, line.label
		}
		if slices.ContainsFunc(s.Points, shows) {
			list = append(list, s)
		}
		if level != nil && shows(*level) { // x has no effect on this cell, so it holds for every x
			label := cmp.Or(s.Label, "any "+m.x.Name)
			list = append(list, chart.Series{Label: label, Kind: chart.Level, Style: s.Style, Points: []chart.Point{*level}})
		}
	}
	return list
}

func shows(p chart.Point) bool { return p.Cross || !math.IsNaN(p.Y) }

func (m *measurePlot) point(c *cell, y string) chart.Point {
	e := estimate.Of(c, y)
	point := chart.Point{X: estimate.Number(c, m.x.Name), Y: e.Value, Cross: lost(c, y)}
	if i := slices.Index(m.categories, c.Value(m.x.Name)); i >= 0 {
		point.X = float64(i)
	}
	if e.Low < e.High {
		point.Low, point.High = e.Low, e.High
	}
	point.Hollow = !math.IsNaN(point.Y) && cutOff(c) > 0 && needsConvergence(y)
	return point
}

func eachPoint(figure *chart.Figure, visit func(chart.Point)) {
	for _, panel := range figure.Panels {
		for _, series := range panel.Series {
			for _, point := range series.Points {
				visit(point)
			}
		}
	}
}

func (o *Options) explainCutOffs(figure *chart.Figure) {
	var hollow, cross bool
	eachPoint(figure, func(p chart.Point) { hollow, cross = hollow || p.Hollow, cross || p.Cross })
	if hollow {
		figure.Notes = append(figure.Notes, "Hollow marker: some trials did not converge, and the value covers only the rest.")
		o.notef("warning: some trials did not converge; hollow markers show the values that leave them out")
	}
	if cross {
		figure.Notes = append(figure.Notes, "× at the top: no trial converged.")
		o.notef("warning: some cells have no trial that converged; crosses show where")
	}
}
