package qc

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
)

// A dropout is where the signal falls at once to far below its floor. The tail of a peak can be as steep, but it only
// falls back to that floor. A fall at the same time in many runs is the method's: a valve, or the next window of SIM.

// steepness is what makes a fall: by a factor within two scans, to a share of the floor.
type steepness struct{ factor, share float64 }

// The method's falls are told by a milder test, as one that only just counts would otherwise count in a few runs alone.
var sharp, mild = steepness{3, 0.4}, steepness{1.8, 0.7}

const (
	// The floor is a low quantile of so many sound scans before.
	floorQuantile, floorScans, leastFloorScans = 0.1, 200, 8
	// sameTime is a share of the run's length.
	sameTime = 0.005
)

// fall is a time at which the signal drops, and the share of the run's scans for which it stays low.
type fall struct {
	rt, lost float64
	stream   int
}

// findFalls never returns nil, which stands for a run without survey scans.
func findFalls(streams []Trace, by steepness) []fall {
	falls, scans := []fall{}, 0.0
	for _, t := range streams {
		scans += float64(len(t.Y))
	}
	for stream, t := range streams {
		var sound []float64
		for i := 0; i < len(t.Y); i++ {
			if k := len(sound); k >= leastFloorScans && by.factor*t.Y[i] < max(sound[k-1], sound[k-2]) {
				low, first := by.share*dsp.Quantile(slices.Clone(sound[max(0, k-floorScans):]), floorQuantile), i
				for i < len(t.Y) && t.Y[i] < low {
					i++
				}
				if i > first {
					falls = append(falls, fall{t.RT[first], float64(i-first) / scans, stream})
				}
			}
			if i < len(t.Y) {
				sound = append(sound, t.Y[i])
			}
		}
	}
	return falls
}

func fallsAt(falls []fall, rt, length float64) bool {
	return slices.ContainsFunc(falls, func(f fall) bool { return math.Abs(f.rt-rt) <= sameTime*length })
}

// commonFalls returns those that three runs share, and a third of all.
func commonFalls(runs []*Vitals) (common []fall) {
	for _, run := range runs {
		for _, f := range run.dips {
			length := run.Span.Width()
			if !fallsAt(common, f.rt, length/2) && count(runs, func(v *Vitals) bool { return fallsAt(v.dips, f.rt, length) }) >= max(3, float64(len(runs))/3) {
				common = append(common, f)
			}
		}
	}
	return common
}

// countDropouts leaves out the falls that are the method's.
func (v *Vitals) countDropouts(method []fall) {
	if v.falls == nil {
		return
	}
	v.numbers[dropouts], v.numbers[dropoutShare] = 0, 0
	counts := map[int]float64{} // by stream, as one dropout shows in each
	for _, f := range v.falls {
		if !fallsAt(method, f.rt, v.Span.Width()) {
			counts[f.stream]++
			v.numbers[dropouts], v.numbers[dropoutShare] = max(v.numbers[dropouts], counts[f.stream]), v.numbers[dropoutShare]+f.lost
		}
	}
}
