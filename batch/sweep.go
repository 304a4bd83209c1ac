package batch

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// A Sweep describes a set of cells, as docs/sweeps.md explains. The zero Sweep is the one cell
// of all defaults.
type Sweep struct {
	flags  settings   // override all others
	blocks []settings // the [[sweep]] tables of a file
	shared settings   // the file's top-level keys

	emptyFile string // the name of the file, if it has no key or table

	seed    int64 // what random stands for, once hasSeed
	hasSeed bool
}

// settings holds at most one setting for each key.
type settings []*setting

func (s settings) find(key int) *setting {
	if i := slices.IndexFunc(s, func(given *setting) bool { return given.key == key }); i >= 0 {
		return s[i]
	}
	return nil
}

// Set gives values to a key, which is a parameter's name, "trials" or "precision", as the flag of
// that name does: they replace what the sweep file or an earlier call gave. Several strings
// make one list. The key "where" takes conditions, which hold along with those of the file.
func (s *Sweep) Set(key string, values ...string) error {
	index, err := findKey(key)
	if err != nil {
		return err
	}
	given, err := newSetting(index, origin{}, values)
	if err != nil {
		return err
	}
	others := slices.DeleteFunc(slices.Clone(s.flags), func(old *setting) bool { return old.key == index })
	s.flags = append(others, given)
	return nil
}

// Gives reports whether a flag, the file or one of its tables has values for a key, as Set names them.
func (s *Sweep) Gives(key string) bool {
	index, err := findKey(key)
	return err == nil && slices.ContainsFunc(s.tables(), func(own settings) bool { return s.lookup(own, index) != nil })
}

// NeedsSeed reports whether the seed is random and SupplySeed has yet to say which.
func (s *Sweep) NeedsSeed() bool {
	if s.hasSeed {
		return false
	}
	for _, own := range s.tables() {
		if given := s.lookup(own, seedIndex); given != nil && given.random {
			return true
		}
	}
	return false
}

// SupplySeed says what a random seed stands for: a new RandomSeed, or that of the results being resumed.
func (s *Sweep) SupplySeed(seed int64) { s.seed, s.hasSeed = seed, true }

// RandomSeed draws a seed below 2^53, so that it survives readers that hold numbers as doubles.
func RandomSeed() int64 { return rand.Int64N(1 << 53) }

// tables returns the blocks, of which a sweep without any has one that is empty.
func (s *Sweep) tables() []settings {
	if len(s.blocks) == 0 {
		return []settings{nil}
	}
	return s.blocks
}

// lookup finds the setting that holds for a key in a block, or nil for the default.
func (s *Sweep) lookup(own settings, key int) *setting {
	for _, layer := range [...]settings{s.flags, own, s.shared} {
		if given := layer.find(key); given != nil {
			return given
		}
	}
	return nil
}

// idleWarnings names, once for each parameter, a setting that had no effect on any cell,
// and a file that gave none.
func (s *Sweep) idleWarnings(used map[*setting]bool) []string {
	var warnings []string
	if s.emptyFile != "" {
		warnings = append(warnings, s.emptyFile+" is empty: it sets no parameter")
	}
	for key, parameter := range parameters {
		layers := slices.Concat([]settings{s.shared}, s.blocks)
		if s.flags.find(key) != nil {
			layers = []settings{s.flags} // overriding the file is what a flag is for
		}
		for _, layer := range layers {
			given := layer.find(key)
			if given == nil || used[given] {
				continue
			}
			reason := "it applies only with " + parameter.scope.text
			if !slices.ContainsFunc(s.tables(), func(own settings) bool { return s.lookup(own, key) == given }) {
				reason = "every [[sweep]] has its own"
			}
			warnings = append(warnings, fmt.Sprintf("%s has no effect on any cell: %s", given, reason))
			break
		}
	}
	return warnings
}
