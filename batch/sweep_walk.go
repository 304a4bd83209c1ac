package batch

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/internal/grid"
	"github.com/hpsim/hpsim/kernel"
)

// inForce is the settings that hold for one [[sweep]].
type inForce struct {
	given                []*setting // by key; nil for the default
	wantsSteady, hasRule bool
}

// A walker visits every combination of a sweep's values. It does not go through the values of a
// parameter that has no effect, so those count against no limit.
type walker struct {
	inForce
	sweep    *Sweep
	defaults []map[string]grid.List // by key, for numbers: by an algorithm's own default, or "" for the usual
	fields   []any                  // by key, pointers into cell
	cell     Cell
	vars     grid.Variables
	visit    func() error

	unrounded []float64 // by key, for real numbers
	count     int       // of combinations so far, with those left out
	leftOut   []omission

	filters, allFilters []*filter // of this block, and of all so far
	unwanted            int       // combinations that they have left out
	lastUnmet           *filter

	usedHere []bool // by key, in this block
	used     map[*setting]bool
}

func newWalker(s *Sweep) *walker {
	w := &walker{sweep: s, used: map[*setting]bool{}, usedHere: make([]bool, len(parameters))}
	w.unrounded = make([]float64, len(parameters))
	w.given = make([]*setting, len(sweepKeys))
	for i := range parameters {
		p := &parameters[i]
		w.defaults, w.fields = append(w.defaults, map[string]grid.List{}), append(w.fields, p.field(&w.cell.Point))
	}
	return w
}

func (w *walker) walk(visit func() error) error {
	w.visit, w.count, w.unwanted, w.leftOut = visit, 0, 0, nil
	for _, own := range w.sweep.tables() {
		w.enter(own)
		if err := w.descend(0); err != nil {
			return err
		}
		for key, used := range w.usedHere {
			if used && w.given[key] != nil {
				w.used[w.given[key]] = true
			}
		}
	}
	return nil
}

func (w *walker) enter(own settings) {
	clear(w.given)
	clear(w.usedHere)
	w.wantsSteady, w.filters = false, nil
	for _, layer := range [...]settings{w.sweep.shared, own, w.sweep.flags} {
		for _, given := range layer {
			if given.key == whereIndex { // conditions add up
				w.filters = append(w.filters, w.filtersOf(given)...)
				continue
			}
			w.given[given.key] = given
			w.wantsSteady = w.wantsSteady || given.key < len(parameters) && parameters[given.key].steady && !given.none
		}
	}
	w.hasRule = w.given[ruleIndex] != nil
}

// descend goes through the values of the parameters from key on, given those before it.
func (w *walker) descend(key int) error {
	if wanted, err := w.wanted(key); !wanted {
		return err
	}
	if key == len(parameters) {
		return w.finish()
	}
	parameter, given := &parameters[key], w.given[key]
	if parameter.affects(&w.cell.Point) {
		w.usedHere[key] = true
	} else if given == nil || !parameter.contradicts(&w.cell.Point) {
		// A rate that was given stays, since above 0 it contradicts the cell and must be refused.
		if word, ok := w.fields[key].(*string); ok {
			*word = ""
			return w.descend(key + 1)
		}
		return w.take(key, grid.Number{})
	}
	if word, ok := w.fields[key].(*string); ok {
		return w.descendWords(key, word)
	}
	var list grid.List
	switch {
	case given == nil && parameter.absent, given != nil && given.none:
		return w.take(key, grid.Number{})
	case given == nil:
		list = w.defaultOf(key)
	case given.random:
		return w.take(key, grid.Number{Whole: w.sweep.seed})
	default:
		list = given.numbers
	}
	return w.blameValue(key, list.Each(&parameter.domain, &w.vars,
		func(n grid.Number) error { return w.take(key, n) },
		func(reason error) error { return w.leaveOut(given, reason) }))
}

func (w *walker) defaultOf(key int) grid.List {
	p := &parameters[key]
	own := w.cell.algorithm.Default(p.Name)
	list, parsed := w.defaults[key][own]
	if !parsed {
		list, _ = grid.Parse(cmp.Or(own, p.usual), &p.domain) // a test checks the defaults
		w.defaults[key][own] = list
	}
	return list
}

func (w *walker) take(key int, n grid.Number) error {
	switch field := w.fields[key].(type) {
	case *int64:
		*field = n.Whole
		w.vars = w.cell.variables()
	case *float64:
		*field, w.unrounded[key] = n.Real, n.Unrounded
	}
	return w.descend(key + 1)
}

func (w *walker) descendWords(key int, word *string) error {
	parameter, given := &parameters[key], w.given[key]
	if given == nil {
		if *word = parameter.usual; parameter.derive != nil {
			*word = parameter.derive(&w.cell.Point, &w.inForce)
		}
		return w.descend(key + 1)
	}
	for _, *word = range given.words {
		if *word == string(kernel.Custom) && !w.hasRule && w.impliedByAll(given) {
			continue
		}
		if err := w.descend(key + 1); err != nil {
			return err
		}
	}
	return nil
}

// finish sets the amount of work, and visits the cell.
func (w *walker) finish() error {
	w.cell.Trials, w.cell.Precision = defaultTrials, 0
	if given := w.given[precisionIndex]; given != nil && given.precision > 0 {
		w.cell.Trials, w.cell.Precision = defaultTrialsCeiling, given.precision
	}
	given := w.given[trialsIndex]
	if given == nil {
		return w.admit()
	}
	return w.blameValue(trialsIndex, given.numbers.Each(&trialsDomain, &w.vars, func(n grid.Number) error {
		w.cell.Trials = n.Whole
		return w.admit()
	}, nil)) // trials take no range
}

// admit visits the cell if it can be played. If not, that is an error unless all has implied it.
func (w *walker) admit() error {
	reason := w.cell.validateAllButRule()
	if reason == nil {
		if err := w.countOne(); err != nil {
			return err
		}
		return w.visit()
	}
	words := wordPattern.FindAllString(reason.Error(), -1)
	involved := func(given *setting) bool { return slices.Contains(words, sweepKeys[given.key]) }
	for _, given := range w.given {
		if given != nil && involved(given) && w.impliedByAll(given) {
			return w.leaveOut(given, reason)
		}
	}
	return w.blame(reason, involved)
}

// impliedByAll reports whether the cell has its value of a setting only because that says all.
func (w *walker) impliedByAll(given *setting) bool {
	return len(given.named) < len(given.words) && !slices.Contains(given.named, *w.fields[given.key].(*string))
}

// An omission is the first reason for which a setting has left cells out of the sweep.
type omission struct {
	setting *setting
	reason  error
}

func (w *walker) leaveOut(given *setting, reason error) error {
	if !slices.ContainsFunc(w.leftOut, func(o omission) bool { return o.setting.key == given.key }) {
		w.leftOut = append(w.leftOut, omission{given, reason})
	}
	return w.countOne()
}

func (w *walker) countOne() error {
	if w.count++; w.count > maxCells {
		return w.blameSize()
	}
	return nil
}

// unroundedPoint is the cell's point with the float error that its expressions and ranges made.
func (w *walker) unroundedPoint() Point {
	w.swapUnrounded()
	defer w.swapUnrounded()
	return w.cell.Point
}

func (w *walker) swapUnrounded() {
	for key, field := range w.fields {
		if x, ok := field.(*float64); ok {
			*x, w.unrounded[key] = w.unrounded[key], *x
		}
	}
}

// blameValue names the setting whose expression failed. Errors from further down pass unchanged.
func (w *walker) blameValue(key int, err error) error {
	if _, ok := err.(grid.Error); !ok { //nolint:errorlint // once wrapped, it has been blamed
		return err
	}
	if strings.Contains(err.Error(), "K = 0") {
		err = fmt.Errorf("%w (algorithm %s has no signal, so K counts as 0)", err, w.cell.algorithm)
	}
	return fmt.Errorf("%s: %w", w.given[key], err)
}

var wordPattern = regexp.MustCompile(`[a-z-]+`)

// blameSize names the settings that multiply the cells.
func (w *walker) blameSize() error {
	return w.blame(errTooManyCells, func(given *setting) bool {
		return len(given.words) > 1 || len(given.numbers) > 0 && !given.numbers.IsSingle()
	})
}

// blame names the settings that are involved in an error.
func (w *walker) blame(reason error, involved func(*setting) bool) error {
	var culprits []string
	for _, given := range w.given {
		if given != nil && involved(given) {
			culprits = append(culprits, given.String())
		}
	}
	if len(culprits) == 0 {
		return reason
	}
	return fmt.Errorf("%s: %w", strings.Join(culprits, " and "), reason)
}
