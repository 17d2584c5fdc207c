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

// segment is a range of m/z within which no run changes from one stream to another.
type segment struct {
	mz      ms.Range
	plan    *detect.Plan
	streams []*index.Stream // each sample's, or nil
}

// stretch is some adjoining bands, which are read together. A band is one unit of
// detection. Bands depend on the data alone, never on the number of threads, and so does the result.
type stretch struct {
	segment
	bands []ms.Range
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

// stretchesOf cuts segments into bands. It joins those that are so narrow that most of what is read for them would be their margins.
func stretchesOf(segments []segment) (all []stretch) {
	const wideEnough = 8 // Da, against two of margins
	for _, g := range segments {
		present := slices.DeleteFunc(slices.Clone(g.streams), func(st *index.Stream) bool { return st == nil })
		points := min(max(leastBandPoints, bandPointsPerRun*len(present)), mostBandPoints)
		mostBands := max(mostBandPoints*3/4, bandPointsPerRun*len(present)) / points
		for i, mz := range index.Bands(present, g.mz, points) {
			if i == 0 || all[len(all)-1].mz.Width() >= wideEnough || len(all[len(all)-1].bands) >= mostBands {
				all = append(all, stretch{segment: segment{mz, g.plan, g.streams}})
			}
			last := &all[len(all)-1]
			last.mz.Max, last.bands = mz.Max, append(last.bands, mz)
		}
	}
	return all
}

// searchStretches hands over the features of each, in order.
func (s *study) searchStretches(ctx context.Context, all []stretch, use func(bandResult) error) error {
	s.Observer.Begin("Finding features", int64(len(all)))
	searchers, most := make([]searcher, s.Threads), 0
	for i := range all {
		most = max(most, all[i].mostPoints(s.runs))
	}
	return parallel.Ordered(ctx, s.Threads, len(all), func(worker, i int) (bandResult, error) {
		if w := &searchers[worker]; w.points == nil { // growing would leave its smaller ones behind
			w.points = dsp.Make[ms.Point](most)
		}
		defer s.Observer.Advance(1)
		return searchers[worker].search(ctx, &all[i], s.runs)
	}, use)
}

func (s *study) segments() (segments []segment) {
	for _, polarity := range s.polarities() {
		cuts := s.cuts(polarity)
		for i := 1; i < len(cuts); i++ {
			segments = append(segments, s.newSegment(polarity, ms.Range{Min: cuts[i-1], Max: cuts[i]}))
		}
	}
	return segments
}

// cuts returns the ends of a polarity's segments.
func (s *study) cuts(polarity ms.Polarity) []float64 {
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
	return slices.Compact(cuts)
}

func (s *study) newSegment(polarity ms.Polarity, mz ms.Range) segment {
	streams := make([]*index.Stream, len(s.runs))
	sources := make([]detect.Source, len(s.runs))
	for i, r := range s.runs {
		sources[i] = detect.Source{Sample: r.Sample, Warp: r.fit.Warp}
		for _, st := range r.streams {
			if st.Polarity == polarity && st.Serves.Overlap(mz) > 0 {
				streams[i], sources[i].RT = st.Stream, st.RT
				if st.Declared {
					sources[i].Window = st.Window
				}
			}
		}
	}
	plan := detect.NewPlan(detect.Study{
		Settings: s.Settings.Detect, Polarity: polarity, Noise: s.noiseOf(polarity), Model: s.model, LeastHeight: s.LeastHeight, Injection: s.Injection,
	}, sources)
	return segment{mz, plan, streams}
}

func (b *stretch) mostPoints(runs []*run) (n int) {
	for i, st := range b.streams {
		if st != nil {
			n += st.Most(b.plan.Margins(b.mz), runs[i].fit.Offsets[st.Polarity])
		}
	}
	return n
}

func (w *searcher) search(ctx context.Context, b *stretch, runs []*run) (r bandResult, err error) {
	w.points = w.points[:0]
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
	for _, band := range b.bands {
		features, dropped, err := w.detector.Detect(ctx, b.plan, band, points)
		if err != nil {
			return r, err
		}
		if r.features == nil {
			r.features = features
		} else {
			r.features = append(r.features, features...)
		}
		for reason, n := range dropped {
			r.dropped[reason] += n
		}
	}
	return r, nil
}
