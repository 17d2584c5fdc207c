package detect

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
)

// This file serves people who look at a trace, and set a peak's bounds themselves.

// Drawn returns a feature with a person's bounds in each sample, to integrate Over. A sample whose
// bounds are zero takes no part. near holds what was detected in the same trace: the baseline
// runs under all that the bounds touch, as it did in detection, and so a slight move changes little.
func Drawn(plan *Plan, mz float64, near []Feature, bounds []ms.Range) Feature {
	none := math.NaN()
	f := Feature{Feature: ms.Feature{MZ: mz, Polarity: plan.Polarity, Quality: none, Rank: none, SignalToBlank: none, Peaks: make([]ms.Peak, len(bounds))}}
	var starts, ends []float64
	for i, b := range bounds {
		if b.Width() > 0 {
			f.Peaks[i] = ms.Peak{Origin: ms.Detected, RTMin: b.Min, RTMax: b.Max, Centre: (b.Min + b.Max) / 2}
			starts, ends = append(starts, b.Min), append(ends, b.Max)
		}
	}
	window := ms.Range{Min: dsp.Median(starts), Max: dsp.Median(ends)}
	f.RTMin, f.RTMax, f.RT, f.Width = window.Min, window.Max, (window.Min+window.Max)/2, min(plan.Settings.Traces.PeakWidth, window.Width()/2)
	// A window that only grazes a peak's foot is not on that peak.
	const grazes = 0.2
	most := 0.0
	for i := range near {
		o := &near[i]
		shared := window.Overlap(ms.Range{Min: o.RTMin, Max: o.RTMax})
		if shared <= grazes*min(window.Width(), o.RTMax-o.RTMin) {
			continue
		}
		f.crowd = crowd{max(f.crowd.before, window.Min-o.RTMin+o.crowd.before), max(f.crowd.after, o.RTMax+o.crowd.after-window.Max)}
		if area := totalArea(o); window.Contains(o.RT) && area > most {
			most, f.MZ, f.RT, f.Width = area, o.MZ, o.RT, min(o.Width, window.Width())
		}
	}
	return f
}

// keepBaseline draws the baseline anew when a peak's bounds have moved. A bound that is still
// within the earlier peak, give or take some slack, takes the level that its baseline had there.
func keepBaseline(t *peak.Trace, b peak.Bounds, before *ms.Peak, slack float64) {
	if !(before.RTMax > before.RTMin) {
		return
	}
	levels := [2]float64{t.Baseline[b.Lo], t.Baseline[b.Hi]}
	for side, rt := range [2]float64{t.Aligned[b.Lo], t.Aligned[b.Hi]} {
		if rt > before.RTMin-slack && rt < before.RTMax+slack {
			ends := before.BaselineEnds
			levels[side] = max(0, ends[0]+(ends[1]-ends[0])*(rt-before.RTMin)/(before.RTMax-before.RTMin))
		}
	}
	for i := b.Lo; i <= b.Hi; i++ {
		t.Baseline[i] = levels[0] + (levels[1]-levels[0])*float64(i-b.Lo)/float64(max(1, b.Hi-b.Lo))
	}
}

func totalArea(f *Feature) (area float64) {
	for i := range f.Peaks {
		area += f.Peaks[i].Area
	}
	return area
}

// Settle integrates each sample's trace over the bounds of a drawn feature, and makes those its peaks.
// One is Detected if it is tall enough to have been, so that noise in a blank does not pass for a peak.
func (d *Detector) Settle(plan *Plan, f *Feature, trace func(sample int) Trace) {
	const leastPoints = 3
	var weight, time float64
	for i := range f.Peaks {
		in := d.Over(plan, f, i, trace(i), 0)
		if in.Area > 0 && in.Points >= leastPoints && in.Height-in.Baseline >= plan.LeastHeight {
			in.Origin, in.Centre = ms.Detected, f.Peaks[i].Centre
		}
		f.Peaks[i], weight, time = in.Peak, weight+in.Area, time+in.Area*in.RT
	}
	if weight > 0 {
		f.RT = time / weight
	}
}
