package align

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
)

// Aligning by regression, as MAVEN does (Melamud, Vastag and Rabinowitz 2010, doi:10.1021/ac1021166):
//
//  1. Detect features. The most intense with good peaks are the anchors.
//  2. Fit each run's peak times to the anchors' median times, robustly.
//  3. Take the medians anew, and repeat from 2 until the error stops falling.
//  4. Detect once more, since drift splits and mixes features, and repeat from 2.

const (
	detections = 2
	// leastAnchors is MAVEN's limit, here in compounds: a run with fewer is not fitted.
	leastAnchors = 10
	// curveKnots is the number of times at which a curve is laid down as a warp.
	curveKnots = 2 * knots
	// leastFall is the share by which the error must fall for another round.
	leastFall = 0.002
)

// Anchor is a feature to align by.
type Anchor struct {
	Times  []float64 // the raw time of its good peak in each run, or NaN
	Listed float64   // the time to bring it to; 0 is its median
}

// curve fits the shifts of matches, which ascend in time, with weights. It returns the shift at any time within them.
type curve func(matches []match, weights []float64) func(rt float64) float64

type regression struct {
	Anchors
	curve curve
}

func (r regression) fit(ctx context.Context, j *job, fits []Fit) error {
	for range detections {
		var warps []ms.Warp
		for _, f := range fits {
			warps = append(warps, f.Warp)
		}
		anchors, err := j.Anchors(ctx, warps)
		if err != nil {
			return err
		}
		matches, misfit := matchMedians(anchors, fits)
		for round := range r.Iterations {
			next := slices.Clone(fits)
			err := parallel.Each(ctx, j.workers, len(fits), func(_, i int) error {
				r.fitRun(&next[i], matches[i], j.runs[i].Span, j.scales.Width)
				return nil
			})
			if err != nil {
				return err
			}
			if r.Source != "listed-times" {
				recentre(next)
			}
			before := misfit
			if matches, misfit = matchMedians(anchors, next); misfit > before && round > 0 {
				break
			}
			if copy(fits, next); misfit > (1-leastFall)*before {
				break
			}
		}
	}
	return nil
}

// matchMedians ties each run's peaks to their anchors, and returns their mean distance.
func matchMedians(anchors []Anchor, fits []Fit) (matches [][]match, misfit float64) {
	matches = make([][]match, len(fits))
	var aligned []float64
	n := 0
	for _, a := range anchors {
		aligned = aligned[:0]
		for i, rt := range a.Times {
			if !math.IsNaN(rt) {
				aligned = append(aligned, fits[i].Warp.Apply(rt))
			}
		}
		target := a.Listed
		if target == 0 {
			target = dsp.Median(aligned)
		}
		for i, rt := range a.Times {
			if !math.IsNaN(rt) && (len(aligned) > 1 || a.Listed > 0) {
				matches[i] = append(matches[i], match{raw: rt, target: target, weight: 1})
				misfit, n = misfit+math.Abs(fits[i].Warp.Apply(rt)-target), n+1
			}
		}
	}
	return matches, misfit / float64(max(n, 1))
}

func (r regression) fitRun(f *Fit, matches []match, span ms.Range, width float64) {
	f.Anchors = len(matches)
	if f.Cautious = shareWeights(matches, width) < leastAnchors; f.Cautious {
		f.Warp = shifted(unchanged(span), matches, width)
		return
	}
	f.Warp = fitRobustly(r.curve, matches, width)
}

// fitRobustly fits a curve again and again, giving outliers less weight each time.
func fitRobustly(c curve, matches []match, width float64) (warp ms.Warp) {
	// Beyond its anchors a curve runs wild, so the shift stays level there.
	first, last := matches[0].raw, matches[len(matches)-1].raw
	step, shifts := (last-first)/(curveKnots-1), make([]float64, curveKnots)
	residuals, weights := runningMedianResiduals(matches), make([]float64, len(matches))
	for range reweighing {
		scale := max(dsp.Spread(slices.Clone(residuals)), width/finestScatter)
		for i, m := range matches {
			weights[i] = m.weight * bisquare(residuals[i], scale)
		}
		shift := c(matches, weights)
		for k := range shifts {
			shifts[k] = shift(first + float64(k)*step)
		}
		warp = warpOf(first, step, shifts)
		for i, m := range matches {
			residuals[i] = m.target - warp.Apply(m.raw)
		}
	}
	return warp
}

// polynomial fits by least squares, in Chebyshev's polynomials, which keep a high degree well conditioned.
func polynomial(degree int) curve {
	return func(matches []match, weights []float64) func(float64) float64 {
		first, last := matches[0].raw, matches[len(matches)-1].raw
		n := min(degree, len(matches)/3) + 1 // MAVEN's cap
		terms := func(rt float64) *mat.VecDense {
			v, angle := mat.NewVecDense(n, nil), math.Acos(min(max(2*(rt-first)/(last-first)-1, -1), 1))
			for k := range n {
				v.SetVec(k, math.Cos(float64(k)*angle))
			}
			return v
		}
		// A slight ridge settles the terms that bunched anchors leave open.
		const ridge = 1e-6
		normal, right := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
		for k := range n {
			normal.SetSym(k, k, ridge)
		}
		for i, m := range matches {
			v := terms(m.raw)
			normal.SymRankOne(normal, weights[i], v)
			right.AddScaledVec(right, weights[i]*(m.target-m.raw), v)
		}
		coefficients := mat.NewVecDense(n, nil)
		_ = coefficients.SolveVec(normal, right) // it warns only of its condition, which the ridge bounds
		return func(rt float64) float64 { return mat.Dot(coefficients, terms(rt)) }
	}
}

// loess fits a line to the nearest share of the matches, by tricube weights
// (Cleveland 1979, doi:10.1080/01621459.1979.10481038).
func loess(span float64) curve {
	return func(matches []match, weights []float64) func(float64) float64 {
		n := min(len(matches), max(int(span*float64(len(matches))), leastAnchors))
		return func(rt float64) float64 {
			first, _ := slices.BinarySearchFunc(matches, rt, func(m match, rt float64) int { return cmp.Compare(m.raw, rt) })
			for first = min(first, len(matches)-n); first > 0 && rt-matches[first-1].raw < matches[first+n-1].raw-rt; {
				first--
			}
			// A little beyond the furthest, so that it too has some weight.
			reach := 1.001*max(rt-matches[first].raw, matches[first+n-1].raw-rt) + 1e-9
			var total, sx, sy, sxx, sxy float64
			for i := first; i < first+n; i++ {
				x, y := (matches[i].raw-rt)/reach, matches[i].target-matches[i].raw
				near := 1 - math.Abs(x*x*x)
				w := near * near * near * (weights[i] + 1e-9)
				total, sx, sy, sxx, sxy = total+w, sx+w*x, sy+w*y, sxx+w*x*x, sxy+w*x*y
			}
			// Anchors that bunch together say nothing of a slope.
			const leastSpread = 0.003
			slope := (sxy - sx*sy/total) / (sxx - sx*sx/total + leastSpread*total)
			return (sy - slope*sx) / total
		}
	}
}
