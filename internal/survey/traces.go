package survey

import (
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Traces measures a run by traces that each have times of their own, as
// transitions do. A landmark's MZ is the place of its trace in the list.
// level is the noise level, or 0 to have it measured.
func (s *Surveyor) Traces(traces []ms.Chromatogram, level float64) Result {
	s.Begin(&ms.Stream{}, 1)
	var intervals []float64
	for _, c := range traces {
		const sampled = 100
		for i := 0; i < len(c.RT); i += len(c.RT)/sampled + 1 {
			if c.Intensity[i] > 0 {
				s.intensities = append(s.intensities, c.Intensity[i])
			}
		}
		intervals = append(intervals, dsp.MedianStep(c.RT))
	}
	if s.bandNoise = level; level == 0 {
		s.bandNoise = dsp.Quantile(s.intensities, NoiseQuantile)
	}
	var points []ms.Point
	for place, c := range traces {
		points = c.AppendPoints(points[:0], float64(place))
		s.rt, s.polarity = c.RT, c.Polarity
		s.trace.reset(len(c.RT))
		s.trace.load(points)
		s.examineTrack()
	}
	r := Result{Interval: dsp.Median(intervals), Noise: s.noise(s.bandNoise)}
	s.takeLandmarks(&r)
	return r
}
