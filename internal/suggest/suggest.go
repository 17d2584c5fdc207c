// Package suggest finds what a mistyped name was meant to be.
package suggest

import (
	"strings"
	"unicode"
)

// Fold reduces a name to its letters and digits in lower case, so that
// "Area Top", "area-top" and "AreaTop" compare as equal.
func Fold(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

// Nearest returns the candidate that takes the fewest edits to reach, and
// whether it is near enough to be the likely intent.
func Nearest(name string, candidates []string) (nearest string, likely bool) {
	typed, least := lettersOf(name), -1
	for _, candidate := range candidates {
		if d := cost(typed, candidate); least < 0 || d < least {
			nearest, least = candidate, d
		}
	}
	return nearest, least >= 0 && least <= max(4, len(typed))
}

// IsSlip is stricter than Nearest, for a name that may well mean something else:
// it allows one slip, or one for every four letters.
func IsSlip(name, candidate string) bool {
	typed := lettersOf(name)
	return cost(typed, candidate) <= max(3, len(typed)/2)
}

func lettersOf(name string) []rune {
	// No name is longer; the bound keeps a stray paragraph from costing much.
	const longest = 200
	letters := []rune(Fold(name))
	return letters[:min(len(letters), longest)]
}

// cost is 2 for each slip.
func cost(typed []rune, candidate string) int {
	folded := Fold(candidate)
	d := 2 * distance(typed, []rune(folded))
	if len(typed) > 2 && len(folded) > 2 && (strings.Contains(folded, string(typed)) || strings.Contains(string(typed), folded)) {
		return min(d, 3) // a part of a name is worse than one slip, and better than two
	}
	return d
}

// distance counts insertions, deletions, substitutions and swaps of neighbours.
func distance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(last[j+1], row[j], last[j]) + 1
			if a[i] == b[j] {
				row[j+1] = last[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, last, row = last, row, before
	}
	return last[len(b)]
}
