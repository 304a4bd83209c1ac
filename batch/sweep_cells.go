package batch

import (
	"errors"
	"fmt"
	"hash/maphash"
	"regexp"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/batch/internal/grid"
	"github.com/hpsim/hpsim/kernel"
)

const (
	maxCells = grid.MaxValues

	defaultTrials        = 10_000
	defaultTrialsCeiling = 1_000_000_000 // with a precision
)

var errTooManyCells = fmt.Errorf("the sweep is past the limit of %d cells", maxCells)

// Cells lists the sweep's cells in sweep order, with warnings to pass on to the user. Every cell
// can be played. Cells that coincide appear once, with the most trials that any of them asks for.
func (s *Sweep) Cells() (cells []Cell, warnings []string, err error) {
	if s.NeedsSeed() {
		return nil, nil, errors.New("the seed is random, and none was supplied")
	}
	// A first walk allocates nothing, so that a sweep past a limit is refused at once.
	count := 0
	w := newWalker(s)
	err = w.walk(func() error {
		if count++; count > maxCells {
			return w.blameSize()
		}
		return w.blame(w.cell.validateAllButRule())
	})
	if err != nil {
		return nil, nil, err
	}
	set := cellSet{cells: make([]Cell, 0, count), index: make(map[uint64]int32, count), hashSeed: maphash.MakeSeed()}
	var rules ruleChecker
	err = w.walk(func() error {
		set.add(&w.cell)
		if err := rules.check(&w.cell.Point); err != nil {
			return fmt.Errorf("%s: %w", w.given[ruleIndex], err)
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	return set.cells, append(s.idleWarnings(w.used), set.warnings...), nil
}

// inForce is the settings that hold for one [[sweep]].
type inForce struct {
	given            []*setting // by key; nil for the default
	hasRate, hasRule bool
}

// A walker visits every combination of a sweep's values. It does not go through the values of a
// parameter that has no effect, so those count against no limit.
type walker struct {
	inForce
	sweep    *Sweep
	defaults []grid.List // by key, for numbers
	fields   []any       // by key, pointers into cell
	cell     Cell
	vars     grid.Variables
	visit    func() error

	usedHere []bool // by key, in this block
	used     map[*setting]bool
}

func newWalker(s *Sweep) *walker {
	w := &walker{sweep: s, used: map[*setting]bool{}, usedHere: make([]bool, len(parameters))}
	w.given = make([]*setting, len(sweepKeys))
	for i := range parameters {
		p := &parameters[i]
		var list grid.List
		if p.Type != StringParameter {
			list, _ = grid.Parse(p.Default, &p.domain) // a test checks the defaults
		}
		w.defaults, w.fields = append(w.defaults, list), append(w.fields, p.field(&w.cell.Point))
	}
	return w
}

func (w *walker) walk(visit func() error) error {
	w.visit = visit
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
	w.hasRate = false
	for _, layer := range [...]settings{w.sweep.shared, own, w.sweep.flags} {
		for _, given := range layer {
			w.given[given.key] = given
			w.hasRate = w.hasRate || given.key < len(parameters) && parameters[given.key].isRate()
		}
	}
	w.hasRule = w.given[ruleIndex] != nil
}

// descend goes through the values of the parameters from key on, given those before it.
func (w *walker) descend(key int) error {
	if key == len(parameters) {
		return w.finish()
	}
	parameter, given := &parameters[key], w.given[key]
	if parameter.affects(&w.cell.Point) {
		w.usedHere[key] = true
	} else if given == nil || !parameter.isRate() || w.cell.algorithm == kernel.Aloha {
		// A rate that was given stays, since above 0 it contradicts the cell and must be refused.
		// ALOHA is exempt: it keeps nothing that a restart or noise could upset.
		if word, ok := w.fields[key].(*string); ok {
			*word = ""
			return w.descend(key + 1)
		}
		return w.take(key, grid.Number{})
	}
	if word, ok := w.fields[key].(*string); ok {
		return w.descendWords(key, word)
	}
	list := w.defaults[key]
	if given != nil && given.random {
		return w.take(key, grid.Number{Whole: w.sweep.seed})
	} else if given != nil {
		list = given.numbers
	}
	return w.blameValue(key, list.Each(&parameter.domain, &w.vars, func(n grid.Number) error { return w.take(key, n) }))
}

func (w *walker) take(key int, n grid.Number) error {
	switch field := w.fields[key].(type) {
	case *int64:
		*field = n.Whole
		w.vars = w.cell.variables()
	case *float64:
		*field = n.Real
	}
	return w.descend(key + 1)
}

func (w *walker) descendWords(key int, word *string) error {
	parameter, given := &parameters[key], w.given[key]
	if given == nil {
		if *word = parameter.Default; parameter.derive != nil {
			*word = parameter.derive(&w.cell.Point, &w.inForce)
		}
		return w.descend(key + 1)
	}
	for _, *word = range given.words {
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
		return w.visit()
	}
	return w.blameValue(trialsIndex, given.numbers.Each(&trialsDomain, &w.vars, func(n grid.Number) error {
		w.cell.Trials = n.Whole
		return w.visit()
	}))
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

// blame names the settings behind a contradiction: those whose parameters its reason mentions.
func (w *walker) blame(reason error) error {
	if reason == nil {
		return nil
	}
	words := wordPattern.FindAllString(reason.Error(), -1)
	return w.blameAll(reason, func(given *setting) bool { return slices.Contains(words, sweepKeys[given.key]) })
}

// blameSize names the settings that multiply the cells.
func (w *walker) blameSize() error {
	return w.blameAll(errTooManyCells, func(given *setting) bool {
		return len(given.words) > 1 || len(given.numbers) > 0 && !given.numbers.IsSingle()
	})
}

func (w *walker) blameAll(reason error, involved func(*setting) bool) error {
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

// cellSet keeps cells in order, each Point once. Its index holds hashes, since a map from Points
// would double the memory.
type cellSet struct {
	cells    []Cell
	index    map[uint64]int32
	hashSeed maphash.Seed
	warnings []string
}

func (s *cellSet) add(cell *Cell) {
	for hash := maphash.Comparable(s.hashSeed, cell.Point); ; hash++ {
		i, taken := s.index[hash]
		if !taken {
			s.index[hash] = int32(len(s.cells))
			s.cells = append(s.cells, *cell)
			return
		}
		if s.cells[i].Point == cell.Point {
			s.combine(&s.cells[i], cell)
			return
		}
	}
}

// combine makes kept ask for enough to answer again too.
func (s *cellSet) combine(kept, again *Cell) {
	if (kept.Precision > 0) == (again.Precision > 0) {
		kept.Trials, kept.Precision = max(kept.Trials, again.Trials), min(kept.Precision, again.Precision)
	} else if s.warnings == nil {
		s.warnings = []string{"some cells are in one [[sweep]] with a precision and in another without: they run as the earlier one says"}
	}
}

// ruleChecker evaluates each rule once for each set of values of the variables that matter to it.
type ruleChecker struct {
	rules   map[string]*grid.Expression
	checked map[ruleInput]bool
	table   []float64
}

type ruleInput struct {
	rule *grid.Expression
	vars grid.Variables
}

func (c *ruleChecker) check(p *Point) (err error) {
	if p.rule == "" {
		return nil
	}
	if c.rules == nil {
		*c = ruleChecker{map[string]*grid.Expression{}, map[ruleInput]bool{}, make([]float64, kernel.MaxDimension)}
	}
	rule := c.rules[p.rule]
	if rule == nil {
		if rule, err = compileRule(p.rule); err != nil {
			return err
		}
		c.rules[p.rule] = rule
	}
	input := ruleInput{rule, p.variables().Only(rule.Uses() | grid.K)}
	if c.checked[input] {
		return nil
	}
	c.checked[input] = true
	return rule.Probabilities(input.vars, c.table[:p.signals])
}
