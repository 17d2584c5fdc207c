package pipeline

import (
	"context"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
)

// The size of a band, in points of all samples. Small bands stay in the cache and
// share the work out evenly; but each costs one read of every run, so they grow
// with the study, up to 64 MB.
const (
	leastBandPoints  = 384 << 10
	mostBandPoints   = 4 << 20
	bandPointsPerRun = 4 << 10
)

// band is one unit of detection. Bands depend on the data alone, never on the
// number of threads, and so does the result.
type band struct {
	mz      ms.Range
	points  int // about how many it holds
	plan    *detect.Plan
	streams []*index.Stream // each sample's, or nil
}

type bandResult struct {
	features []detect.Feature
	dropped  detect.Dropped
}

// searcher holds one worker's buffers.
type searcher struct {
	detector detect.Detector
	buffer   index.Buffer
	points   []ms.Point
}

func (s *study) detect(ctx context.Context, out *featureWriter) error {
	var bands []band
	for _, polarity := range s.polarities() {
		for _, segment := range s.segments(polarity) {
			bands = append(bands, s.bands(polarity, segment)...)
		}
	}
	s.Observer.Begin("Finding features", int64(len(bands)))
	searchers := make([]searcher, s.Threads)
	search := func(worker, i int) (bandResult, error) {
		defer s.Observer.Advance(1)
		return searchers[worker].search(ctx, &bands[i], s.runs)
	}
	out.begin()
	err := parallel.Ordered(ctx, s.Threads, len(bands), search, func(r bandResult) error {
		for reason, n := range r.dropped {
			s.summary.Dropped[reason] += n
		}
		return out.add(r.features)
	})
	if err != nil {
		return err
	}
	return out.finish()
}

// segments cuts the m/z range where any run changes from one stream to another.
func (s *study) segments(polarity ms.Polarity) (segments []ms.Range) {
	traces := &s.Settings.Detect.Traces
	cuts := []float64{traces.MinMZ, math.MaxFloat32}
	if traces.MaxMZ > 0 {
		cuts[1] = traces.MaxMZ
	}
	for _, r := range s.runs {
		for _, st := range r.streams {
			if st.Polarity == polarity && st.Serves.Min > cuts[0] && st.Serves.Min < cuts[1] {
				cuts = append(cuts, st.Serves.Min)
			}
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i := 1; i < len(cuts); i++ {
		segments = append(segments, ms.Range{Min: cuts[i-1], Max: cuts[i]})
	}
	return segments
}

func (s *study) bands(polarity ms.Polarity, segment ms.Range) (bands []band) {
	streams := make([]*index.Stream, len(s.runs))
	sources := make([]detect.Source, len(s.runs))
	var present []*index.Stream
	for i, r := range s.runs {
		sources[i] = detect.Source{Sample: r.Sample, Warp: r.fit.Warp}
		for _, st := range r.streams {
			if st.Polarity == polarity && st.Serves.Overlap(segment) > 0 {
				streams[i], sources[i].RT, present = st.Stream, st.RT, append(present, st.Stream)
				if st.Declared {
					sources[i].Window = st.Window
				}
			}
		}
	}
	plan := detect.NewPlan(detect.Study{
		Settings: s.Settings.Detect, Polarity: polarity, Noise: s.noiseOf(polarity), Model: s.model, LeastHeight: s.leastHeight, Injection: s.injection,
	}, sources)
	points := min(max(leastBandPoints, bandPointsPerRun*len(present)), mostBandPoints)
	for _, mz := range index.Bands(present, segment, points) {
		bands = append(bands, band{mz, points, plan, streams})
	}
	return bands
}

func (w *searcher) search(ctx context.Context, b *band, runs []*run) (r bandResult, err error) {
	w.points = dsp.Reserve(w.points[:0], b.points)
	ends := make([]int, len(runs))
	for i, st := range b.streams {
		if st != nil {
			if w.points, err = st.Read(w.points, b.plan.Margins(b.mz), runs[i].fit.Offsets[st.Polarity], &w.buffer); err != nil {
				return r, err
			}
		}
		ends[i] = len(w.points)
	}
	points, start := make([][]ms.Point, len(runs)), 0
	for i, end := range ends {
		points[i], start = w.points[start:end], end
	}
	r.features, r.dropped, err = w.detector.Detect(ctx, b.plan, b.mz, points)
	return r, err
}
