package detect

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
)

// measureInjection gives a slice of flow-injection runs its one feature, which
// spans the injection. The baseline is the level of the solvent before it, if
// the run shows that; the tail of a bolus lasts too long to show it again.
func (d *Detector) measureInjection() {
	const (
		leastCovered     = 0.85 // of the injection; a run with less would give too low a number
		leastPersistence = 0.5  // of a sample's own peak
	)
	r := &d.region
	r.span = ms.Range{Min: math.Inf(-1), Max: d.Injection.Max}
	d.cutTraces()
	var f found
	f.Feature.Feature = ms.Feature{
		Width: d.Injection.Width(),
		RT:    (d.Injection.Min + d.Injection.Max) / 2, RTMin: d.Injection.Min, RTMax: d.Injection.Max,
		Polarity: d.Polarity, Peaks: make([]ms.Peak, len(r.samples)),
	}
	for i := range r.samples {
		t := &r.samples[i]
		if !t.scanned() || !d.sources[i].Sees(d.merged.mz) ||
			d.Injection.Overlap(ms.Range{Min: t.Aligned[0], Max: t.Aligned[len(t.Y)-1]}) < leastCovered*d.Injection.Overlap(d.span) {
			continue
		}
		b := peak.Bounds{Lo: d.injectionIn(t), Hi: len(t.Y) - 1}
		solvent := d.drawSolvent(t, b.Lo)
		p := t.Integrate(b)
		p.Origin, p.Quality = ms.Absent, persistence(t.Y[b.Lo:], solvent)
		if p.Area > 0 {
			p.Origin = ms.Filled
			if p.Quality >= leastPersistence {
				p.Origin = ms.Detected
			}
			f.Quality = max(f.Quality, p.Quality)
		}
		p.Centre = f.RT
		f.Peaks[i], f.signal = p, f.signal+p.Area
	}
	f.MZ, f.search = d.merged.mzWithin(0, d.grid.n-1), d.searches
	d.found = append(d.found, f)
}

// injectionIn returns the point of a trace at which the injection begins.
func (d *Detector) injectionIn(t *sampleTrace) int {
	return min(max(int(placeOf(t.Aligned, d.Injection.Min)), 0), len(t.Y)-1)
}

// drawSolvent sets a trace's baseline to its level before a point, and returns that.
func (d *Detector) drawSolvent(t *sampleTrace, injection int) float64 {
	d.work = append(d.work[:0], t.Y[:injection]...)
	solvent := dsp.MidMean(d.work)
	t.Baseline = dsp.Resize(t.Baseline, len(t.Y))
	for j := range t.Baseline {
		t.Baseline[j] = solvent
	}
	return solvent
}

// persistence rates an ion of an injection from 0 to 1. Its shape says little,
// as ions suppress each other; what tells it from noise is that it stays.
func persistence(y []float64, solvent float64) float64 {
	// An ion seen in this many scans running is beyond doubt.
	const sure = 10
	// Up to so many times the solvent's level, a point is the solvent's noise.
	const clearance = 1.2
	longest, series := 0, 0
	for _, v := range y {
		if series++; v <= clearance*solvent {
			series = 0
		}
		longest = max(longest, series)
	}
	return min(1, float64(longest)/float64(min(sure, len(y))))
}
