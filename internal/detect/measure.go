package detect

import (
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
	"github.com/elute-ms/elute/internal/quality"
)

// Measuring a region's groups:
//
//  1. Sum each group's members with their centres on one point. This template
//     is free of drift and has little noise, so it gives the feature's window.
//  2. In each sample, lay that window around the sample's own peak, or around
//     the feature's time if it has none. Neighbours meet at their valley.
//  3. Draw the baseline, and integrate.

// extent is what a group's template shows. Times count from the group's centre.
type extent struct {
	before, after float64 // to its bounds
	left, right   float64 // its half widths
	apex          float64
}

func (d *Detector) measureGroups() {
	r := &d.region
	features := make([]found, len(r.groups))
	for g := range r.groups {
		gr := &r.groups[g]
		d.shapeTemplate(g)
		features[g].Feature.Feature = ms.Feature{
			RT: gr.Centre + gr.apex, RTMin: gr.Centre - gr.before, RTMax: gr.Centre + gr.after,
			Polarity: d.Polarity,
		}
		if features[g].Width = gr.left + gr.right; gr.wanted {
			features[g].Peaks = make([]ms.Peak, len(r.samples))
		}
	}
	for i := range r.samples {
		if r.foresee(i); r.samples[i].scanned() {
			d.measureSample(i, features)
		}
	}
	for g := range features {
		if r.groups[g].wanted && features[g].Detected() > 0 {
			features[g].search, features[g].crowd = d.searches, crowdAround(features, g)
			d.rate(g, &features[g])
			d.found = append(d.found, features[g])
		}
	}
}

// shapeTemplate sets a group's extent.
func (d *Detector) shapeTemplate(g int) {
	r, step := &d.region, d.grid.step
	gr := &r.groups[g]
	room := gr.Bounds.Width()/2 + 3*step
	origin := int((gr.Centre - max(gr.Bounds.Min-room, d.grid.start)) / step)
	n := origin + 1 + int((min(gr.Bounds.Max+room, d.grid.time(float64(d.grid.n-1)))-gr.Centre)/step)
	r.template = dsp.Zeros(r.template, n)
	tallest, total := 0.0, 0.0
	for i := range r.samples {
		if t := &r.samples[i]; t.chosen[g] >= 0 {
			own := &t.places[t.chosen[g]]
			addResampled(r.template, &d.sources[i], d.merged.samples[i].y, t.first, own.Centre-float64(origin)*step, step)
			tallest, total = max(tallest, own.Height), total+own.Height
		}
	}
	kernel := d.tools.Kernel(narrowShare * gr.Width / step)
	gain := kernel.Gain()
	r.smooth = d.tools.Smooth(kernel, r.smooth, r.template)
	variance := func(y float64) float64 {
		model := gain * d.Noise.SumVariance(y, y*tallest/total, float64(gr.members))
		return max(model, gr.unrest.Scale(float64(gr.members)).At(y)) + rippleVariance(y, sampleZ)
	}
	d.spans = peak.Find(d.spans[:0], r.smooth, func(i int) float64 { return variance(r.smooth[i]) }, sampleZ)
	// Should the template show no peak at its centre, the members' mean stands.
	x := float64(origin)
	span := peak.Span{
		Lo: max(0, int(x-(gr.Centre-gr.Bounds.Min)/step)), Apex: origin, Hi: min(n-1, int(x+(gr.Bounds.Max-gr.Centre)/step)+1),
		Centre: x, Left: gr.Width / step / 2, Right: gr.Width / step / 2, Height: 1,
	}
	for _, s := range d.spans {
		if s.Lo < origin && origin < s.Hi {
			span = s
		}
	}
	bounds := peak.Bounds{Lo: span.Lo, Hi: span.Hi}
	gr.extent = extent{
		before: (x - float64(span.Lo)) * step, after: (float64(span.Hi) - x) * step,
		left: span.Left * step, right: span.Right * step, apex: (vertex(r.smooth, span.Apex) - x) * step,
	}
	// The neighbours are part of the chain that the baseline runs under.
	chain, beside := bounds, peak.Bounds{Lo: 0, Hi: n - 1}
	if g > 0 {
		if end := int(x - (gr.Centre-r.groups[g-1].Bounds.Max)/step); end >= 0 {
			beside.Lo = min(end, bounds.Lo)
			if end > bounds.Lo-bounds.Flank() {
				chain.Lo = 0
			}
		}
	}
	if g+1 < len(r.groups) {
		if start := int(x + (r.groups[g+1].Bounds.Min-gr.Centre)/step); start < n {
			beside.Hi = max(start, bounds.Hi)
			if start < bounds.Hi+bounds.Flank() {
				chain.Hi = n - 1
			}
		}
	}
	trace := peak.Trace{Y: r.template, Baseline: r.baseline}
	d.tools.LocalBaseline(&trace, r.smooth, variance, []peak.Bounds{chain})
	r.baseline = trace.Baseline
	gr.evidence = quality.Evidence{
		Template: peak.Describe(trace.Y, trace.Baseline, bounds, beside, span.Centre, span.Left, span.Right),
		Baseline: trace.Baseline[span.Apex], Prominence: span.Prominence / span.Height,
		AtEdge: gr.Centre-1.5*gr.left < d.grid.start || gr.Centre+1.5*gr.right > d.grid.time(float64(d.grid.n-1)),
	}
}

// addResampled adds a sample's trace to dst, at even steps from a time onward.
// near is a scan close to that time.
func addResampled(dst []float64, s *source, y []float32, near int, from, step float64) {
	times, last := s.aligned, len(y)-1
	scan := min(near, last-1)
	for scan > 0 && times[scan] > from {
		scan--
	}
	for i := range dst {
		rt := from + float64(i)*step
		for scan < last-1 && times[scan+1] < rt {
			scan++
		}
		if a, b := y[scan], y[scan+1]; a+b > 0 {
			// Beyond its ends the run is taken to stay level.
			part := (rt - times[scan]) / (times[scan+1] - times[scan])
			if part < 0 {
				part = 0
			} else if part > 1 {
				part = 1
			}
			dst[i] += float64(a) + part*float64(b-a)
		}
	}
}

// vertex returns the top of the parabola through a point and its neighbours.
func vertex(y []float64, i int) float64 {
	if i == 0 || i == len(y)-1 || y[i] < y[i-1] || y[i] <= y[i+1] {
		return float64(i)
	}
	return float64(i) + (y[i-1]-y[i+1])/(2*(y[i-1]-2*y[i]+y[i+1]))
}

// drawBaseline sets the baseline of a sample's trace, under the region's bounds.
func (d *Detector) drawBaseline(i int) {
	t, whole := &d.region.samples[i], &d.merged.samples[i]
	if d.tools.IsLocal() {
		d.tools.LocalBaseline(&t.Trace, t.smooth, func(y float64) float64 { return d.sampleVariance(t, y) }, t.bounds)
		return
	}
	if len(whole.baseline) == 0 {
		d.work = d.work[:0]
		for _, y := range whole.y {
			d.work = append(d.work, float64(y))
		}
		whole.baseline = d.tools.TraceBaseline(whole.baseline, d.work, 0)
	}
	t.Baseline = append(t.Baseline[:0], whole.baseline[t.first:t.first+len(t.Y)]...)
}

// covers reports whether a run scanned where a group is. A window that the run's edge or a
// pause cuts would give a wrong number; but where the edge cuts all runs alike,
// a sample's own peak is the best that there is.
func (d *Detector) covers(i int, gr *group, window ms.Range, hasPeak bool) bool {
	const halfWidths = 1.7 // which hold nineteen twentieths of a peak
	s := &d.sources[i]
	need := ms.Range{Min: gr.Centre - halfWidths*gr.left, Max: gr.Centre + halfWidths*gr.right}
	for _, pause := range s.pauses {
		if pause.Width() > gr.left+gr.right && (pause.Overlap(need) > 0 || pause.Overlap(window) > 0) {
			return false
		}
	}
	if hasPeak {
		need = ms.Range{Min: max(need.Min, d.span.Min+gr.left), Max: min(need.Max, d.span.Max-gr.right)}
	}
	return s.aligned[0] <= need.Min && s.aligned[len(s.aligned)-1] >= need.Max && (hasPeak || s.Sees(d.merged.mz))
}

func (d *Detector) measureSample(i int, features []found) {
	r, t := &d.region, &d.region.samples[i]
	d.layWindows(t)
	t.shapes = dsp.Resize(t.shapes, len(r.groups))
	d.drawBaseline(i)
	for g, b := range t.bounds {
		own := t.chosen[g]
		if !r.groups[g].wanted || !d.covers(i, &r.groups[g], ms.Range{Min: t.Aligned[b.Lo], Max: t.Aligned[b.Hi]}, own >= 0) {
			continue
		}
		p := t.Integrate(b)
		switch {
		case own >= 0:
			beside := peak.Bounds{Lo: max(0, b.Lo-2*b.Flank()), Hi: min(len(t.Y)-1, b.Hi+2*b.Flank())}
			if g > 0 {
				beside.Lo = max(beside.Lo, t.bounds[g-1].Hi)
			}
			if g+1 < len(t.bounds) {
				beside.Hi = min(beside.Hi, t.bounds[g+1].Lo)
			}
			p.Origin, p.Centre = ms.Detected, t.places[own].Centre
			// Against the template's widths, so that the fit also says whether the samples agree.
			gr, interval := &r.groups[g], t.interval()
			t.shapes[g] = peak.Describe(t.Y, t.Baseline, b, beside, t.spans[own].Centre, gr.left/interval, gr.right/interval)
			gr.evidence.Members.Add(t.shapes[g])
		case p.Area > 0:
			p.Origin = ms.Filled
		default:
			p.Origin = ms.Absent
		}
		features[g].Peaks[i] = p
		features[g].signal += p.Area
	}
}
