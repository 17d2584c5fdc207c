package spectra

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
)

// Scores say how alike two spectra are.
type Scores struct {
	// Cosine is that of the roots of the intensities, so that one tall fragment does not decide.
	Cosine float64
	// Entropy is the weighted entropy similarity (Li et al. 2021, doi:10.1038/s41592-021-01331-z).
	Entropy float64
	// Hypergeometric is El-MAVEN's: minus the logarithm of the chance of so many
	// matches, plus the share of the library's intensity that is matched.
	Hypergeometric float64
	Matched        int
}

// Of returns a score by its name.
func (s *Scores) Of(name string) float64 {
	switch name {
	case "entropy":
		return s.Entropy
	case "hypergeometric":
		return s.Hypergeometric
	}
	return s.Cosine
}

type pair struct{ query, reference int }

// Scorer scores spectra, reusing its buffers.
type Scorer struct {
	Tolerance ms.Tolerance
	pairs     []pair
}

// match pairs fragments one to one. Where there is a choice, the taller go first.
func (s *Scorer) match(query, reference []ms.Point) []pair {
	s.pairs = s.pairs[:0]
	first, contested := 0, false
	for i, p := range query {
		window := s.Tolerance.Window(p.MZ)
		for first < len(reference) && reference[first].MZ < window.Min {
			first++
		}
		for j := first; j < len(reference) && reference[j].MZ <= window.Max; j++ {
			if n := len(s.pairs); n > 0 && (s.pairs[n-1].query == i || s.pairs[n-1].reference >= j) {
				contested = true
			}
			s.pairs = append(s.pairs, pair{i, j})
		}
	}
	if !contested {
		return s.pairs
	}
	product := func(p pair) float64 {
		return float64(query[p.query].Intensity) * float64(reference[p.reference].Intensity)
	}
	slices.SortStableFunc(s.pairs, func(a, b pair) int { return cmp.Compare(product(b), product(a)) })
	taken := make([]bool, len(query)+len(reference))
	return slices.DeleteFunc(s.pairs, func(p pair) bool {
		if taken[p.query] || taken[len(query)+p.reference] {
			return true
		}
		taken[p.query], taken[len(query)+p.reference] = true, true
		return false
	})
}

// Score scores a spectrum against a library's. With fewer matched fragments than least, it only counts them.
func (s *Scorer) Score(query, reference []ms.Point, least int) Scores {
	pairs := s.match(query, reference)
	scores := Scores{Matched: len(pairs)}
	if len(pairs) < max(least, 1) {
		return scores
	}
	a, b := weigh(query), weigh(reference)
	for _, p := range pairs {
		x, y := float64(query[p.query].Intensity)/a.sum, float64(reference[p.reference].Intensity)/b.sum
		scores.Cosine += math.Sqrt(x * y)
		scores.Hypergeometric += y
		x, y = math.Pow(x, a.power)/a.raised, math.Pow(y, b.power)/b.raised
		scores.Entropy += ((x+y)*math.Log2(x+y) - x*math.Log2(x) - y*math.Log2(y)) / 2
	}
	scores.Hypergeometric -= logChance(len(pairs), len(reference), len(query))
	return scores
}

// weights turn a spectrum's intensities into shares. For the entropy score, the
// shares of a spectrum with few fragments are evened out by a power.
type weights struct{ sum, power, raised float64 }

func weigh(points []ms.Point) weights {
	var w weights
	for _, p := range points {
		w.sum += float64(p.Intensity)
	}
	entropy := 0.0
	for _, p := range points {
		share := float64(p.Intensity) / w.sum
		entropy -= share * math.Log(share)
	}
	w.power = min(1, 0.25+0.25*entropy) // as Li et al. have it
	for _, p := range points {
		w.raised += math.Pow(float64(p.Intensity)/w.sum, w.power)
	}
	return w
}

// logChance is that of k matches between m and n fragments, among all the places that one could have.
func logChance(k, m, n int) float64 {
	const places = 100_000 // as in El-MAVEN, so that its limits carry over
	logChoose := func(n, k int) float64 {
		all, _ := math.Lgamma(float64(n + 1))
		some, _ := math.Lgamma(float64(k + 1))
		rest, _ := math.Lgamma(float64(n - k + 1))
		return all - some - rest
	}
	return logChoose(m, k) + logChoose(places-m, n-k) - logChoose(places, n)
}
