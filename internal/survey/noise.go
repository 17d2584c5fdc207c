package survey

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// roughness is one observation of the relative noise at an intensity.
type roughness struct {
	intensity, relative float64
}

// noteRoughness takes the fourth difference of the logarithm near a scan. The
// logarithm of a Gaussian is a parabola, so even a narrow peak adds nothing to it.
func (s *Surveyor) noteRoughness(scan int) {
	for _, centre := range []int{scan - 3, scan + 3} { // not the apex, which was picked for being high
		if centre < 2 || centre+2 >= len(s.trace.y) {
			continue
		}
		y := s.trace.y[centre-2 : centre+3]
		if slices.Min(y) == 0 {
			continue
		}
		near := y[1] / y[2] * y[3] / y[2]
		difference := math.Log(y[0] / y[2] * y[4] / y[2] / (near * near * near * near))
		// The weights 1, -4, 6, -4, 1 have a sum of squares of 70.
		s.roughness = append(s.roughness, roughness{(y[1] + y[2] + y[3]) / 3, math.Abs(difference) / math.Sqrt(70)})
	}
}

// noise fits the noise model to the weakest and the strongest third of the observations.
func (s *Surveyor) noise(level float64) ms.Noise {
	const (
		leastRelative = 0.02 // no spray is steadier
		usualRelative = 0.1  // for a run too poor to show its own
		leastObserved = 30
	)
	if len(s.roughness) < leastObserved {
		return ms.Noise{Level: level, Relative: usualRelative}
	}
	intensity := func(r roughness) float64 { return r.intensity }
	low, high := quantileOf(s.roughness, 0.3, intensity), quantileOf(s.roughness, 0.7, intensity)
	measure := func(keep ms.Range) (y, variance float64) {
		part := slices.DeleteFunc(slices.Clone(s.roughness), func(r roughness) bool { return !keep.Contains(r.intensity) })
		sigma := dsp.MADToSigma * medianOf(part, func(r roughness) float64 { return r.relative })
		return medianOf(part, intensity), sigma * sigma
	}
	weak, weakVariance := measure(ms.Range{Max: low})
	strong, strongVariance := measure(ms.Range{Min: high, Max: math.Inf(1)})
	noise := ms.Noise{Level: level}
	if strong > 2*weak {
		noise.Shot = max(0, weakVariance-strongVariance) / (1/weak - 1/strong)
	}
	noise.Relative = math.Sqrt(max(strongVariance-noise.Shot/strong, leastRelative*leastRelative))
	return noise
}

// spike is a point with no neighbour in the scans beside it, which stands for a number of such.
type spike struct {
	mz, height, count float64
}

// noteSpikes looks at a sample of a band's points.
func (s *Surveyor) noteSpikes(points []ms.Point, tolerance ms.Tolerance) {
	const probes = 300
	s.mz = ms.Range{Min: cmp.Or(s.mz.Min, points[0].MZ), Max: points[len(points)-1].MZ}
	stride := len(points)/probes + 1
	for i := 0; i < len(points); i += stride {
		p, window := points[i], tolerance.Window(points[i].MZ)
		accompanied := func(q ms.Point) bool {
			return (q.Scan == p.Scan+1 || q.Scan == p.Scan-1) && 3*q.Intensity > p.Intensity
		}
		alone := true
		for _, step := range []int{-1, 1} {
			for j := i + step; alone && j >= 0 && j < len(points) && window.Contains(points[j].MZ); j += step {
				alone = !accompanied(points[j])
			}
		}
		if alone {
			s.spikes = append(s.spikes, spike{p.MZ, float64(p.Intensity), float64(stride)})
		}
	}
}

// spikeHeight counts down from the tallest spike, until so many have passed that
// one falls in a given trace every thousandth scan. Sparse spikes never get there.
func (s *Surveyor) spikeHeight(tolerance ms.Tolerance) float64 {
	const chance = 1e-3
	slices.SortFunc(s.spikes, func(a, b spike) int { return cmp.Compare(b.height, a.height) })
	covered := 0.0
	for i, p := range s.spikes {
		covered += p.count * 2 * tolerance.At(p.mz)
		// The few tallest may be real peaks, one scan wide.
		if i >= 3 && covered >= chance*s.mz.Width()*float64(len(s.rt)) {
			return p.height
		}
	}
	return 0
}
