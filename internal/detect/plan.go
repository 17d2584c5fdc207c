package detect

import (
	"math"
	"sort"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/quality"
)

// Source is one sample's stream.
type Source struct {
	ms.Sample
	RT   []float64 // of its scans; empty if the sample has no such stream
	Warp ms.Warp
	// Window is the m/z range that it scanned, or zero if the file does not say.
	Window ms.Range
}

// Sees reports whether it may have scanned an m/z.
func (s *Source) Sees(mz float64) bool { return s.Window == ms.Range{} || s.Window.Contains(mz) }

// Study is what detection knows of the study as a whole.
type Study struct {
	Settings Settings // with nothing left to measure
	Polarity ms.Polarity
	Noise    ms.Noise
	Model    quality.Model
	// LeastHeight is how low peaks are looked for. It is at most the filter's
	// height: a peak that is left out must still keep its signal from its neighbours.
	LeastHeight float64
	// Injection is the time over which flow-injection runs are integrated.
	// It is zero for runs with chromatography.
	Injection ms.Range
}

// Plan is what all bands of one stream share. It does not change once made.
type Plan struct {
	Study
	tolerance ms.Tolerance
	sources   []source
	grid      grid
	span      ms.Range // the aligned time of the typical run
	beyond    float64  // how far beyond a band it is searched, in tolerances
	scanned   float64  // the number of samples that have the stream
}

// grid is the even time axis of the merged trace.
type grid struct {
	start, step float64
	n           int
}

func (g grid) time(x float64) float64 { return g.start + x*g.step }

// source ties a sample's scans to the grid.
type source struct {
	Source
	aligned []float64
	// The grid points from first[s] up to first[s+1] lie between scans s and s+1,
	// and part[g] says how far toward the later one.
	first []int32
	part  []float32
	// steps is how many grid points each scan stands for. It changes where the scan rate does.
	steps []float32
	// even holds the stretches of scans that each have one grid point, in fours. None has the first scan or the last.
	even        []struct{ from, to int }
	start, rate float64 // its first aligned time, and scans a minute
	pauses      []ms.Range
}

// MostPerScan bounds the grid's points by the longest run's scans, so that a
// stray time cannot blow it up. A study that spans more gets a coarser grid.
const MostPerScan = 8

// A run has paused where its scans lie further apart than both of these, in its usual steps and in typical peak widths.
// The survey scans of a DDA run may thin out by several steps, but never by as much as would hide a peak.
const pauseSteps, pauseWidths = 4, 2

func pausesIn(times []float64, least float64) (pauses []ms.Range) {
	for i := 1; i < len(times); i++ {
		if times[i]-times[i-1] > least {
			pauses = append(pauses, ms.Range{Min: times[i-1], Max: times[i]})
		}
	}
	return pauses
}

// NewPlan prepares the search of one stream, which at least one sample must have.
func NewPlan(study Study, sources []Source) *Plan {
	p := &Plan{Study: study, beyond: searchMargin, tolerance: study.Settings.Traces.Tolerance(), sources: make([]source, len(sources))}
	var steps, starts, ends []float64
	from, to, most := math.Inf(1), math.Inf(-1), 0
	var times dsp.Arena[float64]
	for i, s := range sources {
		aligned := times.Take(len(s.RT))
		for scan, rt := range s.RT {
			aligned[scan] = s.Warp.Apply(rt)
			from, to = min(from, aligned[scan]), max(to, aligned[scan])
		}
		p.sources[i] = source{Source: s, aligned: aligned}
		if len(s.RT) > 0 {
			p.scanned++
			starts, ends = append(starts, aligned[0]), append(ends, aligned[len(aligned)-1])
			steps, most = append(steps, dsp.MedianStep(s.RT)), max(most, len(s.RT))
			p.sources[i].pauses = pausesIn(aligned, max(pauseSteps*steps[len(steps)-1], pauseWidths*study.Settings.Traces.PeakWidth))
		}
	}
	p.span = ms.Range{Min: dsp.Median(starts), Max: dsp.Median(ends)}
	step := max(dsp.Median(steps), (to-from)/float64(MostPerScan*most), 1e-9)
	p.grid = grid{start: from, step: step, n: int((to-from)/step) + 2}
	var firsts dsp.Arena[int32]
	var shares dsp.Arena[float32]
	for i := range p.sources {
		if s := &p.sources[i]; len(s.RT) > 0 {
			s.first, s.part, s.steps = firsts.Take(len(s.RT)+1), shares.Take(p.grid.n), shares.Take(len(s.RT))
			s.tie(p.grid)
		}
	}
	return p
}

// Summing returns the plan for a sum of channels, whose traces add up a scan's
// points. It has no neighbouring band, so it is searched only as far as its own slices lie.
func (p *Plan) Summing() *Plan {
	summing := *p
	summing.Settings.Traces.Mode, summing.beyond = "sum", sliceSpacing/2
	return &summing
}

// Samples returns the number of samples.
func (p *Plan) Samples() int { return len(p.sources) }

// Source returns a sample's stream.
func (p *Plan) Source(sample int) *Source { return &p.sources[sample].Source }

// Span returns the aligned time that any sample covers.
func (p *Plan) Span() ms.Range {
	return ms.Range{Min: p.grid.start, Max: p.grid.time(float64(p.grid.n - 1))}
}

// Step returns the usual time between scans.
func (p *Plan) Step() float64 { return p.grid.step }

func (s *source) tie(g grid) {
	for scan, rt := range s.aligned {
		s.steps[scan] = float32((s.aligned[min(scan+1, len(s.aligned)-1)] - s.aligned[max(scan-1, 0)]) / 2 / g.step)
		s.first[scan] = int32(min(math.Ceil((rt-g.start)/g.step), float64(g.n-1)))
	}
	s.first[len(s.aligned)] = s.first[len(s.aligned)-1]
	for scan := 0; scan+1 < len(s.aligned); scan++ {
		for i := s.first[scan]; i < s.first[scan+1]; i++ {
			s.part[i] = float32((g.time(float64(i)) - s.aligned[scan]) / (s.aligned[scan+1] - s.aligned[scan]))
		}
	}
	last := len(s.aligned) - 1
	s.start, s.rate = s.aligned[0], float64(last)/(s.aligned[last]-s.aligned[0])
	for from, to := 1, 1; from < last; from, to = to+1, to+1 {
		for to < last && s.first[to+1] == s.first[to]+1 {
			to++
		}
		if to-from >= 4 {
			s.even = append(s.even, struct{ from, to int }{from, to - (to-from)%4})
		}
	}
}

// guess returns about the scan of an aligned time, which may lie beyond the run.
func (s *source) guess(rt float64) int { return int((rt - s.start) * s.rate) }

// scanAt returns the first scan at or after an aligned time.
func (s *source) scanAt(rt float64) int {
	// Scans are nearly even, so a few steps from a guess will mostly do.
	const steps = 6
	n := len(s.aligned)
	if n > 2*steps {
		guess := min(max(s.guess(rt), 0), n-1)
		guess += int((rt - s.aligned[guess]) * s.rate)
		if from := min(max(guess-steps/2, 0), n-steps); s.aligned[from] < rt && s.aligned[from+steps-1] >= rt {
			near := 0
			for _, time := range s.aligned[from : from+steps] {
				near += dsp.One(time < rt)
			}
			return from + near
		}
	}
	return sort.SearchFloat64s(s.aligned, rt)
}

// valueAt interpolates two or more values at a place between them.
func valueAt(values []float64, x float64) float64 {
	i := min(max(int(x), 0), len(values)-2)
	return values[i] + (x-float64(i))*(values[i+1]-values[i])
}

// placeOf is the inverse of valueAt, for two or more ascending times.
func placeOf(times []float64, rt float64) float64 {
	// Scans are nearly even, so a guess lands within a few points.
	last := len(times) - 1
	i := int(min(max((rt-times[0])/(times[last]-times[0]), 0), 1) * float64(last-1))
	for i > 0 && times[i] > rt {
		i--
	}
	for i < last-1 && times[i+1] < rt {
		i++
	}
	return float64(i) + (rt-times[i])/(times[i+1]-times[i])
}
