package batch

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/internal/condition"
	"github.com/hpsim/hpsim/internal/grid"
)

// maxUnwanted bounds the time that conditions may take to find a sweep's cells.
const maxUnwanted = 20 * maxCells

// parameterColumns are at the parameters' indices.
var parameterColumns = func() (columns []condition.Column) {
	kinds := map[ParameterType]condition.Kind{IntParameter: condition.Whole, FloatParameter: condition.Real, StringParameter: condition.Text}
	for _, p := range parameters {
		columns = append(columns, condition.Column{Name: p.Column, Kind: kinds[p.Type], Parameter: true, Shorthand: p.Shorthand, Choices: p.Choices})
	}
	return columns
}()

func (s *setting) parseConditions() error {
	for _, text := range s.texts {
		c, err := condition.Parse(text, parameterColumns)
		if lower := strings.ToLower(strings.TrimSpace(text)); err != nil && slices.ContainsFunc(Measures(), func(m string) bool { return strings.HasPrefix(lower, m) }) {
			return fmt.Errorf("%s: cells are left out before they are played, so by their parameters: pick rows by their results with hpsim show --where", grid.Quote(text))
		} else if err != nil {
			return fmt.Errorf("%s: %w", grid.Quote(text), err)
		}
		s.conditions = append(s.conditions, c)
	}
	return nil
}

// A filter is a condition on the cells of one walk.
type filter struct {
	condition.Condition
	setting *setting
	key     int // of the parameter that it is about
	// ready is the first key at which all that it mentions has a value. Testing there spares the
	// later parameters a combination that their expressions may not be made for.
	ready    int
	mattered bool // some cell had a value for it to test
}

// filtersOf returns the filters of a setting, which are made once for each walker.
func (w *walker) filtersOf(given *setting) (own []*filter) {
	for _, f := range w.allFilters {
		if f.setting == given {
			own = append(own, f)
		}
	}
	for _, c := range given.conditions[len(own):] {
		f := &filter{Condition: c, setting: given, key: slices.IndexFunc(parameters, func(p Parameter) bool { return p.Column == c.Column.Name })}
		f.ready = f.key + 1
		for key, p := range parameters {
			if variable := strings.Index("NCK", p.Shorthand); p.Shorthand != "" && c.Uses()&(1<<variable) != 0 {
				f.ready = max(f.ready, key+1)
			}
		}
		own, w.allFilters = append(own, f), append(w.allFilters, f)
	}
	return own
}

// wanted tests the conditions that have just become ready.
func (w *walker) wanted(key int) (bool, error) {
	for _, f := range w.filters {
		if f.ready != key {
			continue
		}
		value := w.valueOf(f.key)
		f.mattered = f.mattered || value != nil
		met, err := f.Meets(value, w.vars)
		if err != nil {
			return false, fmt.Errorf("%s: %s: %w", f.setting, f, err)
		}
		if met {
			continue
		}
		if w.unwanted++; w.unwanted > maxUnwanted {
			return false, fmt.Errorf("%s: %s leaves out more than the limit of %d combinations: narrow the ranges themselves", f.setting, f, maxUnwanted)
		}
		w.lastUnmet = f
		return false, nil
	}
	return true, nil
}

// valueOf is Parameter.Value, but also has a rate that contradicts the cell, so that a condition can leave it out.
func (w *walker) valueOf(key int) any {
	if parameters[key].upsets {
		if x, ok := w.fields[key].(*float64); ok && *x > 0 {
			return *x
		} else if n, ok := w.fields[key].(*int64); ok && *n > 0 {
			return *n
		}
	}
	return parameters[key].Value(w.cell.Point)
}

func (w *walker) idleFilterWarnings() (warnings []string) {
	for _, f := range w.allFilters {
		if !f.mattered {
			warnings = append(warnings, fmt.Sprintf("%s: %s leaves nothing out, as no cell has a value for %s", f.setting, f, f.Column.Name))
		}
	}
	return warnings
}

// whyEmpty explains a walk that found no cell.
func (w *walker) whyEmpty() error {
	if f := w.lastUnmet; f != nil {
		return fmt.Errorf("%s: %s leaves no cell", f.setting, f)
	}
	return fmt.Errorf("%s: %w, and no cell is left", w.leftOut[0].setting, w.leftOut[0].reason)
}
