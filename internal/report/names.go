package report

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

var nameWord = regexp.MustCompile(`[^_\-. ]*[_\-. ]|[^_\-. ]+`)

// shortNames takes from long names the words that they all end or begin with, as the workbench does.
func shortNames(names []string) []string {
	const longest = 12
	words := make([][]string, len(names))
	for i, name := range names {
		words[i] = nameWord.FindAllString(name, -1)
	}
	isLong := func(w []string) bool { return utf8.RuneCountInString(strings.Join(w, "")) > longest }
	for _, place := range []func([]string) int{func(w []string) int { return len(w) - 1 }, func([]string) int { return 0 }} {
		differs := func(w []string) bool { return len(w) < 2 || w[place(w)] != words[0][place(words[0])] }
		for len(names) > 1 && slices.ContainsFunc(words, isLong) && !slices.ContainsFunc(words, differs) {
			for i, w := range words {
				words[i] = slices.Delete(w, place(w), place(w)+1)
			}
		}
	}
	short := make([]string, len(names))
	for i, w := range words {
		if short[i] = strings.Join(w, ""); len(short[i]) > 1 && !strings.HasSuffix(names[i], short[i]) {
			short[i] = short[i][:len(short[i])-1] // the mark before a word that is gone
		}
	}
	return short
}
