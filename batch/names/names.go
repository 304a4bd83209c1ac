// Package names reads the names of keys, choices, flags and columns as people type them.
package names

import (
	"fmt"
	"slices"
	"strings"
)

const longest = 60 // of what is typed, to keep the message short and the search quick

// Match returns the element of valid that typed spells, in any letter case and with -, _ or a
// space between its words. Otherwise the error calls typed an unknown kind, suggests the
// [Nearest] names and lists them all. valid must not be empty.
func Match(kind, typed string, valid []string) (string, error) {
	typed = strings.TrimSpace(typed)
	folded := fold(typed)
	for _, name := range valid {
		if fold(name) == folded {
			return name, nil
		}
	}
	if len(typed) > longest {
		typed = typed[:longest] + "…"
	}
	suggestion := ""
	if nearest := Nearest(typed, valid); len(nearest) > 0 {
		suggestion = ": did you mean " + strings.Join(nearest, " or ") + "?"
	}
	return "", fmt.Errorf("unknown %s %q%s (valid: %s)", kind, typed, suggestion, strings.Join(valid, ", "))
}

func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == ' ' {
			return '-'
		}
		return r
	}, strings.ToLower(name))
}

// Nearest returns the valid names that typed may have been meant for: the one most like it, and
// those that it is a whole word of. There are at most three, and none if none is much like it.
func Nearest(typed string, valid []string) (nearest []string) {
	typed = fold(typed[:min(len(typed), longest)])
	best, least := "", 0.5
	for _, name := range valid {
		folded := fold(name)
		// Relative to the length, or the shortest name would be nearest to everything.
		score := float64(distance(typed, folded)) / float64(max(len(typed), len(name)))
		if typed == strings.ReplaceAll(folded, "-", "") {
			score = 0 // lbeb is l-beb, although it contains beb
		} else if len(typed) > 2 && strings.Contains(folded, typed) {
			score /= 4 // an abbreviation
		} else if len(name) > 2 && strings.Contains(typed, folded) {
			score /= 2 // as in num-agents
		}
		if score < least || score == least && best == "" {
			best, least = name, score
		}
		if slices.Contains(strings.Split(folded, "-"), typed) {
			nearest = append(nearest, name)
		}
	}
	if best != "" && !slices.Contains(nearest, best) {
		nearest = slices.Insert(nearest, 0, best)
	}
	return nearest[:min(len(nearest), 3)]
}

// distance is the least number of bytes to insert, delete or replace to turn a into b.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			replace := diagonal
			if a[i] != b[j] {
				replace++
			}
			diagonal = row[j+1]
			row[j+1] = min(replace, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
