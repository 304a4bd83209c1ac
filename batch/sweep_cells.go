package batch

import (
	"errors"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/hpsim/hpsim/internal/grid"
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
	count, w := 0, newWalker(s)
	if err := w.walk(func() error { count++; return nil }); err != nil {
		return nil, nil, err
	}
	if count == 0 {
		return nil, nil, w.whyEmpty()
	}
	set := cellSet{cells: make([]Cell, 0, count), index: make(map[uint64]int32, count), hashSeed: maphash.MakeSeed()}
	var rules ruleChecker
	err = w.walk(func() error {
		w.cell.dealtBy = 0
		if unrounded := w.unroundedPoint(); unrounded != w.cell.Point {
			w.cell.dealtBy = unrounded.fingerprint()
		}
		set.add(&w.cell)
		if err := rules.check(&w.cell.Point); err != nil {
			return fmt.Errorf("%s: %w", w.given[ruleIndex], err)
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	if err := checkCourses(set.cells); err != nil {
		return nil, nil, err
	}
	for _, o := range w.leftOut {
		warnings = append(warnings, fmt.Sprintf("%s leaves some cells out: %v", o.setting, o.reason))
	}
	return set.cells, slices.Concat(warnings, s.idleWarnings(w.used), w.idleFilterWarnings(), set.warnings, slowWarnings(set.cells)), nil
}

// slowWarnings has a warning for each algorithm that has a cell which is unlikely to settle.
func slowWarnings(cells []Cell) (warnings []string) {
	var warned []kernel.Algorithm
	for i := range cells {
		if config := cells[i].config(); !slices.Contains(warned, config.Algorithm) {
			if warning := config.Warning(); warning != "" {
				warned, warnings = append(warned, config.Algorithm), append(warnings, warning)
			}
		}
	}
	return warnings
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
