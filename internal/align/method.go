package align

import (
	"context"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// method is a way to align runs in time. It sets the Warp, the Anchors and Cautious
// of a fit for each run; all else is worked out alike for every method.
type method interface {
	fit(ctx context.Context, j *job, fits []Fit) error
}

func (s *Settings) method() method {
	switch s.Method {
	case "poly":
		return regression{s.Anchors, polynomial(s.Anchors.Degree)}
	case "loess":
		return regression{s.Anchors, loess(s.Anchors.Span)}
	case "obiwarp":
		return s.OBIWarp
	case "sfams":
		return rigidMoves{s.SFAMS.Settings, s.SFAMS.MZ}
	}
	return nil
}

// Data is what the methods may ask of the study, beyond its landmarks.
type Data interface {
	// Anchors detects features in runs that are warped so.
	Anchors(ctx context.Context, warps []ms.Warp) ([]Anchor, error)
	// Traces hands over a run's points, piece by piece. Those of one stream come in ascending m/z.
	Traces(run int, use func(polarity ms.Polarity, rt []float64, points []ms.Point)) error
}

// job is one alignment by a method.
type job struct {
	*Alignment
	Data
	workers int
}

// Refit replaces the warps of the landmarks by those of the method in the settings,
// if that is another. The landmarks then serve to judge it: it has not been fitted to them.
func (a *Alignment) Refit(ctx context.Context, data Data, reference, workers int) error {
	m := a.settings.method()
	if m == nil || a.scales.ShiftOnly || len(a.runs) == 1 && a.settings.Anchors.Source != "listed-times" {
		return nil
	}
	if a.Reference = reference; reference < 0 && a.settings.UsesReference() {
		a.Reference = a.mostCentral()
	}
	fits := make([]Fit, len(a.runs))
	for i, run := range a.runs {
		fits[i] = Fit{Warp: unchanged(run.Span), Offsets: a.Fits[i].Offsets, Borrowed: -1}
	}
	if err := m.fit(ctx, &job{a, data, workers}, fits); err != nil {
		return err
	}
	// A run that the method could not align is shifted by its landmarks, to where the others now have them.
	a.retarget(fits, false)
	for i := range fits {
		if fits[i].Cautious {
			fits[i].Warp = shifted(unchanged(a.runs[i].Span), a.matches[i], a.scales.Width)
		}
	}
	borrow(a.runs, a.matches, a.scales.Width, fits)
	a.Fits = fits
	a.retarget(fits, true)
	a.Jitter = jitter(a.matches, fits)
	a.judge()
	return nil
}

// retarget moves each anchor of landmarks to where some warps put its members. Cautious runs count only if asked.
func (a *Alignment) retarget(fits []Fit, cautious bool) {
	times := map[int][]float64{}
	for i, matches := range a.matches {
		for _, m := range matches {
			if cautious || !fits[i].Cautious {
				times[m.anchor] = append(times[m.anchor], fits[i].Warp.Apply(m.raw))
			}
		}
	}
	centres := make(map[int]float64, len(times))
	for anchor, members := range times {
		centres[anchor] = dsp.MidMean(members)
	}
	for _, matches := range a.matches {
		for k := range matches {
			if centre, known := centres[matches[k].anchor]; known {
				matches[k].target = centre
			}
		}
	}
}

// mostCentral returns the run that has drifted least, among those that show most of the study.
func (a *Alignment) mostCentral() int {
	var anchors, lengths []float64
	for i, run := range a.runs {
		anchors, lengths = append(anchors, float64(len(a.matches[i]))), append(lengths, run.Span.Width())
	}
	const richShare, longShare = 0.8, 0.95 // of a good run's anchors, and of the usual length
	rich, long := richShare*dsp.Quantile(anchors, 0.75), longShare*dsp.Median(lengths)
	best, least := 0, math.Inf(1)
	for i, run := range a.runs {
		drift := medianDistance(a.matches[i], ms.Warp{})
		for _, lacks := range []bool{a.Fits[i].Cautious, float64(len(a.matches[i])) < rich, run.Span.Width() < long} {
			if lacks { // each lack outweighs any drift
				drift += ms.LongestRun
			}
		}
		if drift < least {
			best, least = i, drift
		}
	}
	return best
}

func unchanged(span ms.Range) ms.Warp {
	ends := slices.Compact([]float64{span.Min, span.Max})
	return ms.Warp{Raw: ends, Aligned: ends}
}

// warpOf returns the warp with a shift at each of some even steps, squeezed no further than is believable.
func warpOf(from, step float64, shifts []float64) ms.Warp {
	w := ms.Warp{Raw: make([]float64, len(shifts)), Aligned: make([]float64, len(shifts))}
	for k, shift := range shifts {
		w.Raw[k] = from + float64(k)*step
		w.Aligned[k] = w.Raw[k] + shift
		if k > 0 {
			w.Aligned[k] = max(w.Aligned[k], w.Aligned[k-1]+leastSlope*step)
		}
	}
	return w
}

// bisquare is Tukey's weight of a residual, given their robust standard deviation.
func bisquare(residual, scale float64) float64 {
	const limit = 4.685 // which costs 5 % of the efficiency on normal errors
	w := max(0, 1-residual*residual/(limit*limit*scale*scale))
	return w * w
}
