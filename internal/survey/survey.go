// Package survey measures a run before anything is known about it: its noise,
// its mass accuracy, its peak width, and the landmarks by which it is aligned.
//
// A stream is taken in bands of m/z. In each band:
//
//  1. The distance from strong points to their nearest neighbour in the next
//     scan gives a provisional tolerance.
//  2. The tallest tracks, each an m/z with that tolerance, are traced.
//  3. A track's tall peaks that fall away on both sides are landmarks.
//  4. The weak points at the foot of a landmark show the m/z scatter, and the
//     roughness of the tracks shows the noise.
package survey

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

const (
	// BandPoints is the size of the bands that Add expects.
	BandPoints = 256 << 10
	// tracksPerStream gives an alignment a few hundred anchors.
	tracksPerStream = 1200
	// NoiseQuantile of all intensities is the noise level. Instruments record
	// from a threshold upward, and most of what lies just above it is noise.
	NoiseQuantile = 0.1
	// widestTolerance keeps neighbouring nominal masses apart, in Da.
	widestTolerance = 0.45
)

// Result is what was measured of a stream, or of a study. A zero means that
// there was too little to go by.
type Result struct {
	Tolerance ms.Tolerance
	Noise     ms.Noise
	// SpikeHeight is what noise spikes reach in one scan of a thousand, in any one trace.
	SpikeHeight   float64
	Width         float64 // of a typical peak, at half height
	Interval      float64 // between scans
	FlowInjection bool
	Injection     ms.Range // the time that the sample takes to pass, were it flow injection
	// Alternating says that strong ions show in every other scan only.
	Alternating bool
	Landmarks   []ms.Landmark
}

// Surveyor measures one stream at a time, reusing its buffers.
type Surveyor struct {
	rt       []float64
	polarity ms.Polarity
	tracks   int // to trace in each band

	intensities       []float64 // a sample of all
	deviations        []deviation
	roughness         []roughness
	spikes            []spike
	mz                ms.Range  // of all points
	grids             []float64 // the step that m/z was rounded to, in each band that shows one
	provisional       []ms.Tolerance
	landmarks         []ms.Landmark
	running, skipping int // strong points with neighbours in the next scans, and in the next but one only
	steady            int // tracks with signal in most scans

	bandNoise float64
	trace     trace
	work      []float64
	places    []int32
	seeds     []ms.Point
}

// Begin starts a stream that will come in a number of bands.
func (s *Surveyor) Begin(stream *ms.Stream, bands int) {
	*s = Surveyor{
		rt: stream.RT, polarity: stream.Polarity, tracks: max(tracksPerStream/bands, 8),
		intensities: s.intensities[:0], deviations: s.deviations[:0], roughness: s.roughness[:0], landmarks: s.landmarks[:0],
		trace: s.trace, work: s.work, places: s.places, seeds: s.seeds,
	}
	s.trace.reset(len(s.rt))
}

// Add takes in a band's points, in ascending m/z.
func (s *Surveyor) Add(points []ms.Point) {
	if len(points) == 0 {
		return
	}
	const sampled = 2000
	s.work = s.work[:0]
	for i := 0; i < len(points); i += len(points)/sampled + 1 {
		s.work = append(s.work, float64(points[i].Intensity))
	}
	s.intensities = append(s.intensities, s.work...)
	s.bandNoise = dsp.Quantile(s.work, NoiseQuantile)
	strong := float32(dsp.Quantile(s.work, 0.7))
	// In dense noise only the very top is signal; in a sparse file that is too few points.
	top := float32(dsp.Quantile(s.work, max(0.5, min(0.97, 1-60/float64(len(points))))))
	tolerance := s.provisionalTolerance(points, top)
	s.noteSpikes(points, tolerance)
	for _, seed := range s.tallestTracks(points, strong, tolerance) {
		s.trace.load(ms.Within(points, tolerance.Window(seed.MZ)))
		s.examineTrack()
		s.trace.unload()
	}
}

// placesFrom returns the places of the points that have an intensity or more. They are valid until it is next called.
func (s *Surveyor) placesFrom(points []ms.Point, least float32) []int32 {
	s.places = dsp.Resize(s.places, len(points))
	n, places := 0, s.places
	for i := range points {
		places[n] = int32(i)
		n += dsp.One(points[i].Intensity >= least)
	}
	return places[:n]
}

// tallestTracks returns the tallest point of each of the band's tallest tracks.
func (s *Surveyor) tallestTracks(points []ms.Point, least float32, tolerance ms.Tolerance) []ms.Point {
	seeds := s.seeds[:0]
	end := 0.0 // of the last seed's window
	for _, i := range s.placesFrom(points, least) {
		p := points[i]
		switch {
		case p.MZ > end:
			seeds = append(seeds, p)
		case p.Intensity > seeds[len(seeds)-1].Intensity:
			seeds[len(seeds)-1] = p
		default:
			continue
		}
		end = p.MZ + tolerance.At(p.MZ)
	}
	if s.seeds = seeds; len(seeds) > s.tracks {
		s.work = s.work[:0]
		for _, p := range seeds {
			s.work = append(s.work, float64(p.Intensity))
		}
		least = float32(dsp.Quantile(s.work, 1-float64(s.tracks)/float64(len(seeds))))
		seeds = slices.DeleteFunc(seeds, func(p ms.Point) bool { return p.Intensity < least })
	}
	return seeds[:min(len(seeds), s.tracks)]
}

// Finish returns what the stream has shown.
func (s *Surveyor) Finish() Result {
	r := Result{Interval: dsp.MedianStep(s.rt), Tolerance: s.tolerance()}
	r.Noise = s.noise(dsp.Quantile(s.intensities, NoiseQuantile))
	r.Alternating = s.skipping >= leastIons && 2*s.skipping > s.running
	r.SpikeHeight = s.spikeHeight(r.Tolerance)
	tallest := s.takeLandmarks(&r)
	r.FlowInjection = s.isFlowInjection(tallest, r.Width)
	r.Injection = ms.Range{Min: s.rt[0], Max: s.rt[len(s.rt)-1]}
	if r.FlowInjection && len(tallest) >= leastIons {
		const front, tail = 1.2, 3 // in widths: a bolus rises steeply, and falls slowly
		centre := medianOf(tallest, func(l ms.Landmark) float64 { return l.RT })
		r.Injection = ms.Range{Min: max(r.Injection.Min, centre-front*r.Width), Max: min(r.Injection.Max, centre+tail*r.Width)}
	}
	return r
}

// takeLandmarks gives a result its landmarks and its width. It returns the
// tallest, which are the surest to be real peaks.
func (s *Surveyor) takeLandmarks(r *Result) (tallest []ms.Landmark) {
	slices.SortStableFunc(s.landmarks, func(a, b ms.Landmark) int { return cmp.Compare(b.Height, a.Height) })
	r.Landmarks = slices.Clone(s.landmarks[:min(len(s.landmarks), tracksPerStream)])
	tallest = r.Landmarks[:min(len(r.Landmarks), max(20, len(r.Landmarks)/2))]
	r.Width = medianOf(tallest, func(l ms.Landmark) float64 { return l.Width })
	return tallest
}

// leastIons is the number of ions that it takes to show flow injection.
const leastIons = 20

// isFlowInjection recognises a run without chromatography. It is short, and its
// ions either rise and fall all together, in one broad bolus, or never do.
func (s *Surveyor) isFlowInjection(landmarks []ms.Landmark, width float64) bool {
	const longest = 10 // minutes
	length := s.rt[len(s.rt)-1] - s.rt[0]
	if length > longest {
		return false
	}
	if len(landmarks) < leastIons {
		return s.steady >= leastIons && 20*len(landmarks) <= s.steady
	}
	centre := medianOf(landmarks, func(l ms.Landmark) float64 { return l.RT })
	together := 0
	for _, l := range landmarks {
		if math.Abs(l.RT-centre) < width {
			together++
		}
	}
	return 10*together >= 8*len(landmarks) && width > length/25
}

// Combine returns the typical result of several streams, without landmarks.
// Streams with few landmarks, such as blanks, count only if there are no others.
func Combine(results []Result) Result {
	most := 0
	for _, r := range results {
		most = max(most, len(r.Landmarks))
	}
	rich := slices.DeleteFunc(slices.Clone(results), func(r Result) bool { return 4*len(r.Landmarks) < most || r.Noise.Level == 0 })
	flows := 0
	for _, r := range rich {
		if r.FlowInjection {
			flows++
		}
	}
	return Result{
		Tolerance: ms.Tolerance{
			PPM: medianOf(rich, func(r Result) float64 { return r.Tolerance.PPM }),
			MDa: medianOf(rich, func(r Result) float64 { return r.Tolerance.MDa }),
		},
		Noise: ms.Noise{
			Level:    medianOf(rich, func(r Result) float64 { return r.Noise.Level }),
			Relative: medianOf(rich, func(r Result) float64 { return r.Noise.Relative }),
			Shot:     medianOf(rich, func(r Result) float64 { return r.Noise.Shot }),
		},
		SpikeHeight:   medianOf(rich, func(r Result) float64 { return r.SpikeHeight }),
		Width:         medianOf(rich, func(r Result) float64 { return r.Width }),
		Interval:      medianOf(rich, func(r Result) float64 { return r.Interval }),
		FlowInjection: 2*flows > len(rich),
	}
}

func medianOf[T any](items []T, value func(T) float64) float64 {
	return quantileOf(items, 0.5, value)
}

func quantileOf[T any](items []T, q float64, value func(T) float64) float64 {
	var room [4096]float64 // enough for most, with nothing to collect afterward
	values := room[:0]
	for _, item := range items {
		values = append(values, value(item))
	}
	return dsp.Quantile(values, q)
}
