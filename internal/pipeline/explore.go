package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sort"
	"sync"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/target"
)

// Explorer puts the engine back as it was when it made a table, for a person who looks at its runs
// and corrects its peaks. Several goroutines may share it.
type Explorer struct {
	*Traces
	file  *store.Study
	table *result.Table

	totals []totals // of each column

	// searching guards the rest. Traces are read without it, so that they never wait for a search.
	searching sync.Mutex
	own, last *engine // with the table's settings, and with those that were tried last
}

// totals are a run's total ion currents.
type totals struct {
	once      sync.Once
	streams   []qc.Trace
	monitored qc.Trace
	fault     error
}

// Tuning holds the settings whose effect can be tried on one trace.
type Tuning struct {
	Peaks    peak.Settings `group:"Smoothing and baseline"`
	Grouping peak.Grouping `group:"Grouping"`
}

// Tuning returns those of some settings.
func (s *Settings) Tuning() *Tuning { return &Tuning{s.Detect.Peaks, s.Detect.Grouping} }

// engine is a study that is ready to search.
type engine struct {
	*study
	tuning   Tuning
	segments []segment
	searcher target.Searcher
	slicer   searcher
}

// NewExplorer opens the runs of a table. One whose raw file cannot be read has no traces; see Open.
func NewExplorer(ctx context.Context, file *store.Study, table *result.Table) (*Explorer, error) {
	traces, err := NewTraces(file.Folder(), table)
	if err == nil {
		_, err = traces.Open(ctx)
	}
	return &Explorer{Traces: traces, file: file, table: table, totals: make([]totals, len(table.Columns))}, err
}

// Polarities returns those of the survey scans.
func (e *Explorer) Polarities() []ms.Polarity { return e.study.polarities() }

// Span returns the aligned time over which any run has traces of some rows, which for scheduled transitions is not all of it.
func (e *Explorer) Span(rows []result.Feature) (span ms.Range) {
	var a *target.Acquisition
	if len(rows) > 0 && rows[0].Transition.Q1 > 0 {
		a, _ = e.acquisitionOf(&rows[0])
	}
	for i, r := range e.study.runs {
		own := r.span()
		if a != nil && a.Places[i] < 0 {
			continue
		} else if a != nil {
			own = r.acquisitions()[a.Places[i]].Span
		}
		if own.Width() >= 0 {
			own = ms.Range{Min: r.fit.Warp.Apply(own.Min), Max: r.fit.Warp.Apply(own.Max)}
			span = cmp.Or(span, own)
			span = ms.Range{Min: min(span.Min, own.Min), Max: max(span.Max, own.Max)}
		}
	}
	return span
}

// Transition is one that the runs monitored.
type Transition struct {
	Name string         // as elute calls it
	Row  result.Feature // says how to read it
	Span ms.Range
}

// Transitions lists them, or in a study of nothing but series of MS2 scans, those.
func (e *Explorer) Transitions() (list []Transition) {
	named := target.Study{Acquisitions: e.study.acquisitions, Streams: make([]target.Stream, len(e.Polarities()))}
	for i, name := range named.Names() {
		if a := &named.Acquisitions[i]; name != "" {
			row := unfound(result.Feature{MZ: a.Q1, Polarity: a.Polarity, Transition: a.Transition, Reading: ms.Reading{Acquisition: i + 1}, Compound: name, Status: target.Sure.String()})
			list = append(list, Transition{name, row, a.Span})
		}
	}
	return list
}

// unfound returns a row that has no peak yet.
func unfound(f result.Feature) result.Feature {
	f.RT, f.RTMin, f.RTMax = math.NaN(), math.NaN(), math.NaN()
	return f
}

// Sum returns the sum of some rows' whole traces in a column, at the raw times of the first that was scanned.
func (e *Explorer) Sum(column int, rows []result.Feature) (sum ms.Chromatogram, err error) {
	for i := range rows {
		trace, err := e.read(column, &rows[i])
		switch {
		case err != nil:
			return sum, err
		case len(trace.RT) == 0:
		case sum.RT == nil:
			sum.RT, sum.Intensity = trace.RT, make([]float64, len(trace.RT))
			trace.LayOut(sum.Intensity, 0)
		default:
			trace.AddTo(&sum, 0)
		}
	}
	return sum, nil
}

// Total returns a column's total ion current in a polarity or, without survey scans, the sum of its transitions.
func (e *Explorer) Total(column int, polarity ms.Polarity) (ms.Chromatogram, error) {
	r, t := e.study.runs[column], &e.totals[column]
	t.once.Do(func() {
		if e.faults[column] == nil {
			var l loaded
			if l, t.fault = fromIndex(0, r); t.fault == nil {
				t.streams, t.monitored = l.Streams, l.Monitored
			}
		}
	})
	total := t.monitored
	if st := r.streamOf(polarity, 0); st != nil {
		total = qc.Trace{}
		for _, own := range t.streams {
			if len(own.RT) == len(st.RT) && own.RT[0] == st.RT[0] {
				total = own
			}
		}
	}
	return ms.Chromatogram{RT: total.RT, Intensity: total.Y}, t.fault
}

// Scan returns the survey scan of a column that is nearest to an aligned time, with its own aligned time.
func (e *Explorer) Scan(column int, polarity ms.Polarity, mz, rt float64) (scan ms.Reference, at float64, err error) {
	r := e.study.runs[column]
	st := r.streamOf(polarity, mz)
	if st == nil {
		return scan, 0, cmp.Or(e.faults[column], fmt.Errorf("%s has no survey scans of that kind, and so no spectrum", r.Name))
	}
	raw := r.fit.Warp.Inverse().Apply(rt)
	place := min(sort.SearchFloat64s(st.RT, raw), len(st.RT)-1)
	if place > 0 && raw-st.RT[place-1] < st.RT[place]-raw {
		place--
	}
	scan.Polarity = st.Polarity
	scan.Points, err = st.Spectrum(place, r.fit.Offsets[st.Polarity], new(index.Buffer))
	return scan, r.fit.Warp.Apply(st.RT[place]), err
}

// withEngine lends the engine for a tuning, or with nil that of the table.
func (e *Explorer) withEngine(ctx context.Context, tuning *Tuning, use func(*engine) error) (err error) {
	e.searching.Lock()
	defer e.searching.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	if e.own == nil {
		s, err := e.restore(ctx)
		if err != nil {
			return err
		}
		if e.own, err = newEngine(*s, *s.Settings.Tuning()); err != nil {
			return err
		}
	}
	if tuning == nil {
		return use(e.own)
	}
	wanted := *tuning
	if math.IsNaN(wanted.Grouping.MaxRTDiff) {
		wanted.Grouping.MaxRTDiff = e.own.tuning.Grouping.MaxRTDiff
	}
	if e.last == nil || e.last.tuning != wanted {
		if e.last, err = newEngine(*e.own.study, wanted); err != nil {
			return err
		}
	}
	return use(e.last)
}

// restore returns the study as it was before its search, but with filters that let the doubtful peaks pass too.
func (e *Explorer) restore(ctx context.Context) (*study, error) {
	// doubtful is the least quality of a peak that is worth offering.
	const doubtful = 0.1
	s := *e.study
	stored, err := e.file.Part(e.table.Name, 0, &s.Scales)
	if err == nil && !stored {
		err = e.measure(ctx, &s)
	}
	if err != nil {
		return nil, err
	}
	// A model or a table of adducts that has gone missing costs only some choices.
	if s.model, err = readModel(s.Settings.Quality.Model); err != nil {
		s.model = quality.Shipped()
	}
	_ = s.readAdducts()
	d, list := &s.Settings.Detect, &s.Settings.Target.List
	leastQuality := min(d.Filters.MinQuality, doubtful)
	d.Filters = detect.Defaults().Filters
	d.Filters.MinHeight, d.Filters.MinQuality = s.LeastHeight, leastQuality
	d.Traces.MinMZ, d.Traces.MaxMZ, d.Traces.MinRT, d.Traces.MaxRT, list.RTWindow = 0, 0, 0, 0, 0
	fill(&list.PPM, max(d.Traces.PPM, leastCompoundPPM))
	return &s, nil
}

// measure surveys the runs of a table that came from another program.
func (e *Explorer) measure(ctx context.Context, s *study) error {
	surveyed := &study{Job: s.Job}
	surveyed.Settings.Align.Method, surveyed.Settings.Study.SkipBad = "none", true
	for i, r := range s.runs {
		if e.faults[i] == nil {
			surveyed.runs = append(surveyed.runs, &run{Sample: r.Sample})
		}
	}
	if surveyed.runs == nil {
		return cmp.Or(e.faults...)
	}
	err := surveyed.prepare(ctx)
	s.Scales, s.Settings = surveyed.Scales, surveyed.Settings
	return err
}

func newEngine(s study, tuning Tuning) (*engine, error) {
	s.Settings.Detect.Peaks, s.Settings.Detect.Grouping = tuning.Peaks, tuning.Grouping
	g := &engine{study: &s, tuning: tuning, segments: s.segments()}
	targets, err := s.targetStudy(g.segments)
	g.searcher = target.Searcher{Study: targets, Reader: &targetReader{runs: s.runs, segments: g.segments}}
	return g, err
}

// Outline returns a trace's baseline, unless that is drawn peak by peak, and if asked the trace as it is smoothed. tuning may be nil.
func (e *Explorer) Outline(tuning *Tuning, trace ms.Chromatogram, smoothed bool) (smooth, baseline []float64) {
	// Where the width was never measured, a peak is taken to have the usual few scans.
	tools, width := peak.Tools{Settings: cmp.Or(tuning, e.Settings.Tuning()).Peaks}, float64(scansPerWidth)
	if len(trace.RT) < 2 {
		return nil, nil
	}
	if !tools.IsLocal() {
		baseline = tools.TraceBaseline(nil, trace.Intensity, 0)
	}
	if smoothed {
		if given := e.Settings.Detect.Traces.PeakWidth; given > 0 {
			width = given / dsp.MedianStep(trace.RT)
		}
		smooth = tools.Smooth(tools.Kernel(width), nil, trace.Intensity)
	}
	return smooth, baseline
}
