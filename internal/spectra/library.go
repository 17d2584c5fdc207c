package spectra

import (
	"cmp"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/ms"
)

// Library holds reference spectra in order of precursor, so that a search reads only those of its own.
type Library struct {
	references []ms.Reference
}

// NewLibrary cleans and sorts the references, which it takes over.
func NewLibrary(references []ms.Reference) *Library {
	for i := range references {
		references[i].Points = Clean(references[i].Points)
	}
	slices.SortFunc(references, func(a, b ms.Reference) int {
		return cmp.Or(cmp.Compare(a.Precursor, b.Precursor), cmp.Compare(a.Line, b.Line))
	})
	return &Library{references}
}

// Match is a reference that fits a spectrum.
type Match struct {
	*ms.Reference
	Scores
}

// Search returns the best match of each of the best compounds. A spectrum without a
// precursor, as from electron ionisation, is held against the references without one.
func (l *Library) Search(query *ms.Reference, settings *Settings) (matches []Match) {
	scorer, window := Scorer{Tolerance: settings.Tolerance()}, ms.Tolerance{PPM: settings.PPM, MDa: settings.PrecursorMDa}.Window(query.Precursor)
	first := sort.Search(len(l.references), func(i int) bool { return l.references[i].Precursor >= window.Min })
	for i := first; i < len(l.references) && l.references[i].Precursor <= window.Max; i++ {
		r := &l.references[i]
		if r.Polarity*query.Polarity < 0 {
			continue
		}
		if s := scorer.Score(query.Points, r.Points, settings.MinFragments); s.Matched >= settings.MinFragments && s.Of(settings.Score) >= settings.MinScore {
			matches = append(matches, Match{r, s})
		}
	}
	slices.SortStableFunc(matches, func(a, b Match) int { return cmp.Compare(b.Of(settings.Score), a.Of(settings.Score)) })
	best := matches[:0]
	for _, m := range matches {
		if len(best) < settings.Matches && !slices.ContainsFunc(best, func(o Match) bool { return o.Name == m.Name }) {
			best = append(best, m)
		}
	}
	return slices.Clone(best)
}
