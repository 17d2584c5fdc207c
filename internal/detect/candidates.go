package detect

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
)

const (
	// mergedZ is the least rise and fall of a candidate, in standard deviations.
	mergedZ = 3.0
	// loneZ is the same for the tallest sample's trace, which is the highest of
	// many noisy values and so has more false peaks.
	loneZ = 4.5
	// ripple is the share of the signal below which no rise or fall counts,
	// however many samples agree on it: a spray is never that steady.
	ripple = 0.08
	// narrowShare is the width, as a share of the one looked for, for which the
	// merged trace is smoothed. Noise alone cannot split wider peaks.
	narrowShare = 0.6
	// A stretch is searched again for peaks of its widest one's width, between these many typical ones.
	wideFrom, mostWidths = 1.8, 5.0
	// spikeHeight is the height, in noise levels, up to which a point may be a spike.
	spikeHeight = 4
	// widestPeak is the base of the widest peak, in typical widths at half height.
	widestPeak = 24
)

// standing is how a peak stands against the rest of its slice.
type standing struct {
	// contrast is its rise above its surroundings, in their standard deviations.
	contrast float64
	// The noise there: of a typical sample's trace, and of the tallest's.
	unrest, tallestUnrest peak.Unrest
}

// candidate is a peak of the merged trace.
type candidate struct {
	peak.Place
	mz float64
	standing
	wanted bool // as against one that is only a neighbour to reckon with
}

// findCandidates returns the slice's candidates, in order of time.
func (d *Detector) findCandidates() []candidate {
	m := &d.merged
	width := d.Settings.Traces.PeakWidth / d.grid.step
	least := trailShare * d.LeastHeight
	// Most of a trace is empty, or holds only spikes. Search the stretches
	// around the trails, out to where the trace has been empty for a while.
	gap := len(d.mergedKernel()) + int(width) + 2
	var candidates []candidate
	for g, done := 0, 0; g < d.grid.n; g++ {
		if m.tallest[g] <= least {
			continue
		}
		from, to := extend(m.sum, g, done, gap), extend(m.sum, g, d.grid.n-1, gap)
		// In dense noise there is no gap, but nothing far from a trail matters either.
		far := int(2 * widestPeak * width)
		for last, next := g, g; next < to; next++ {
			if m.tallest[next] > least {
				last = next
			} else if next-last > 2*far {
				to = last + far
			}
		}
		if from = max(from, g-far); !d.tools.IsLocal() {
			from, to = 0, d.grid.n-1
		}
		candidates = d.searchStretch(candidates, from, to+1, width)
		g, done = to, to
	}
	return candidates
}

func (d *Detector) mergedKernel() dsp.Kernel {
	return d.tools.Kernel(narrowShare * d.Settings.Traces.PeakWidth / d.grid.step)
}

// extend walks from a point toward an end, until it has passed a gap of zeros.
func extend(y []float64, from, end, gap int) int {
	step := cmp.Compare(end, from)
	for empty := 0; from != end && empty < gap; {
		if from += step; y[from] == 0 {
			empty++
		} else {
			empty = 0
		}
	}
	return from
}

// searchStretch appends the candidates between two grid points. width is the typical peak's, in points.
func (d *Detector) searchStretch(candidates []candidate, from, to int, width float64) []candidate {
	m, first := &d.merged, len(candidates)
	candidates = d.addPeaks(candidates, first, from, to, width, false)
	hasBackground, widest := slices.Max(m.baseline) > 0, 0.0
	for _, c := range candidates[first:] {
		if c.wanted {
			widest = max(widest, c.Width/d.grid.step)
		}
	}
	// Beside a wide peak, a low one as wide shows only with more smoothing.
	if wide := min(widest, mostWidths*width); wide > wideFrom*width && d.tools.Window == 0 {
		candidates = d.addPeaks(candidates, first, from, to, wide, false)
	}
	// A sum hides one sample's peak only where there is a background.
	if hasBackground && d.scanned > 1 {
		candidates = d.addPeaks(candidates, first, from, to, width, true)
	}
	slices.SortFunc(candidates[first:], func(a, b candidate) int { return cmp.Compare(a.Centre, b.Centre) })
	return candidates
}

// addPeaks searches the sum, or the tallest sample's trace, for peaks of about a
// width. It appends those that the candidates from first on do not already cover.
func (d *Detector) addPeaks(candidates []candidate, first, from, to int, width float64, lone bool) []candidate {
	m, kernel, known := &d.merged, d.tools.Kernel(narrowShare*width), len(candidates)
	y, tallest, samples, z, gain := m.sum[from:to], m.tallest[from:to], d.scanned, mergedZ, kernel.Gain()
	if lone {
		y, samples, z = tallest, 1, loneZ
	}
	d.flatten(y, kernel)
	d.spans = peak.Find(d.spans[:0], m.signal, func(i int) float64 {
		y := m.smooth[i]
		model := gain * d.Noise.SumVariance(y, max(tallest[i], 2*d.Noise.Level), samples)
		return max(model, m.unrest.Near(i).At(y)) + rippleVariance(y, mergedZ)
	}, z)
	for i := first; i < known && lone; i++ {
		candidates[i].tallestUnrest = m.unrest.Near(int((candidates[i].Centre-d.grid.start)/d.grid.step) - from)
	}
	for _, s := range d.spans {
		c, ok := d.candidateOf(s, from)
		covers := func(o candidate) bool {
			return lone && o.Bounds.Contains(c.Centre) || math.Abs(o.Centre-c.Centre) < max(o.Width, c.Width)
		}
		if ok && (c.wanted || known == first) && !slices.ContainsFunc(candidates[first:known], covers) {
			c.unrest = m.unrest.Near(s.Apex).Scale(1 / samples)
			c.tallestUnrest = c.unrest
			candidates = append(candidates, c)
		}
	}
	return candidates
}

// flatten smooths a trace, measures its noise and takes its baseline off.
func (d *Detector) flatten(y []float64, kernel dsp.Kernel) {
	m, width := &d.merged, d.Settings.Traces.PeakWidth/d.grid.step
	m.smooth = d.tools.Smooth(kernel, m.smooth, y)
	m.unrest.Measure(m.smooth, width, spikeHeight*d.Noise.Level*kernel[0], d.grid.n-len(y))
	m.baseline = d.tools.TraceBaseline(m.baseline, m.smooth, int(widestPeak*width))
	m.signal = dsp.Resize(m.signal, len(y))
	for i, v := range m.smooth {
		if m.signal[i] = v - m.baseline[i]; m.signal[i] < 0 {
			m.signal[i] = 0
		}
	}
}

// candidateOf places a span of the stretch that begins at a grid point. A span
// under which no sample has a trail is only spikes.
func (d *Detector) candidateOf(s peak.Span, from int) (candidate, bool) {
	m := &d.merged
	tallest := slices.Max(m.tallest[from+s.Lo : from+s.Hi+1])
	at := func(x float64) float64 { return d.grid.time(float64(from) + x) }
	c := candidate{
		Place: peak.Place{
			Bounds: ms.Range{Min: at(float64(s.Lo)), Max: at(float64(s.Hi))},
			Centre: at(s.Centre), Width: s.Width() * d.grid.step, Height: min(tallest, s.Height),
		},
		mz: m.mzWithin(from+max(s.Lo, int(s.Centre-s.Left)), from+min(s.Hi, int(s.Centre+s.Right)+1)),
	}
	if c.wanted = tallest > trailShare*d.LeastHeight; !c.wanted {
		return c, tallest > 0
	}
	// The level around it is the mean beside its two feet. Valleys would not do:
	// between two gaps in a background, the background itself stands out.
	beside := func(lo, hi int) float64 {
		d.work = append(d.work[:0], m.smooth[max(lo, 0):min(hi, len(m.smooth))]...)
		return dsp.MidMean(d.work)
	}
	reach := max(s.Hi-s.Lo, int(3*d.Settings.Traces.PeakWidth/d.grid.step))
	left, right := beside(s.Lo-reach, s.Lo+1), beside(s.Hi, s.Hi+reach+1)
	level := min(left, right) + min(math.Abs(left-right)/2, min(left, right))
	c.contrast = d.contrast(m.smooth[s.Apex]-level, m.smooth[s.Apex], m.unrest.Near(s.Apex))
	return c, true
}

// contrast returns a rise in standard deviations of the noise halfway up to its top.
func (d *Detector) contrast(rise, top float64, unrest peak.Unrest) float64 {
	return rise / math.Sqrt(unrest.At(top/2)+square(d.Noise.Level/8))
}

// rippleVariance is the variance at which a ripple just fails a test of z standard deviations.
func rippleVariance(y, z float64) float64 { return square(ripple*y/z) / 2 }

func square(x float64) float64 { return x * x }

// margin returns how far around a candidate the samples' traces are needed: as
// far as its peaks may be shifted, and then far enough to see the baseline.
func (d *Detector) margin(c *candidate) float64 {
	return min(d.Settings.Grouping.MaxRTDiff, 2*c.Bounds.Width()) + c.Bounds.Width()/4 + 3*d.grid.step
}

// regionSize returns how many of the candidates, from the first, lie close
// enough to have to be measured together.
func (d *Detector) regionSize(candidates []candidate) int {
	end := candidates[0].Bounds.Max + d.margin(&candidates[0])
	n := 1
	for ; n < len(candidates); n++ {
		c := &candidates[n]
		if min(c.Bounds.Min-end, c.Bounds.Min-d.margin(c)-candidates[n-1].Bounds.Max) > 0 {
			break
		}
		end = max(end, c.Bounds.Max+d.margin(c))
	}
	return n
}
