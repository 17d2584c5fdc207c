package qc

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

const (
	// panelSize gives steady medians, and bounds the memory whatever the batch.
	panelSize = 32
	// windowPPM is the largest error in m/z that is measured, and unitWindow that in Da at unit resolution.
	windowPPM, unitWindow = 100, 0.4
	// leastMatched markers give a shift. A part of the run needs perPart of them.
	leastMatched, perPart = 5, 10
	mostParts             = 10
)

// PanelOf returns the runs of a batch that make its panel, in order. The golden
// ratio spreads them, so that no pattern in the names leaves a kind of run out.
func PanelOf(samples []ms.Sample) []int {
	var runs, picked []int
	for i, s := range samples {
		if s.Role != ms.RoleBlank {
			runs = append(runs, i)
		}
	}
	for k := 0.0; len(picked) < panelSize && len(runs) > 0; k++ {
		_, part := math.Modf(k * math.Phi)
		i := int(part * float64(len(runs)))
		picked, runs = append(picked, runs[i]), slices.Delete(runs, i, i+1)
	}
	slices.Sort(picked)
	return picked
}

// Panel holds what is usual in each kind of run.
type Panel map[string]struct {
	markers []Marker
	courses []course
}

// kind names how a run was acquired. Only runs of one kind can be compared.
func (r *Record) kind() string {
	level, seen := 2, map[ms.Polarity]bool{}
	if len(r.Streams) > 0 {
		level = 1
	}
	for i := range r.Scans {
		seen[r.Scans[i].Polarity] = seen[r.Scans[i].Polarity] || r.Scans[i].Level == level
	}
	switch {
	case level == 2 && len(r.Transitions) > 0:
		return "SRM"
	case level == 2 && slices.ContainsFunc(r.Scans, func(s Scan) bool { return s.Level == 1 }):
		return "no times"
	case level == 2:
		return "MSn"
	case seen[ms.Positive] && seen[ms.Negative]:
		return "polarity switching"
	case seen[ms.Positive]:
		return "positive"
	case seen[ms.Negative]:
		return "negative"
	}
	return "no stated polarity"
}

func byIon(a, b Marker) int {
	return cmp.Or(cmp.Compare(a.Polarity, b.Polarity), cmp.Compare(a.Product, b.Product), cmp.Compare(a.MZ, b.MZ))
}

// window returns the least and the greatest marker that could be the same ion.
func (m Marker) window(unit bool) (low, high Marker) {
	reach := windowPPM * 1e-6 * m.MZ
	if unit {
		reach = unitWindow
	}
	low, high = m, m
	low.MZ, high.MZ = m.MZ-reach, m.MZ+reach
	return low, high
}

// tallestLike returns the tallest of a run's markers, which are in order of ion, that is like one.
// Time plays no part, so a jump of any size is measured.
func tallestLike(markers []Marker, like Marker, unit bool) (tallest Marker, found bool) {
	low, high := like.window(unit)
	for i := sort.Search(len(markers), func(i int) bool { return byIon(markers[i], low) >= 0 }); i < len(markers) && byIon(markers[i], high) <= 0; i++ {
		if markers[i].Height > tallest.Height {
			tallest = markers[i]
		}
	}
	return tallest, tallest.Height > 0
}

// NewPanel finds the markers that runs of a kind have in common.
func NewPanel(runs []*Vitals) Panel {
	kinds, panel := map[string][]*Vitals{}, Panel{}
	for _, v := range runs {
		if v != nil {
			kinds[v.kind] = append(kinds[v.kind], v)
		}
	}
	for kind, runs := range kinds {
		usual := panel[kind]
		usual.courses = usualCourses(runs)
		usual.markers = commonMarkers(slices.DeleteFunc(runs, func(v *Vitals) bool { return len(v.markers) < leastMatched }))
		panel[kind] = usual
	}
	return panel
}

// commonMarkers returns, in order of time, the ions whose tallest peak is the same one in half of the runs or more.
func commonMarkers(runs []*Vitals) (common []Marker) {
	var seeds []Marker
	var lengths []float64
	for _, run := range runs {
		seeds, lengths = append(seeds, run.markers...), append(lengths, run.Span.Width())
	}
	unit, length := 2*count(runs, func(v *Vitals) bool { return v.unit }) > float64(len(runs)), median(lengths)
	slices.SortStableFunc(seeds, byIon)
	for len(seeds) > 0 {
		// The middle of those near the lowest stands for an ion.
		_, high := seeds[0].window(unit)
		n := sort.Search(len(seeds), func(i int) bool { return byIon(seeds[i], high) > 0 })
		usual := seeds[n/2]
		seeds = seeds[n:]
		var mz, rt, widths []float64
		for _, run := range runs {
			if m, found := tallestLike(run.markers, usual, unit); found {
				mz, rt, widths = append(mz, m.MZ), append(rt, m.RT), append(widths, m.Width)
			}
		}
		usual.MZ, usual.RT, usual.Width = dsp.MidMean(mz), median(rt), median(widths)
		agreeing := count(rt, func(t float64) bool { return math.Abs(t-usual.RT) <= max(length/20, 3*usual.Width) })
		if agreeing >= max(2, float64(len(runs))/2, 0.7*float64(len(rt))) {
			common = append(common, usual)
		}
	}
	slices.SortStableFunc(common, func(a, b Marker) int { return cmp.Compare(a.RT, b.RT) })
	return common
}

// Compare sets the vitals that tell how a run departs from the panel.
func (p Panel) Compare(v *Vitals) {
	own, expected := v.markers, 0.0
	var shifts, widths []float64
	var errors [3][]float64 // by polarity, as each has its own calibration
	for _, usual := range p[v.kind].markers {
		if !v.Span.Contains(usual.RT) {
			continue
		}
		expected++
		if m, found := tallestLike(own, usual, v.unit); found {
			shifts, widths = append(shifts, 60*(m.RT-usual.RT)), append(widths, m.Width/usual.Width)
			if m.Product == 0 {
				errors[m.Polarity+1] = append(errors[m.Polarity+1], 1e6*(m.MZ/usual.MZ-1))
			}
		}
	}
	if expected >= leastMatched {
		v.numbers[markersFound] = float64(len(shifts)) / expected
	}
	if len(widths) >= perPart {
		v.numbers[relativeWidth] = median(widths)
	}
	v.numbers[rtShift], v.numbers[rtShiftLargest] = overallAndLargest(shifts)
	for _, e := range errors {
		v.noteMassErrors(e)
	}
	shift := 0.0
	if len(shifts) >= leastMatched {
		shift = v.numbers[rtShift] / 60
	}
	v.countDropouts(p[v.kind].courses, shift)
	v.markers, v.streams = nil, nil
}

// noteMassErrors keeps the worst of the polarities.
func (v *Vitals) noteMassErrors(errors []float64) {
	if len(errors) < leastMatched {
		return
	}
	overall, largest := overallAndLargest(errors)
	if !(math.Abs(overall) <= math.Abs(v.numbers[mzError])) {
		v.numbers[mzError] = overall
	}
	if !(largest <= v.numbers[mzErrorLargest]) {
		v.numbers[mzErrorLargest] = largest
	}
	// Where m/z is stored coarsely, a marker's points agree, but the markers do not.
	q := quantiles(errors, 0.1, 0.9)
	v.tolerance = max(v.tolerance, 2*(q[1]-q[0]))
}

// overallAndLargest returns the median of errors that are in order of time, and the largest size of that of a part.
func overallAndLargest(errors []float64) (overall, largest float64) {
	if len(errors) < leastMatched {
		return missing, missing
	}
	parts := min(max(len(errors)/perPart, 1), mostParts)
	for k := range parts {
		largest = max(largest, math.Abs(median(errors[k*len(errors)/parts:(k+1)*len(errors)/parts])))
	}
	return median(errors), largest
}
