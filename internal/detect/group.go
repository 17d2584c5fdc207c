package detect

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
	"github.com/elute-ms/elute/internal/quality"
)

// Grouping the samples' own peaks. The merged trace alone misleads in two ways:
// drift that is left between runs can split one compound, and blur two into one.
// So the samples decide, by the rule that two compounds are two only if some
// samples show both:
//
//  1. Start with one group for each candidate, and assign the peaks.
//  2. A solid peak that no group took starts a group.
//  3. Neighbouring groups that samples do not show side by side become one.
//  4. A top that is still left over, beside a taken one and hardly parted from it, is of the same peak.

// group is a feature in the making.
type group struct {
	peak.Place // typical of its members
	wanted     bool
	members    int
	weight     float64 // the members' together, in the mean
	standing
	extent
	evidence quality.Evidence
}

func (d *Detector) formGroups() {
	d.assign()
	if len(d.region.groups) > 0 && d.adoptLeftovers() {
		d.assign()
		d.assign()
	}
	for d.joinNeighbours() {
		d.assign()
	}
	if d.fuseLeftovers() {
		d.assign()
	}
}

// fuseLeftovers reports whether any tops were fused. Without that, half of a split peak would be in no row.
func (d *Detector) fuseLeftovers() (fused bool) {
	const shallow = 0.6 // the valley's least share of the taller top
	for i := range d.region.samples {
		t := &d.region.samples[i]
		for j := len(t.spans) - 2; j >= 0; j-- {
			a, b := t.spans[j], t.spans[j+1]
			if a.Hi != b.Lo || t.smooth[a.Hi] < shallow*max(t.smooth[a.Apex], t.smooth[b.Apex]) || slices.Contains(t.chosen, j) == slices.Contains(t.chosen, j+1) {
				continue
			}
			one := peak.Fuse(t.smooth, a, b, func(k int) float64 { return d.sampleVariance(t, t.smooth[k]) })
			// On a background, every ripple's valley is high.
			if top := t.smooth[one.Apex]; top-t.smooth[a.Hi] > (1-shallow)*one.Prominence {
				continue
			}
			t.spans, t.places = slices.Replace(t.spans, j, j+2, one), slices.Replace(t.places, j, j+2, t.place(one))
			fused = true
			break // as its choices now count other peaks
		}
	}
	return fused
}

// assign gives each sample's peaks to the groups, and then moves each group to
// its members. A group without members is dropped.
func (d *Detector) assign() {
	r := &d.region
	r.places = r.places[:0]
	for i := range r.groups {
		r.places = append(r.places, r.groups[i].Place)
	}
	for i := range r.samples {
		t := &r.samples[i]
		t.chosen = dsp.Resize(t.chosen, len(r.groups))
		d.assigner.Assign(&d.Settings.Grouping, r.places, t.places, t.chosen)
	}
	for g := len(r.groups) - 1; g >= 0; g-- {
		if d.recentre(g); r.groups[g].members == 0 {
			d.removeGroup(g)
		}
	}
}

func (d *Detector) removeGroup(g int) {
	r := &d.region
	r.groups = slices.Delete(r.groups, g, g+1)
	for i := range r.samples {
		r.samples[i].chosen = slices.Delete(r.samples[i].chosen, g, g+1)
	}
}

// recentre sets a group's place to the mean of its members'. Tall peaks count
// for more, as they are better measured, but no one sample may rule.
func (d *Detector) recentre(g int) {
	var sum peak.Place
	var total float64
	gr := &d.region.groups[g]
	gr.members = 0
	for i := range d.region.samples {
		t := &d.region.samples[i]
		if t.chosen[g] < 0 {
			continue
		}
		p := &t.places[t.chosen[g]]
		w := math.Sqrt(p.Height)
		sum.Centre, sum.Width, sum.Height = sum.Centre+w*p.Centre, sum.Width+w*p.Width, sum.Height+w*p.Height
		sum.Bounds = ms.Range{Min: sum.Bounds.Min + w*p.Bounds.Min, Max: sum.Bounds.Max + w*p.Bounds.Max}
		total += w
		gr.members++
	}
	if gr.weight = total; gr.members > 0 {
		gr.Place = peak.Place{
			Bounds: ms.Range{Min: sum.Bounds.Min / total, Max: sum.Bounds.Max / total},
			Centre: sum.Centre / total, Width: sum.Width / total, Height: sum.Height / total,
		}
	}
}

// adoptLeftovers starts groups from the solid peaks that none took, the tallest
// first, and reports whether there were any.
func (d *Detector) adoptLeftovers() bool {
	const (
		solidZ     = 5.0
		solidDepth = 0.3 // of its height: less is a ripple on another peak
	)
	r := &d.region
	var leftovers []peak.Place
	for i := range r.samples {
		t := &r.samples[i]
		for j, s := range t.spans {
			if s.Significance >= solidZ && s.Prominence >= solidDepth*t.smooth[s.Apex] &&
				t.smooth[s.Apex] >= trailShare*d.LeastHeight && !slices.Contains(t.chosen, j) {
				leftovers = append(leftovers, t.places[j])
			}
		}
	}
	slices.SortStableFunc(leftovers, func(a, b peak.Place) int { return cmp.Compare(b.Height, a.Height) })
	old := len(r.groups)
	for _, p := range leftovers {
		reach := max(d.Settings.Grouping.MaxRTDiff/2, p.Width)
		if slices.ContainsFunc(r.groups[old:], func(g group) bool { return math.Abs(g.Centre-p.Centre) < reach }) {
			continue
		}
		// The nearest group knows the noise here, and whether this is the slice's business.
		nearest := slices.MinFunc(r.groups[:old], func(a, b group) int {
			return cmp.Compare(math.Abs(a.Centre-p.Centre), math.Abs(b.Centre-p.Centre))
		})
		born := group{Place: p, wanted: nearest.wanted, standing: nearest.standing}
		if born.contrast = d.contrast(p.Height, p.Height, born.tallestUnrest); born.contrast >= solidZ*math.Sqrt2 {
			r.groups = append(r.groups, born)
		}
	}
	slices.SortStableFunc(r.groups, func(a, b group) int { return cmp.Compare(a.Centre, b.Centre) })
	return len(r.groups) > old
}

// joinNeighbours makes one group of the first two that the samples do not show
// to be two, and reports whether there were such.
func (d *Detector) joinNeighbours() bool {
	r := &d.region
	for g := 0; g+1 < len(r.groups); g++ {
		if !d.areOne(g) {
			continue
		}
		a, b := &r.groups[g], &r.groups[g+1]
		if b.Height > a.Height {
			a.wanted = b.wanted
		}
		a.contrast = max(a.contrast, b.contrast)
		for i := range r.samples {
			t := &r.samples[i]
			if second := t.chosen[g+1]; second >= 0 && (t.chosen[g] < 0 || t.places[second].Height > t.places[t.chosen[g]].Height) {
				t.chosen[g] = second
			}
		}
		d.removeGroup(g + 1)
		d.recentre(g)
		return true
	}
	return false
}

// areOne weighs the evidence on groups g and g+1.
func (d *Detector) areOne(g int) bool {
	a, b := &d.region.groups[g], &d.region.groups[g+1]
	width := max(a.Width, b.Width)
	limit := d.Settings.Grouping.Limit(width)
	// Two compounds that few samples hold seldom share one, so that says little of them.
	rare, gap := 3*float64(a.members+b.members) <= d.scanned, b.Centre-a.Centre
	if rare && gap > max(limit/2, width) || gap > 2*limit {
		return false
	}
	centre := (a.weight*a.Centre + b.weight*b.Centre) / (a.weight + b.weight)
	both, apart, strays := 0, 0.0, 0
	for i := range d.region.samples {
		t := &d.region.samples[i]
		switch first, second := t.chosen[g], t.chosen[g+1]; {
		case first >= 0 && second >= 0:
			both++
			apart += t.places[second].Centre - t.places[first].Centre
		case first >= 0 && t.holdsBeside(first, b), second >= 0 && t.holdsBeside(second, a):
			both++
			apart += gap
		case max(first, second) >= 0 && math.Abs(t.places[max(first, second)].Centre-centre) > limit:
			strays++
		}
	}
	// One group would be too far from these peaks to keep them.
	if strays > 0 && gap > limit {
		return false
	}
	// Were they two, most samples that show the rarer would show the other too.
	if 3*both < min(a.members, b.members) {
		return true
	}
	// A few samples with two tops close together are one peak with a dip in it.
	if b.members > a.members {
		a = b
	}
	return 4*both < a.members && apart/float64(both) < 1.1*a.Width
}

// holdsBeside reports whether a sample has a group's usual signal at its time,
// over and above what the sample's own peak puts there. A low neighbour of a
// tall peak shows no top of its own, but it is there all the same.
func (t *sampleTrace) holdsBeside(own int, g *group) bool {
	const leastShare = 0.4 // of the group's height, as samples differ in what they hold
	s, x := &t.spans[own], placeOf(t.Aligned, g.Centre)
	if x < 0 || x > float64(len(t.Y)-1) || math.Abs(x-s.Centre) < s.Width() {
		return false
	}
	top := t.smooth[s.Apex]
	explained := top - s.Height + s.Height*peak.Bell(x-s.Centre, s.Left, s.Right)
	return t.smooth[int(x+0.5)]-explained > leastShare*g.Height
}
