package detect

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/peak"
)

// centreIn returns where a group lies in a sample's trace, in points.
func (r *region) centreIn(t *sampleTrace, g int) float64 {
	if own := t.chosen[g]; own >= 0 {
		return t.spans[own].Centre
	}
	return placeOf(t.Aligned, r.groups[g].Centre)
}

// layWindows sets the bounds of each group in a sample.
func (d *Detector) layWindows(t *sampleTrace) {
	r := &d.region
	t.bounds = t.bounds[:0]
	for g := range r.groups {
		centre := r.groups[g].Centre
		own := t.chosen[g]
		if own >= 0 {
			centre = t.places[own].Centre
		}
		b := peak.Bounds{Lo: t.nearest(centre - r.groups[g].before), Hi: t.nearest(centre + r.groups[g].after)}
		if own >= 0 { // an overloaded peak is wider than the rest
			const before, after = 2, 2.5 // half widths; more after, for its tail
			s := &t.spans[own]
			b = peak.Bounds{Lo: min(b.Lo, max(s.Lo, int(s.Centre-before*s.Left))), Hi: max(b.Hi, min(s.Hi, int(s.Centre+after*s.Right)))}
		}
		if g > 0 && b.Lo < t.bounds[g-1].Hi {
			previous := &t.bounds[g-1]
			bound, fused := d.splitFused(t, g, peak.Bounds{Lo: previous.Lo, Hi: max(b.Hi, previous.Hi)})
			if fused {
				bound = offTop(t.smooth, bound, t.chosen[g] >= 0)
			} else {
				bound = r.valley(t, g, b.Lo, previous.Hi)
			}
			previous.Hi = max(previous.Lo, bound)
			b = peak.Bounds{Lo: previous.Hi, Hi: max(b.Hi, previous.Hi)}
		}
		t.bounds = append(t.bounds, b)
	}
}

// splitFused parts groups g-1 and g in a sample that shows one top for the two.
// The lowest point between them would then lie in the middle of the shoulder.
func (d *Detector) splitFused(t *sampleTrace, g int, both peak.Bounds) (bound int, ok bool) {
	if (t.chosen[g-1] < 0) == (t.chosen[g] < 0) {
		return 0, false
	}
	expect := func(g int) peak.Expected {
		gr, interval := &d.region.groups[g], t.interval()
		return peak.Expected{
			Centre: d.region.centreIn(t, g), Slack: max(gr.Width/2, min(d.Settings.Grouping.MaxRTDiff/3, 1.5*gr.Width)) / interval,
			Left: gr.left / interval, Right: gr.right / interval,
		}
	}
	return d.tools.Split(t.Y, both, expect(g-1), expect(g))
}

// offTop moves a fitted bound that has landed on a top, as it can with peaks of few points, into a dip just after or before that.
func offTop(y []float64, bound int, after bool) int {
	const reach = 2 // points
	if bound <= reach || bound+reach+1 >= len(y) || y[bound] <= max(y[bound-1], y[bound+1]) {
		return bound
	}
	step := 2*dsp.One(after) - 1
	for i := bound + step; i != bound+step*(reach+1); i += step {
		if y[i] < y[i+step] {
			return i
		}
	}
	return bound
}

// valley returns where groups g-1 and g part, within the overlap of their windows.
func (r *region) valley(t *sampleTrace, g, from, to int) int {
	a, b := r.centreIn(t, g-1), r.centreIn(t, g)
	if t.chosen[g-1] < 0 && t.chosen[g] < 0 {
		share := r.groups[g-1].right / (r.groups[g-1].right + r.groups[g].left)
		return min(max(int(math.Round(a+share*(b-a))), from), to)
	}
	lowest := min(max(int(a), from), to)
	for i := lowest; i <= min(int(b), to); i++ {
		if t.smooth[i] < t.smooth[lowest] {
			lowest = i
		}
	}
	return lowest
}
