package align

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// This file measures how well an alignment has done, by the landmarks.

// judge measures how far the landmarks lay and lie from each other.
func (a *Alignment) judge() {
	// Less than this share of a peak's width makes no difference to a feature.
	const worse, noticeable = 1.2, 0.05
	for i := range a.Fits {
		f, distances := &a.Fits[i], make([]float64, len(a.matches[i]))
		for k, m := range a.matches[i] {
			distances[k] = math.Abs(m.raw - m.rawTarget)
		}
		f.Landmarks, f.Before, f.After = len(distances), dsp.Median(distances), medianDistance(a.matches[i], f.Warp)
		f.Worse = !f.Cautious && i != a.Reference && f.After > worse*f.Before+noticeable*a.scales.Width
		if !f.Cautious && !a.scales.ShiftOnly {
			f.findAstray(a.matches[i], a.scales.Width)
		}
	}
}

// findAstray looks at the run part by part, as a median hides a fault of less than half of it.
func (f *Fit) findAstray(matches []match, width float64) {
	const mostParts = 8
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(a.raw, b.raw) })
	f.Astray, f.AstrayBy = ms.Range{}, 0
	for k, parts := 0, min(mostParts, len(matches)/enoughCompounds); k < parts; k++ {
		part := matches[k*len(matches)/parts : (k+1)*len(matches)/parts]
		if distance := medianDistance(part, f.Warp); distance > width {
			f.Astray, f.AstrayBy = ms.Range{Min: cmp.Or(f.Astray.Min, part[0].raw), Max: part[len(part)-1].raw}, max(f.AstrayBy, distance)
		}
	}
}

// Matched returns the raw times of some of a run's matched landmarks, from all over it, and the times that the study has them at.
func (a *Alignment) Matched(run, most int) (raw, target []float64) {
	matches := a.matches[run]
	for k, n := 0, min(most, len(matches)); k < n; k++ {
		m := &matches[k*len(matches)/n]
		raw, target = append(raw, m.raw), append(target, m.target)
	}
	return raw, target
}

// Unmatched reports whether a run has landmarks enough, only not where the others do.
func (a *Alignment) Unmatched(run int) bool {
	return len(a.runs[run].Landmarks) > 10*max(len(a.matches[run]), 5)
}

func medianDistance(matches []match, warp ms.Warp) float64 {
	distances := make([]float64, len(matches))
	for i, m := range matches {
		distances[i] = math.Abs(warp.Apply(m.raw) - m.target)
	}
	return dsp.Median(distances)
}

func countOf(matches [][]match) (n int) {
	for _, own := range matches {
		n += len(own)
	}
	return n
}

func jitter(matches [][]match, fits []Fit) float64 {
	residuals := make([]float64, 0, countOf(matches))
	for i := range matches {
		for _, m := range matches[i] {
			residuals = append(residuals, m.unbias*(fits[i].Warp.Apply(m.raw)-m.target))
		}
	}
	return dsp.Spread(residuals)
}

func scatter(matches [][]match, tolerance ms.Tolerance) ms.Tolerance {
	residuals := make([]float64, 0, countOf(matches))
	for i := range matches {
		for _, m := range matches[i] {
			residuals = append(residuals, m.unbias*m.mzError/tolerance.At(m.mz))
		}
	}
	return tolerance.Scale(dsp.Spread(residuals))
}
