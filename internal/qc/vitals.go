package qc

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
)

// vital is a metric that runs are judged by.
type vital int

const (
	totalSignal vital = iota
	peakSignal
	fragmentSignal
	runLength
	dropouts
	dropoutShare
	rtShift
	rtShiftLargest
	mzError
	mzErrorLargest
	peakWidth
	relativeWidth
	signalToNoise
	markersFound
	vitalCount
)

var vitalNames = [vitalCount]string{
	"totalSignal", "peakSignal", "fragmentSignal", "runLength", "dropouts", "dropoutFraction", "rtShift", "rtShiftLargest",
	"mzError", "mzErrorLargest", "medianPeakWidth", "relativePeakWidth", "medianSignalToNoise", "markersFound",
}

const (
	// tallest is how many markers stand for a run's peaks.
	tallest = 50
	// curvePoints draw a total ion current as wide as a page.
	curvePoints = 240
)

// Vitals is all that judging and the report need of a run.
type Vitals struct {
	TIC  []float32
	Span ms.Range

	kind      string
	unit      bool
	tolerance float64 // in ppm, at the m/z of its markers
	// These are let go once the run has been compared with the panel.
	markers []Marker // in order of ion
	streams []Trace
	numbers [vitalCount]float64
}

// Vitals returns those of the run alone. Panel.Compare adds the rest.
func (r *Record) Vitals() *Vitals {
	v := &Vitals{Span: r.span(), kind: r.kind(), unit: r.Tolerance.IsUnit(), markers: slices.SortedStableFunc(slices.Values(r.Markers), byIon)}
	for i := range v.numbers {
		v.numbers[i] = missing
	}
	v.numbers[runLength], v.numbers[totalSignal] = 60*v.Span.Width(), 0
	traces := r.signal()
	for _, t := range traces {
		for _, y := range t.Y {
			v.numbers[totalSignal] += y
		}
	}
	v.TIC = curve(traces, v.Span)
	if v.streams = r.Streams; len(r.Streams) > 0 {
		v.numbers[fragmentSignal] = 0
		for i := range r.Scans {
			if r.Scans[i].Level == 2 {
				v.numbers[fragmentSignal] += r.Scans[i].All.Intensity
			}
		}
	}
	if len(r.Streams)+len(r.Transitions) > 0 {
		var heights, widths, mz []float64
		v.numbers[peakSignal] = 0
		for _, m := range r.Markers[:min(len(r.Markers), tallest)] {
			heights, widths, mz = append(heights, m.Height), append(widths, 60*m.Width), append(mz, m.MZ)
			v.numbers[peakSignal] += m.Height
		}
		if len(widths) >= leastMatched {
			v.numbers[peakWidth], v.numbers[signalToNoise] = median(widths), over(median(heights), r.Noise)
			v.tolerance = 1e6 * r.Tolerance.At(median(mz)) / median(mz)
		}
	}
	return v
}

// Values returns the vitals that could be measured, as metrics. None has a term.
func (v *Vitals) Values() (values []Value) {
	for i, x := range v.numbers {
		if !math.IsNaN(x) && (vital(i) != fragmentSignal || x > 0) {
			values = append(values, Value{Metric: vitalNames[i], Numbers: []float64{x}})
		}
	}
	return values
}

// signal returns the run's survey streams or, without any, its transitions or its other scans.
func (r *Record) signal() []Trace {
	switch {
	case len(r.Streams) > 0:
		return r.Streams
	case len(r.Transitions) > 0:
		return []Trace{r.Monitored}
	}
	var t Trace
	for i := range r.Scans {
		t.RT, t.Y = append(t.RT, r.Scans[i].Time/60), append(t.Y, r.Scans[i].All.Intensity)
	}
	return []Trace{t}
}

// curve sums the traces' means at even steps. A step without a scan keeps the value before it.
func curve(traces []Trace, span ms.Range) []float32 {
	if span.Width() == 0 {
		return nil
	}
	total := make([]float32, curvePoints)
	for _, t := range traces {
		var sums, counts [curvePoints]float64
		last := -1
		for i, rt := range t.RT {
			if span.Contains(rt) {
				k := int(math.Round((rt - span.Min) / span.Width() * (curvePoints - 1)))
				sums[k], counts[k], last = sums[k]+t.Y[i], counts[k]+1, max(last, k)
			}
		}
		for k, level := 0, 0.0; k <= last; k++ {
			if counts[k] > 0 {
				level = sums[k] / counts[k]
			}
			total[k] += float32(level)
		}
	}
	return total
}
