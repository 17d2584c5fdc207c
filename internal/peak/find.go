// Package peak holds the methods that work on one trace: smoothing, baselines,
// finding peaks, grouping them, describing their shape and integrating them.
package peak

import "math"

// Finding peaks in a smoothed trace:
//
//  1. Walk along it. A rise or fall counts only when it exceeds the noise at
//     both of its ends, so a ragged top is one peak however wide it is.
//  2. A peak is a rise followed by a fall. Between two peaks lies their valley.
//  3. Measure each side's half width, halfway from the apex to that valley.
//  4. A side ends at its valley, or where it is all but down, or at a few half
//     widths, beyond which what is left is not this peak's.

const (
	// footLevel is the share of the height at which a peak has ended.
	footLevel = 0.005
	// The reach of each side, in its half widths. A Gaussian is down to 0.5 % at
	// 2.8, and a strongly tailing peak at about 4.5.
	reachBefore, reachAfter = 3.0, 4.5
	// mostLopsided bounds one half width by the other. More means that the
	// peak stands on a slope, which is not part of it.
	mostLopsided = 3.0
)

// Span is a peak's place in a trace, in points.
type Span struct {
	Lo, Apex, Hi int
	Centre       float64 // of mass of its upper half, which noise moves less than the apex
	Left, Right  float64 // half widths, from the centre
	Height       float64 // above the lower of its valleys
	Prominence   float64 // above the higher
	Significance float64 // the prominence, in standard deviations
}

// Width returns the width at half height.
func (s Span) Width() float64 { return s.Left + s.Right }

// Find appends to dst the peaks of a smoothed trace that rise and fall by at
// least z standard deviations. variance gives the noise of a point of y.
func Find(dst []Span, y []float64, variance func(i int) float64, z float64) []Span {
	stands := func(high, low int) bool {
		d := y[high] - y[low]
		return d > 0 && d*d > z*z*(variance(high)+variance(low))
	}
	// before is the valley ahead of apex, and valley the lowest point since.
	before, apex, valley := 0, -1, 0
	climbing := false
	for i := 1; i < len(y); i++ {
		// Only turning points can change anything.
		if i+1 < len(y) && (y[i+1]-y[i])*(y[i]-y[i-1]) > 0 {
			continue
		}
		switch {
		case climbing && y[i] > y[apex]:
			apex = i
		case climbing:
			if stands(apex, i) {
				climbing, valley = false, i
			}
		case y[i] <= y[valley]:
			valley = i
		case stands(i, valley):
			if apex >= 0 {
				dst = append(dst, measure(y, before, apex, valley, variance))
			}
			climbing, before, apex = true, valley, i
		}
	}
	if apex >= 0 && !climbing {
		dst = append(dst, measure(y, before, apex, valley, variance))
	}
	return dst
}

// Fuse returns the one peak that two touching ones are the tops of.
func Fuse(y []float64, first, second Span, variance func(int) float64) Span {
	apex := first.Apex
	if y[second.Apex] > y[apex] {
		apex = second.Apex
	}
	return measure(y, first.Lo, apex, second.Hi, variance)
}

// measure describes the peak at apex, between the valleys before and after.
func measure(y []float64, before, apex, after int, variance func(int) float64) Span {
	top := y[apex]
	higher := before
	if y[after] > y[before] {
		higher = after
	}
	s := Span{Apex: apex, Height: top - min(y[before], y[after]), Prominence: top - y[higher]}
	s.Significance = s.Prominence / math.Sqrt(variance(apex)+variance(higher))
	left, right := crossing(y, apex, before, (top+y[before])/2), crossing(y, apex, after, (top+y[after])/2)
	// The apex of a noisy peak may lie at one end of its top, so this first bound is loose.
	x := float64(apex)
	left, right = max(left, x-2*mostLopsided*(right-x+1)), min(right, x+2*mostLopsided*(x-left+1))
	var weight, moment float64
	for i := int(math.Ceil(left)); i <= int(right); i++ {
		w := max(0, y[i]-top+s.Prominence/2)
		weight, moment = weight+w, moment+w*float64(i)
	}
	s.Centre = moment / weight
	s.Left, s.Right = max(s.Centre-left, 0.5), max(right-s.Centre, 0.5)
	s.Left, s.Right = min(s.Left, mostLopsided*s.Right), min(s.Right, mostLopsided*s.Left)
	foot := top - (1-footLevel)*s.Height
	first := min(apex-1, max(before, int(math.Floor(s.Centre-reachBefore*s.Left))))
	last := max(apex+1, min(after, int(math.Ceil(s.Centre+reachAfter*s.Right))))
	for s.Lo = apex - 1; s.Lo > first && y[s.Lo] > foot; {
		s.Lo--
	}
	for s.Hi = apex + 1; s.Hi < last && y[s.Hi] > foot; {
		s.Hi++
	}
	return s
}

// crossing returns where y falls through a level on the way from apex to end.
// A dip that the trace at once climbs out of again does not count.
func crossing(y []float64, apex, end int, level float64) float64 {
	step := 1
	if end < apex {
		step = -1
	}
	last, balance := apex, 0.0
	for i := apex + step; i != end+step; i += step {
		if balance += y[i] - level; balance >= 0 {
			last, balance = i, 0
		} else if (i-last)*step > (last-apex)*step/2+1 {
			break
		}
	}
	return float64(last) + float64(step)*(y[last]-level)/(y[last]-y[last+step])
}
