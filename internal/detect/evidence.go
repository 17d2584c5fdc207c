package detect

import (
	"math"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/quality"
)

// rate gives group g's feature its m/z and quality, once its cells are measured.
func (d *Detector) rate(g int, f *found) {
	r, gr := &d.region, &d.region.groups[g]
	e := &gr.evidence
	var scatter float64
	f.MZ, scatter = d.featureMZ(g)
	e.NoiseLevel, e.Samples, e.Contrast = d.Noise.Level, d.scanned, gr.contrast
	e.Width, e.Scatter = f.Width/d.Settings.Traces.PeakWidth, scatter/d.tolerance.At(d.merged.mz)
	rank, tallest := 0, -1
	for _, c := range d.candidates {
		if !gr.Bounds.Contains(c.Centre) && 3*c.Height > gr.Height {
			if e.Rivals++; c.Height*c.Width > gr.Height*gr.Width {
				rank++
			}
		}
	}
	for i := range r.samples {
		if f.Peaks[i].Origin == ms.Detected && (tallest < 0 || f.Peaks[i].Area > f.Peaks[tallest].Area) {
			tallest = i
		}
	}
	e.Maven, e.Isotope = d.mavenOf(tallest, g, f, rank), d.isotopeFit(tallest, g, f.MZ)
	f.Inputs = e.Values()
	// El-MAVEN's models know only single peaks. Ours rate the feature as a whole, too.
	network, whole := d.Model.(*quality.Network)
	if whole {
		f.Quality = network.Predict(&f.Inputs)
	}
	// The peaks of a feature that will be dropped need no rating.
	if whole && f.Quality < d.Settings.Filters.MinQuality {
		return
	}
	for i := range r.samples {
		if next := i + ahead; next < len(r.samples) {
			t := &d.merged.samples[next]
			for _, at := range t.bookmarks[1:] {
				dsp.Prefetch(d.points[next], at, at+2*somePoints)
			}
			dsp.Prefetch(t.touched, 0, somePoints)
			dsp.Prefetch(r.samples[next].Y, 0, len(r.samples[next].Y))
		}
		if p := &f.Peaks[i]; p.Origin == ms.Detected {
			d.alone = d.evidenceAlone(i, g, f, rank)
			if p.Quality = d.Model.Score(&d.alone); !whole {
				f.Quality = max(f.Quality, p.Quality)
			}
		}
	}
}

// evidenceAlone returns the evidence for one sample's peak, as if there were no others.
func (d *Detector) evidenceAlone(i, g int, f *found, rank int) quality.Evidence {
	t, e := &d.region.samples[i], d.region.groups[g].evidence
	s, shape := &t.spans[t.chosen[g]], t.shapes[g]
	e.Maven, e.Isotope = d.mavenOf(i, g, f, rank), d.isotopeFit(i, g, f.MZ)
	e.Template, e.Baseline, e.Prominence = shape, f.Peaks[i].Baseline, s.Prominence/s.Height
	e.Members, e.Samples = quality.Members{}, 1
	e.Members.Add(shape)
	e.Contrast = d.contrast(shape.Height, t.smooth[s.Apex], t.unrest)
	return e
}

// mavenTrace is what MAVEN's measures need of a sample's whole trace.
type mavenTrace struct {
	quality.Totals
	baseline []float64 // empty where it is zero throughout
	known    bool
}

// mavenTraceOf works it out once for each slice, on MAVEN's default baseline.
func (d *Detector) mavenTraceOf(t *scanTrace) *mavenTrace {
	const dropShare, window = 0.8, 11
	m := &t.maven
	if m.known {
		return m
	}
	*m = mavenTrace{Totals: quality.Totals{Above: len(t.touched)}, baseline: m.baseline[:0], known: true}
	for _, scan := range t.touched {
		m.Sum += float64(t.y[scan])
	}
	if float64(len(t.touched)) > dropShare*float64(len(t.y)) {
		for _, y := range t.y {
			m.baseline = append(m.baseline, float64(y))
		}
		m.baseline, m.Above = d.baseliner.Quantile(m.baseline, m.baseline, dropShare, dsp.Gaussian(window)), 0
		for scan, y := range t.y {
			if float64(y) > m.baseline[scan] {
				m.Above++
			}
		}
	}
	return m
}

// mavenOf measures a sample's peak as MAVEN does.
func (d *Detector) mavenOf(i, g int, f *found, rank int) quality.Maven {
	t, whole := &d.region.samples[i], d.mavenTraceOf(&d.merged.samples[i])
	d.work = dsp.Zeros(d.work, len(t.Y))
	baseline := d.work
	if len(whole.baseline) > 0 {
		baseline = whole.baseline[t.first:]
	}
	m := quality.MeasureMaven(t.Y, baseline, t.bounds[g], whole.Totals)
	m.Rank, m.Overlap = rank, overlapWithOthers(f.Peaks, i)
	return m
}

// overlapWithOthers is the mean logarithm of a peak's overlap with the feature's
// detected peaks. One range within another overlaps it fully.
func overlapWithOthers(peaks []ms.Peak, i int) float64 {
	const most = 32 // a sample of a large study tells as much
	own, product, n := ms.Range{Min: peaks[i].RTMin, Max: peaks[i].RTMax}, 1.0, 0
	for j := 0; j < len(peaks); j += len(peaks)/most + 1 {
		if other := (ms.Range{Min: peaks[j].RTMin, Max: peaks[j].RTMax}); peaks[j].Origin == ms.Detected {
			if shared := own.Overlap(other); shared > 0 && shared < min(own.Width(), other.Width()) {
				product *= shared / (own.Width() + other.Width() - shared)
			}
			n++
		}
	}
	return math.Log(product) / float64(max(n, 1))
}

// isotopeFit returns how well a sample's peak correlates with the trace one 13C
// above or below it, whichever is better. Noise has no such partner.
func (d *Detector) isotopeFit(i, g int, mz float64) (best float64) {
	t := &d.region.samples[i]
	b := t.bounds[g]
	for k, step := range [...]float64{chem.CarbonStep, -chem.CarbonStep} {
		d.work = dsp.Zeros(d.work, b.Hi-b.Lo+1)
		seen := 0
		window := d.tolerance.Window(mz + step)
		for _, p := range d.merged.samples[i].from(1+k, d.points[i], window.Min) {
			if p.MZ > window.Max {
				break
			}
			if j := int(p.Scan) - t.first - b.Lo; uint(j) < uint(len(d.work)) {
				d.work[j], seen = max(d.work[j], float64(p.Intensity)), seen+1
			}
		}
		if seen >= 3 {
			best = max(best, dsp.Correlation(t.Y[b.Lo:b.Hi+1], d.work))
		}
	}
	return best
}

// featureMZ returns the intensity-weighted m/z of the upper halves of a group's
// members, and their root mean square distance from the slice's centre.
func (d *Detector) featureMZ(g int) (mz, scatter float64) {
	var weight, moment, squares float64
	for i := range d.region.samples {
		t, whole := &d.region.samples[i], &d.merged.samples[i]
		if t.chosen[g] < 0 {
			continue
		}
		s := &t.spans[t.chosen[g]]
		for j := max(s.Lo, int(s.Centre-s.Left)); j <= min(s.Hi, int(s.Centre+s.Right)+1); j++ {
			if m := float64(whole.moment[t.first+j]); whole.y[t.first+j] > 0 {
				weight, moment, squares = weight+t.Y[j], moment+m, squares+m*m/t.Y[j]
			}
		}
	}
	if weight == 0 {
		return d.merged.mz, 0
	}
	return d.merged.mz + moment/weight, math.Sqrt(squares / weight)
}
