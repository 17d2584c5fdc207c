package survey

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

const (
	// peaksPerTrack matters at unit resolution, where many ions share a track.
	peaksPerTrack = 4
	// footLevel is how far, as a share of its height, a landmark must fall on
	// both sides. Background ions and shoulders do not.
	footLevel = 0.25
	// standOut is how many times taller than the rest of its track a landmark must be.
	standOut = 4
	// leastPoints tells a landmark from a spike.
	leastPoints = 4
)

// trace is one track, laid out by scan. It is all zeros between uses.
type trace struct {
	y, mz  []float64
	points []ms.Point
	taken  []ms.Range // the scans of the peaks already examined
}

func (t *trace) reset(scans int) { t.y, t.mz = dsp.Zeros(t.y, scans), dsp.Resize(t.mz, scans) }

func (t *trace) load(points []ms.Point) {
	t.points, t.taken = points, t.taken[:0]
	for _, p := range points {
		if y := float64(p.Intensity); y > t.y[p.Scan] {
			t.y[p.Scan], t.mz[p.Scan] = y, p.MZ
		}
	}
}

func (t *trace) unload() {
	for _, p := range t.points {
		t.y[p.Scan] = 0
	}
}

// smooth returns a lightly smoothed value.
func (t *trace) smooth(i int) float64 {
	return (t.y[max(i-1, 0)] + 2*t.y[i] + t.y[min(i+1, len(t.y)-1)]) / 4
}

// tallest returns the scan of the tallest point outside the peaks already taken.
func (t *trace) tallest() (scan int, height float32) {
	for _, p := range t.points {
		if p.Intensity > height && !slices.ContainsFunc(t.taken, func(r ms.Range) bool { return r.Contains(float64(p.Scan)) }) {
			scan, height = int(p.Scan), p.Intensity
		}
	}
	return scan, height
}

// fall walks from a scan until the trace is below a level, for at most reach
// scans. It returns the place of the crossing, between scans.
func (t *trace) fall(from, step int, level float64, reach int) (place float64, ok bool) {
	last := t.smooth(from)
	for i := from + step; i >= 0 && i < len(t.y) && reach > 0; i, reach = i+step, reach-1 {
		now := t.smooth(i)
		if now < level {
			return float64(i) - float64(step)*(level-now)/max(last-now, level-now), true
		}
		last = now
	}
	return 0, false
}

func (s *Surveyor) examineTrack() {
	t := &s.trace
	if 10*len(t.points) > 8*len(t.y) {
		s.steady++
	}
	first := float32(0)
	for range peaksPerTrack {
		apex, height := t.tallest()
		// Lesser peaks of a track are too often the ragged tail of the first.
		if first = max(first, height); height <= first/20 {
			return
		}
		s.noteRoughness(apex)
		top := t.smooth(apex)
		left, okLeft := t.fall(apex, -1, top/2, len(t.y))
		right, okRight := t.fall(apex, 1, top/2, len(t.y))
		if !okLeft || !okRight {
			return
		}
		width := right - left
		t.taken = append(t.taken, ms.Range{Min: left - 2*width - 1, Max: right + 3*width + 1})
		reach := int(1.5*width) + 2
		_, okLeft = t.fall(apex, -1, footLevel*top, apex-int(left)+reach)
		_, okRight = t.fall(apex, 1, footLevel*top, int(right)-apex+reach)
		if okLeft && okRight && top >= standOut*s.levelBeside(t.taken[len(t.taken)-1]) {
			s.noteLandmark(left, right, top)
		}
	}
}

// levelBeside returns the typical intensity of the track's points outside a peak.
// In dense noise there are many, and a few in a row can look like a peak.
func (s *Surveyor) levelBeside(peak ms.Range) float64 {
	const leastBeside, sampled = 4, 32
	points := s.trace.points
	s.work = s.work[:0]
	for i := 0; i < len(points); i += len(points)/sampled + 1 {
		if !peak.Contains(float64(points[i].Scan)) {
			s.work = append(s.work, float64(points[i].Intensity))
		}
	}
	if len(s.work) < leastBeside {
		return s.bandNoise
	}
	return max(s.bandNoise, dsp.Quantile(s.work, 0.4))
}

// noteLandmark records the peak whose half height is crossed at left and right.
func (s *Surveyor) noteLandmark(left, right, top float64) {
	t := &s.trace
	var weight, rt, sum, mz float64
	for i := int(math.Ceil(left)); i <= int(right); i++ {
		w := max(t.smooth(i)-top/2, 0)
		weight, rt = weight+w, rt+w*s.rt[i]
		sum, mz = sum+t.y[i], mz+t.y[i]*t.mz[i]
	}
	reach := int(2*(right-left)) + 1
	from, to := int(left+right)/2, int(left+right)/2
	for from > max(0, int(left)-reach) && t.y[from-1] > 0 {
		from--
	}
	for to < min(len(t.y)-1, int(right)+reach) && t.y[to+1] > 0 {
		to++
	}
	if to-from+1 < leastPoints || weight == 0 || sum == 0 {
		return
	}
	// The light smoothing has widened the peak, by a variance of half a scan squared.
	scans := math.Sqrt(max((right-left)*(right-left)-0.5*8*math.Ln2, 1))
	interval := (s.rt[to] - s.rt[from]) / float64(to-from)
	l := ms.Landmark{MZ: mz / sum, RT: rt / weight, Height: top, Width: scans * interval, Polarity: s.polarity}
	s.landmarks = append(s.landmarks, l)
	for i := from; i <= to; i += (to-from)/12 + 1 {
		if t.y[i] > 0 {
			s.deviations = append(s.deviations, deviation{l.MZ, math.Abs(t.mz[i] - l.MZ), t.y[i]})
		}
	}
	s.noteRoughness(from + 3)
	s.noteRoughness(to - 3)
}
