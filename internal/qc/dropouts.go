package qc

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// A scan is lost to a dropout if its signal lies
//
//  1. far below the lowest that the panel's runs have around that time, allowing for the run's own level; or
//  2. in a notch: it falls at once to far below what came before, and comes back at once. The tail of
//     a peak can be as steep, but only falls back to the floor. A notch that many runs have is the method's.
//
// Time in which no scan was taken counts too.

const (
	// stepsOfFloor is how finely the usual floor follows the run, and reachOfFloor the steps to each side that drift may span.
	stepsOfFloor, reachOfFloor = 100, 5
	// belowFloor is far, as samples differ in what they hold.
	belowFloor = 0.25
	// A notch is held against a low quantile of so many sound scans before it.
	notchQuantile, notchScans, leastNotchScans = 0.1, 200, 8
	// sameTime is a share of the run's length.
	sameTime = 0.005
	// A pause is so many usual steps without a scan.
	pause = 20
	// leastPanel runs show what is usual.
	leastPanel = 3
)

// steepness is what makes a notch: sides that change by a factor within two scans, and a bottom below a share of the floor.
type steepness struct{ factor, share float64 }

// The method's notches are told by a milder test, as one that only just counts would otherwise count in a few runs alone.
var sharp, mild = steepness{4, 0.4}, steepness{1.8, 0.7}

// notches returns the first scan of each, and the one after its last.
func notches(y []float64, by steepness) (found [][2]int) {
	var sound []float64
	for i := 0; i < len(y); i++ {
		if k := len(sound); k >= leastNotchScans && by.factor*y[i] < max(sound[k-1], sound[k-2]) {
			low, end := by.share*dsp.Quantile(slices.Clone(sound[max(0, k-notchScans):]), notchQuantile), i
			for end < len(y) && y[end] < low {
				end++
			}
			if end > i && (by == mild || end < len(y) && by.factor*y[end-1] < max(y[end], y[min(end+1, len(y)-1)])) {
				found = append(found, [2]int{i, end})
			}
			i = end
		}
		if i < len(y) {
			sound = append(sound, y[i])
		}
	}
	return found
}

// course is what is usual of one stream over time.
type course struct {
	span            ms.Range
	floors, medians []float64 // at even steps; NaN where too few runs scan
	notches         []float64 // times
}

func (c *course) step(rt float64) int {
	return int(min(max((rt-c.span.Min)/c.span.Width()*stepsOfFloor, 0), stepsOfFloor-1))
}

// profile returns the lowest and the median signal of a trace in each step, or NaN.
func (c *course) profile(t Trace, shift float64) (lows, medians []float64) {
	lows, medians = slices.Repeat([]float64{missing}, stepsOfFloor), slices.Repeat([]float64{missing}, stepsOfFloor)
	for from, to := 0, 0; from < len(t.Y); from = to {
		step := c.step(t.RT[from] - shift)
		for to < len(t.Y) && c.step(t.RT[to]-shift) == step {
			to++
		}
		lows[step], medians[step] = slices.Min(t.Y[from:to]), dsp.Median(slices.Clone(t.Y[from:to]))
	}
	return lows, medians
}

// usualCourses returns that of each stream that enough runs have. Streams are paired by their place.
func usualCourses(runs []*Vitals) (courses []course) {
	for stream := 0; ; stream++ {
		var traces []Trace
		var starts, ends []float64
		for _, v := range runs {
			if stream < len(v.streams) {
				traces, starts, ends = append(traces, v.streams[stream]), append(starts, v.Span.Min), append(ends, v.Span.Max)
			}
		}
		span := ms.Range{Min: median(starts), Max: median(ends)}
		if len(traces) < leastPanel || span.Width() <= 0 {
			return courses
		}
		courses = append(courses, newCourse(traces, span))
	}
}

func newCourse(traces []Trace, span ms.Range) course {
	c := course{span: span}
	var floors, medians [stepsOfFloor][]float64
	var times [][]float64
	for _, t := range traces {
		lows, middles := c.profile(t, 0)
		for k := range stepsOfFloor {
			if !math.IsNaN(lows[k]) {
				around := slices.DeleteFunc(slices.Clone(lows[max(0, k-reachOfFloor):min(stepsOfFloor, k+reachOfFloor+1)]), math.IsNaN)
				floors[k], medians[k] = append(floors[k], slices.Min(around)), append(medians[k], middles[k])
			}
		}
		var own []float64
		for _, n := range notches(t.Y, mild) {
			own = append(own, t.RT[n[0]])
		}
		times = append(times, own)
	}
	for k := range stepsOfFloor {
		c.floors, c.medians = append(c.floors, median(floors[k])), append(c.medians, median(medians[k]))
	}
	for _, rt := range slices.Concat(times...) {
		if !c.near(c.notches, rt, sameTime/2) && count(times, func(own []float64) bool { return c.near(own, rt, sameTime) }) >= max(leastPanel, float64(len(traces))/3) {
			c.notches = append(c.notches, rt)
		}
	}
	return c
}

func (c *course) near(times []float64, rt, share float64) bool {
	return slices.ContainsFunc(times, func(t float64) bool { return math.Abs(t-rt) <= share*c.span.Width() })
}

// level returns how a run's signal compares with the usual where it is soundest, at most 1.
func (v *Vitals) level(usual []course, shift float64) float64 {
	var ratios []float64
	for i := range min(len(usual), len(v.streams)) {
		_, medians := usual[i].profile(v.streams[i], shift)
		for k, y := range medians {
			if ratio := y / usual[i].medians[k]; isFinite(ratio) {
				ratios = append(ratios, ratio)
			}
		}
	}
	return min(1, dsp.Quantile(ratios, 0.75))
}

// countDropouts needs the run's shift in time, in minutes.
func (v *Vitals) countDropouts(usual []course, shift float64) {
	if len(v.streams) == 0 {
		return
	}
	level := v.level(usual, shift)
	var most, lost, all float64
	for stream, t := range v.streams {
		c, low := new(course), make([]bool, len(t.Y))
		if stream < len(usual) {
			c = &usual[stream]
			for i, y := range t.Y {
				low[i] = y < belowFloor*level*c.floors[c.step(t.RT[i]-shift)]
			}
		}
		for _, n := range notches(t.Y, sharp) {
			for i := n[0]; i < n[1] && !c.near(c.notches, t.RT[n[0]], sameTime); i++ {
				low[i] = true
			}
		}
		n, step := 0.0, dsp.MedianStep(t.RT)
		for i := range low {
			if low[i] && (i == 0 || !low[i-1]) {
				n++
			}
			if i > 0 && t.RT[i]-t.RT[i-1] > pause*step {
				skipped := math.Round((t.RT[i]-t.RT[i-1])/step) - 1
				n, lost, all = n+1, lost+skipped, all+skipped
			}
		}
		// One dropout shows in every stream.
		most, lost, all = max(most, n), lost+count(low, func(l bool) bool { return l }), all+float64(len(low))
	}
	v.numbers[dropouts], v.numbers[dropoutShare] = most, lost/all
}
