package plot

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/report"
)

// group is the cells of a panel or of a line.
type group struct {
	cells []*cell
	picks map[int]string // the value or formula by which it was split off, for each such parameter
	lacks []string       // the parameters that split it off by having no effect on it
	label string
	lines []*group // of a panel
}

// arrangement sorts cells into panels and lines. Parameters are known by their index.
type arrangement struct {
	x      int // or one of the constants below
	by     []int
	apart  bool // groups are unjoined markers, so a cell in several would only be drawn again
	title  string
	panels []*group
}

const (
	resultX = -1 // the x axis is no parameter, and each combination of texts is a cloud of points
	noX     = -2 // each cell is a line
)

// arrange makes a panel for each value of the Panel parameters. In each it makes a line for each
// combination of the other parameters that do not follow from x.
func (o *Options) arrange(cells []*cell, x int) (*arrangement, error) {
	a := &arrangement{x: x}
	panelBy, err := a.findParameters("--panel", o.Panel)
	if err != nil {
		return nil, err
	}
	if a.by, err = a.findParameters("--by", o.By); err != nil {
		return nil, err
	}
	a.panels = []*group{{cells: cells}}
	for _, p := range panelBy {
		if a.panels = a.splitAll(a.panels, p, true, mostPanels); a.panels == nil {
			return nil, fmt.Errorf("--panel gives more than %d panels: pick some with --where", mostPanels)
		}
	}
	a.apart = x == resultX || x >= 0 && isText(x)
	for _, panel := range a.panels {
		panel.lines = []*group{{cells: panel.cells, picks: panel.picks}}
		for _, p := range a.splitOrder() {
			if panel.lines = a.splitAll(panel.lines, p, slices.Contains(a.by, p), mostLines); panel.lines == nil {
				return nil, fmt.Errorf("there would be more than %d lines, as %s varies: pick some with --where", mostLines, parameters()[p].Column)
			}
		}
		panel.lines = withoutRepeats(panel.lines)
	}
	a.label()
	for _, p := range a.splitOrder() {
		if len(a.by) > 0 && !slices.Contains(a.by, p) && !slices.Contains(panelBy, p) && a.splitsBy(p) {
			o.notef("%s varies too, so each of its values has a line; pick one with --where", parameters()[p].Column)
		}
	}
	return a, nil
}

// withoutRepeats drops the copies that arise when cells go into every part of a split, as those with
// a restart rate of 0 do for greedy and polite entry.
func withoutRepeats(groups []*group) (kept []*group) {
	for _, g := range groups {
		if !slices.ContainsFunc(kept, func(k *group) bool { return slices.Equal(k.cells, g.cells) }) {
			kept = append(kept, g)
		}
	}
	return kept
}

func (a *arrangement) findParameters(flag string, typed []string) (indices []int, err error) {
	columns, err := findColumns(flag, typed, isParameter)
	if slices.ContainsFunc(columns, func(c report.Column) bool { return parameterIndex(c.Name) == a.x }) {
		return nil, fmt.Errorf("%s: %s is already on the x axis", flag, parameters()[a.x].Column)
	}
	for _, c := range columns {
		indices = append(indices, parameterIndex(c.Name))
	}
	return indices, err
}

// splitOrder has the texts before the numbers, since a number's formula may differ between them.
func (a *arrangement) splitOrder() []int {
	order := slices.Clone(a.by)
	for _, text := range []bool{true, false} {
		for p := range parameters() {
			if isText(p) == text && p != a.x && !slices.Contains(a.by, p) {
				order = append(order, p)
			}
		}
	}
	return order
}

// splitsBy reports whether the parameter tells any two lines apart.
func (a *arrangement) splitsBy(p int) bool {
	return slices.ContainsFunc(a.lines(), func(line *group) bool { return line.picks[p] != "" })
}

func (a *arrangement) lines() (all []*group) {
	for _, panel := range a.panels {
		all = append(all, panel.lines...)
	}
	return all
}

// splitAll returns nil if there would be more groups than limit.
func (a *arrangement) splitAll(groups []*group, p int, asked bool, limit int) (parts []*group) {
	for _, g := range groups {
		more := a.split(g, p, asked, limit-len(parts))
		if parts = append(parts, more...); more == nil || len(parts) > limit {
			return nil
		}
	}
	return parts
}

// split divides g by a parameter. A cell on which that has no effect belongs to every part, unless
// parts are kept apart: then such cells are a part of their own.
func (a *arrangement) split(g *group, p int, asked bool, limit int) (parts []*group) {
	values := distinct(g.cells, p)
	if len(values) < 2 || !asked && a.follows(g.cells, p) {
		return []*group{g}
	}
	add := func(pick string, belongs func(*cell) bool) {
		part := &group{cells: filter(g.cells, func(c *cell) bool { return c.values[p] == nil && !a.apart || belongs(c) }), picks: map[int]string{p: pick}, lacks: g.lacks}
		maps.Copy(part.picks, g.picks)
		parts = append(parts, part)
	}
	if a.mayFollow(p) && !isText(p) {
		if formulas := fitFormulas(g.cells, p, min(len(values)-1, limit)); len(formulas) > 1 {
			for _, f := range formulas {
				add(f.text, func(c *cell) bool { return f.holds(c, p) })
			}
			if !slices.ContainsFunc(parts, func(part *group) bool { return !a.determines(part.cells, p) }) {
				return parts
			}
			parts = nil
		}
	}
	if len(values) > limit {
		return nil
	}
	for _, value := range values {
		add(spell(value), func(c *cell) bool { return c.values[p] == value })
	}
	if rest := filter(g.cells, func(c *cell) bool { return c.values[p] == nil }); a.apart && len(rest) > 0 {
		parts = append(parts, &group{cells: rest, picks: g.picks, lacks: append(slices.Clip(g.lacks), parameters()[p].Column)})
	}
	return parts
}

// mayFollow reports whether a sweep can give the parameter as an expression in x.
func (a *arrangement) mayFollow(p int) bool {
	return a.x >= 0 && parameters()[a.x].Shorthand != "" && p > a.x
}

// follows reports whether the parameter needs no lines of its own.
func (a *arrangement) follows(cells []*cell, p int) bool {
	switch {
	case a.x == resultX:
		return !isText(p) || allCurves(cells, p)
	case a.x == noX || !a.determines(cells, p):
		return false
	case isText(a.x):
		return true
	case isText(p): // a line never runs from one algorithm or scheme to another
		return false
	}
	// Otherwise x may follow from it, as channels N/2 do from agents.
	return a.mayFollow(p) || len(distinct(cells, p)) == len(distinct(cells, a.x))
}

// allCurves reports whether the values are rules such as tune finds, whose text tells a reader nothing.
func allCurves(cells []*cell, p int) bool {
	return !slices.ContainsFunc(distinct(cells, p), func(v any) bool { return !strings.HasPrefix(spell(v), "curve(") })
}

// determines reports whether the parameter has one value for each value of x.
func (a *arrangement) determines(cells []*cell, p int) bool {
	at := make(map[any]any)
	for _, c := range cells {
		if v, x := c.values[p], c.values[a.x]; v != nil {
			if at[x] != nil && at[x] != v {
				return false
			}
			at[x] = v
		}
	}
	return true
}
