package batch

import (
	"slices"
	"strings"

	"github.com/hpsim/hpsim/kernel"
)

// scope is the set of points on which a parameter has an effect, and its description. It may depend
// only on earlier parameters.
type scope struct {
	text     string // empty for no points at all
	includes func(*Point) bool
}

var whenSteady = scope{"scenario steady", func(p *Point) bool { return p.scenario == kernel.Steady }}

func withBackoff(b kernel.Backoff) scope {
	return scope{"backoff " + string(b), func(p *Point) bool { return p.backoff == b }}
}

// takenBy is the points whose algorithm declares a parameter as its own.
func takenBy(parameter string) scope {
	takers := algorithmsWhere(func(a kernel.Algorithm) bool { return a.Takes(parameter) })
	s := scope{includes: func(p *Point) bool { return slices.Contains(takers, p.algorithm) }}
	if len(takers) > 0 {
		s.text = "algorithm " + alternatives(takers)
	}
	return s
}

func (s scope) or(other scope) scope {
	if other.text == "" {
		return s
	}
	return scope{s.text + ", or " + other.text, func(p *Point) bool { return s.includes(p) || other.includes(p) }}
}

func (s scope) in(other scope) scope {
	return scope{s.text + " in " + other.text, func(p *Point) bool { return s.includes(p) && other.includes(p) }}
}

func algorithmsWhere(wanted func(kernel.Algorithm) bool) []kernel.Algorithm {
	return slices.DeleteFunc(kernel.Algorithms(), func(a kernel.Algorithm) bool { return !wanted(a) })
}

// alternatives writes "a, b or c".
func alternatives(algorithms []kernel.Algorithm) string {
	names := choices(algorithms...)
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " or " + names[last]
	}
	return names[0]
}

// ownDefaults continues the description of a parameter's default with those that algorithms declare.
func ownDefaults(parameter string) (text string) {
	seen := []string{""}
	for _, a := range kernel.Algorithms() {
		if own := a.Default(parameter); !slices.Contains(seen, own) {
			seen = append(seen, own)
			text += "; " + own + " for " + alternatives(algorithmsWhere(func(b kernel.Algorithm) bool { return b.Default(parameter) == own }))
		}
	}
	return text
}

// These spare the walk over a million cells a copy of each algorithm's scenarios.
var defaultScenarios, runsSteady = func() (map[kernel.Algorithm]string, map[kernel.Algorithm]bool) {
	first, steady := map[kernel.Algorithm]string{}, map[kernel.Algorithm]bool{}
	for _, a := range kernel.Algorithms() {
		first[a], steady[a] = string(a.Scenarios()[0]), slices.Contains(a.Scenarios(), kernel.Steady)
	}
	return first, steady
}()
