// Package detect finds and measures the features of a band of m/z, across all
// samples at once. It follows MAVEN's chain (Melamud, Vastag and Rabinowitz
// 2010, doi:10.1021/ac1021166), with one file for each step:
//
//  1. slices.go: cut the band into mass slices, wherever an ion persists.
//  2. merge.go: lay out each sample's trace, and sum them in aligned time.
//  3. candidates.go: find peaks on that merged trace.
//  4. region.go, group.go: find each sample's own peaks there, and group them into features.
//  5. windows.go, measure.go: give each cell its bounds and baseline, and integrate it.
//  6. evidence.go: gather what speaks for each feature, and score it.
//  7. duplicates.go, filter.go: drop duplicates, and what the filters rule out.
package detect

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
	"github.com/elute-ms/elute/internal/quality"
)

// A band is searched beyond its edges, so that an ion on an edge is seen whole
// by both neighbours and reported by one. Both margins are in tolerances.
const (
	searchMargin = 3
	pointMargin  = 6
)

// Margins returns the m/z range whose points Detect needs for a band. It
// takes in the isotopes of the ions at its edges.
func (p *Plan) Margins(band ms.Range) ms.Range {
	r := p.Reach(band)
	return ms.Range{Min: r.Min - chem.CarbonStep, Max: r.Max + chem.CarbonStep}
}

// Reach is Margins without the isotopes.
func (p *Plan) Reach(band ms.Range) ms.Range { return p.widen(band, pointMargin) }

func (p *Plan) widen(band ms.Range, tolerances float64) ms.Range {
	return ms.Range{Min: band.Min - tolerances*p.tolerance.At(band.Min), Max: band.Max + tolerances*p.tolerance.At(band.Max)}
}

// Detector searches bands. It reuses its buffers, so each goroutine needs its own.
type Detector struct {
	*Plan
	// Rejected holds what the filters dropped of the last band.
	Rejected []Rejection

	tools      peak.Tools
	assigner   peak.Assigner
	slicer     slicer
	centres    []float64 // of the band's slices
	merged     merged
	region     region
	channel    sampleTrace  // see Over
	points     [][]ms.Point // each sample's
	leads      *Leads
	candidates []candidate // of the slice
	baseliner  dsp.Baseliner
	spans      []peak.Span
	work       []float64
	found      []found
	alone      quality.Evidence
	searches   int
	mergedGain float64
}

// Feature is a feature with what its quality was worked out from.
type Feature struct {
	ms.Feature
	Inputs quality.Values
	crowd  crowd
}

// found is a feature before duplicates and filters are dealt with.
type found struct {
	Feature
	signal float64 // the sum of its areas
	search int     // which search of a slice found it
}

// Detect returns the features of a band, in order of m/z, and how many were
// dropped for each reason. points holds each sample's points within the band's
// Margins, in ascending m/z.
func (d *Detector) Detect(ctx context.Context, plan *Plan, band ms.Range, points [][]ms.Point) ([]Feature, Dropped, error) {
	return d.DetectAt(ctx, plan, band, points, nil)
}

// Leads narrow a search to the peaks that some of its points take part in, or that lie at some times.
type Leads struct {
	Points [][]ms.Point // each sample's, in ascending m/z
	Times  []ms.Range
}

// DetectAt is Detect for the peaks that leads point to, if there are leads.
func (d *Detector) DetectAt(ctx context.Context, plan *Plan, band ms.Range, points [][]ms.Point, leads *Leads) ([]Feature, Dropped, error) {
	d.use(plan)
	d.found, d.Rejected, d.points, d.leads = d.found[:0], d.Rejected[:0], points, leads
	if leads != nil {
		points = leads.Points
	}
	d.centres = d.slicer.centres(plan, plan.widen(band, plan.beyond), points)
	for _, mz := range d.centres {
		if err := ctx.Err(); err != nil {
			return nil, Dropped{}, err
		}
		d.searchSlice(mz, nil, 0)
	}
	d.dropDuplicates()
	features, dropped := d.filter(band)
	slices.SortFunc(features, func(a, b Feature) int { return cmp.Or(cmp.Compare(a.MZ, b.MZ), cmp.Compare(a.RT, b.RT)) })
	return features, dropped, nil
}

func (d *Detector) use(plan *Plan) {
	// A plan and its summing one differ in nothing that the buffers depend on.
	same := d.Plan != nil && &d.sources[0] == &plan.sources[0]
	if d.Plan = plan; !same {
		d.tools = peak.Tools{Settings: plan.Settings.Peaks}
		d.mergedGain = d.mergedKernel().Gain()
		d.merged.reset(plan)
		d.region.samples = make([]sampleTrace, len(plan.sources))
	}
}

// isLed reports whether the leads point to a candidate.
func (d *Detector) isLed(c *candidate) bool {
	const least = 3 // points of one sample; fewer are spikes
	if d.leads == nil || slices.ContainsFunc(d.leads.Times, func(r ms.Range) bool { return r.Contains(c.Centre) }) {
		return true
	}
	for i, points := range d.leads.Points {
		n := 0
		for _, p := range points {
			if c.Bounds.Contains(d.sources[i].aligned[p.Scan]) {
				if n++; n == least {
					return true
				}
			}
		}
	}
	return false
}

// searchSlice finds the features of the slice around an m/z. A slice is centred
// on its strongest ion, so another ion may lie near its edge, half outside. Such
// a peak is left to a nearer slice, or gets one in which only its time is searched.
func (d *Detector) searchSlice(mz float64, only []candidate, depth int) {
	const (
		offCentre = 0.3 // tolerances
		maxDepth  = 2
	)
	d.merged.load(d.Plan, d.points, mz)
	d.searches++
	if d.Injection != (ms.Range{}) {
		d.measureInjection()
		d.merged.unload()
		return
	}
	d.candidates = d.findCandidates()
	candidates := d.candidates
	var strays []candidate
	for i := range candidates {
		c := &candidates[i]
		c.wanted = c.wanted && d.isLed(c) && (only == nil || slices.ContainsFunc(only, func(o candidate) bool { return o.Bounds.Overlap(c.Bounds) > 0 }))
		if c.wanted && depth < maxDepth && math.Abs(c.mz-mz) > offCentre*d.tolerance.At(mz) {
			c.wanted = false
			near := d.tolerance.Scale(offCentre / 2).Window(c.mz)
			if next, _ := slices.BinarySearch(d.centres, near.Min); next == len(d.centres) || d.centres[next] > near.Max {
				strays = append(strays, *c)
			}
		}
	}
	for len(candidates) > 0 {
		n := d.regionSize(candidates)
		if slices.ContainsFunc(candidates[:n], func(c candidate) bool { return c.wanted }) {
			d.searchRegion(candidates[:n])
		}
		candidates = candidates[n:]
	}
	d.merged.unload()
	// The fringe of a background ion can give hundreds of strays, all at one m/z.
	slices.SortStableFunc(strays, func(a, b candidate) int { return cmp.Compare(a.mz, b.mz) })
	for len(strays) > 0 {
		n := 1
		for n < len(strays) && strays[n].mz-strays[0].mz < offCentre*d.tolerance.At(mz) {
			n++
		}
		d.searchSlice((strays[0].mz+strays[n-1].mz)/2, strays[:n], depth+1)
		strays = strays[n:]
	}
}
