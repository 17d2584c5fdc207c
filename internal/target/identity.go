package target

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// This file asks a peak's isotopes whether it is the compound's own, or some other ion at its m/z.

// pedigree is what speaks for a peak of a sum of isotopologues. Any ion at one of
// their many m/z makes such a peak, and would pass for a highly labelled compound.
type pedigree int8

const (
	// hasM0 is for a peak with M0 in some sample, and for any that is no sum.
	hasM0 pedigree = iota
	// impure is a fully labelled form, beside the one that the tracer's impurity makes.
	impure
	// unproven has neither.
	unproven
	// natural has 13C on top of the fully labelled form, which only an unlabelled ion can.
	natural
)

// pedigreeOf also returns the peak's area at the two ends of its channels, which no natural isotopes disturb.
func (s *Searcher) pedigreeOf(r *search, f *detect.Feature, n *ion) (p pedigree, ends float64) {
	const least = 0.01 // of the sum
	last := len(r.channels) - 1
	if r.model == nil || last == 0 || n.stream == monitored {
		return hasM0, 0
	}
	p = unproven
	tallest, top := 0, detect.Integral{}
	for i := range f.Peaks {
		if f.Peaks[i].Origin != ms.Detected {
			continue
		}
		m0, full := s.integrate(n, r, f, &r.channels[0], i), s.integrate(n, r, f, &r.channels[last], i)
		if ends += m0.Area + full.Area; m0.Area > least*f.Peaks[i].Area && isPeak(r, f, &m0) {
			p = hasM0
		}
		if full.Area > top.Area {
			tallest, top = i, full
		}
	}
	if p == hasM0 || top.Area < f.Peaks[tallest].Area/2 {
		return p, ends
	}
	like := func(in detect.Integral) bool { return dsp.Correlation(in.Profile[:], top.Profile[:]) >= alike }
	full := r.channels[last]
	if limit := s.mostAboveFull(n, r); limit > 0 {
		if above := s.at(r, f, full.mz+f.MZ-n.mz+n.step(), tallest); above.Area > limit*top.Area && like(above) {
			return natural, ends
		}
	}
	for k := last - 1; k > 0; k-- {
		// Tracers are often a little purer than their label says.
		if share := r.model.Share(full.place, r.channels[k].place) / r.model.Share(full.place, full.place); share > least/2 {
			if in := s.integrate(n, r, f, &r.channels[k], tallest); in.Area > share/3*top.Area && like(in) {
				return impure, ends
			}
		}
	}
	return unproven, ends
}

// isPeak reports whether a channel rises and falls where the sum does.
func isPeak(r *search, f *detect.Feature, in *detect.Integral) bool {
	const leastPoints = 3
	bell, n := make([]float64, len(in.Profile)), float64(len(in.Profile)-1)
	for k := range bell {
		rt := f.RTMin + (f.RTMax-f.RTMin)*float64(k)/n
		bell[k] = math.Exp(-4 * math.Ln2 * math.Pow((rt-f.RT)/f.Width, 2))
	}
	return in.Points >= leastPoints && (r.plan.Injection != ms.Range{} || dsp.Correlation(bell, in.Profile[:]) >= alike)
}

// mostAboveFull returns how high the line 1 Da above the fully labelled form can
// be, as a share of that. It is 0 unless the channels go up to a label on every carbon site.
func (s *Study) mostAboveFull(n *ion, r *search) float64 {
	// An unlabelled metabolite has a carbon for every 22 of its mass, and hardly one for every 50.
	const naturalPerMZ = 0.0107 / 50
	i := slices.IndexFunc(s.Experiment.Tracers, func(t chem.Tracer) bool { return t.Element == "C" })
	if i < 0 || len(r.channels) < len(r.model.Channels) {
		return 0
	}
	limit := naturalPerMZ * n.mz * n.charges()
	for _, line := range n.labelled.Formula.Plus(-n.labelled.Sites[i], s.Experiment.Tracers[i].Light()).Pattern(1e-4, 0) {
		if math.Round(line.Shift) == 1 && math.Abs(line.Shift-chem.CarbonStep) < n.labelled.Gap {
			limit += 1.3 * line.Abundance
		}
	}
	return limit
}

// at integrates a sample's trace of an m/z over a peak's bounds.
func (s *Searcher) at(r *search, f *detect.Feature, mz float64, sample int) detect.Integral {
	points := ms.Within(r.points[sample], r.plan.Settings.Traces.Tolerance().Window(mz))
	return s.detector.Over(r.plan, f, sample, detect.Trace{RT: r.plan.Source(sample).RT, Points: points}, 0)
}

// isIsotope reports whether a peak may be only the 13C isotope of a stronger one.
func (s *Searcher) isIsotope(r *search, f *detect.Feature, n *ion) bool {
	// An ion of nothing but carbon has this share of 13C for each unit of m/z, with room for noise.
	const mostPerMZ = 1.2 * 0.0107 / 12
	if r.points == nil || r.plan.Injection != (ms.Range{}) {
		return false
	}
	tallest := 0
	for i := range f.Peaks {
		if f.Peaks[i].Area > f.Peaks[tallest].Area {
			tallest = i
		}
	}
	lighter := s.at(r, f, f.MZ-n.step(), tallest)
	if f.Peaks[tallest].Area > mostPerMZ*f.MZ*n.charges()*lighter.Area {
		return false
	}
	own := s.at(r, f, f.MZ, tallest)
	return dsp.Correlation(own.Profile[:], lighter.Profile[:]) >= alike
}
