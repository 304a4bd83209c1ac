// Package names reads the names of keys, choices, flags and columns as people type them.
package names

import (
	"fmt"
	"strings"
)

// Match returns the element of valid that typed spells, in any letter case and with -, _ or a
// space between its words. Otherwise the error calls typed an unknown kind, suggests the
// nearest name and lists them all. valid must not be empty.
func Match(kind, typed string, valid []string) (string, error) {
	const longest = 60 // keeps the message short and the search quick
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
	return "", fmt.Errorf("unknown %s %q: did you mean %s? (valid: %s)", kind, typed, nearest(fold(typed), valid), strings.Join(valid, ", "))
}

func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == ' ' {
			return '-'
		}
		return r
	}, strings.ToLower(name))
}

func nearest(typed string, valid []string) string {
	best, least := "", 0.0
	for _, name := range valid {
		// Relative to the length, or the shortest name would be nearest to everything.
		score := float64(distance(typed, fold(name))) / float64(max(len(typed), len(name)))
		if len(typed) > 2 && strings.Contains(fold(name), typed) {
			score /= 4 // an abbreviation
		}
		if best == "" || score < least {
			best, least = name, score
		}
	}
	return best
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
