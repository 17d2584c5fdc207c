package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"sort"
	"sync"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/target"
)

// importedPPM is the tolerance of a table that states none.
const importedPPM = 10

// Traces reads the runs of a stored table. Several goroutines may share it.
type Traces struct {
	Settings Settings // those of the table
	columns  []result.Column

	opening sync.Mutex
	study   *study  // with its runs once they are open
	faults  []error // of each column
}

// NewTraces returns a reader for a table of the study in a folder. The runs are indexed when they are first needed, if they are not already.
func NewTraces(folder string, table *result.Table) (*Traces, error) {
	settings, err := SettingsOf(table)
	if err != nil {
		return nil, err
	}
	traces := &settings.Detect.Traces
	if math.IsNaN(traces.MDa) {
		fill(&traces.PPM, importedPPM)
	}
	fill(&traces.PPM, 0)
	fill(&traces.MDa, 0)
	return &Traces{Settings: settings, columns: table.Columns, study: &study{Job: Job{Out: folder, Settings: settings, Threads: runtime.GOMAXPROCS(0), Observer: quiet{}}}}, nil
}

// Open opens the runs, and returns why each cannot be read, or nil.
func (t *Traces) Open(ctx context.Context) (faults []error, err error) {
	t.opening.Lock()
	defer t.opening.Unlock()
	s := t.study
	if s.runs != nil {
		return t.faults, nil
	}
	runs, faults, builders := make([]*run, len(t.columns)), make([]error, len(t.columns)), make([]index.Builder, s.Threads)
	for i := range builders {
		builders[i] = index.Builder{Settings: s.Settings.Reading, Witness: new(qc.Recorder)}
	}
	err = parallel.Each(ctx, s.Threads, len(runs), func(worker, i int) error {
		c := &t.columns[i]
		r := &run{Sample: c.Sample.Sample}
		r.fit.Warp, r.fit.Offsets, runs[i] = c.Warp, c.Offsets, r
		if r.index, faults[i] = openColumn(ctx, &builders[worker], c, s.indexPath(r)); faults[i] != nil {
			r.index = &index.Run{Scatter: math.NaN()}
		}
		for _, st := range r.index.Streams {
			if st.Serves.Width() > 0 {
				r.streams = append(r.streams, stream{Stream: st})
			}
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	s.runs, t.faults = runs, faults
	s.settlePolarities()
	s.gatherAcquisitions()
	s.calibrateFragments()
	t.Settings.Spectra = s.Settings.Spectra
	return faults, nil
}

func openColumn(ctx context.Context, builder *index.Builder, c *result.Column, path string) (*index.Run, error) {
	if _, err := os.Stat(c.Path); err != nil {
		return nil, fmt.Errorf("the raw file of %s is not there (%s); find it again with elute locate", c.Name, cmp.Or(c.Path, "it has no path"))
	}
	indexed, err := builder.Open(ctx, c.Path, path)
	if err == nil && c.SHA256 != "" && c.SHA256 != indexed.Summary.SHA256 {
		err = fmt.Errorf("%s: it is not the file that the table was made from; find that with elute locate, or run again", c.Path)
	}
	return indexed, err
}

// Trace returns a feature's trace in a column, over a range of aligned time. It is empty if the run did not scan there.
func (t *Traces) Trace(ctx context.Context, column int, f *result.Feature, times ms.Range) (trace result.Trace, err error) {
	faults, err := t.Open(ctx)
	if err != nil || faults[column] != nil {
		return trace, cmp.Or(err, faults[column])
	}
	whole, err := t.read(column, f)
	warp := t.columns[column].Warp
	first := sort.SearchFloat64s(whole.RT, warp.Inverse().Apply(times.Min))
	for _, rt := range whole.RT[first:] {
		aligned := warp.Apply(rt)
		if aligned > times.Max {
			break
		}
		trace.Raw, trace.RT = append(trace.Raw, rt), append(trace.RT, aligned)
	}
	trace.Intensity, trace.MZ = make([]float64, len(trace.RT)), make([]float64, len(trace.RT))
	whole.LayOut(trace.Intensity, first)
	highest := make([]float32, len(trace.RT))
	for _, p := range whole.Points {
		if i := int(p.Scan) - first; i >= 0 && i < len(highest) && p.Intensity > highest[i] {
			highest[i], trace.MZ[i] = p.Intensity, p.MZ
		}
	}
	return trace, err
}

// read returns a feature's whole trace in a column of the open runs.
func (t *Traces) read(column int, f *result.Feature) (trace detect.Trace, err error) {
	var buffer index.Buffer
	r, window := t.study.runs[column], f.Reading.Window
	if f.Transition.Q1 > 0 {
		a, named := t.acquisitionOf(f)
		if a == nil || a.Places[column] < 0 {
			return trace, nil
		}
		if !named && window == (ms.Range{}) && f.Transition.Q3 > 0 {
			window = t.Settings.Spectra.Tolerance().Window(f.Transition.Q3)
		}
		trace, err = r.trace(a.Places[column], window, &buffer)
	} else if st := r.streamOf(f.Polarity, f.MZ); st != nil {
		trace.RT = st.RT
		trace.Points, err = st.Read(nil, cmp.Or(window, t.Settings.Detect.Traces.Tolerance().Window(f.MZ)), r.fit.Offsets[st.Polarity], &buffer)
	}
	trace.Sum = f.Reading.Sum || t.Settings.Detect.Traces.Mode == "sum"
	return trace, err
}

// streamOf returns the stream that serves an ion, or nil. Without an m/z it is the first of the polarity.
func (r *run) streamOf(polarity ms.Polarity, mz float64) *index.Stream {
	for _, st := range r.streams {
		if st.Polarity*polarity >= 0 && (mz == 0 || st.Serves.Contains(mz)) {
			return st.Stream
		}
	}
	return nil
}

// acquisitionOf returns the one that a feature names or else, of those that ran at its time, the nearest.
func (t *Traces) acquisitionOf(f *result.Feature) (best *target.Acquisition, named bool) {
	limits, want, all := &t.Settings.Target.Transitions, f.Transition, t.study.acquisitions
	// The list of a table whose runs are not all there is shorter than the one that its features count in.
	whole := !slices.ContainsFunc(t.faults, func(err error) bool { return err != nil })
	least := math.Inf(1)
	for i := range all {
		a := &all[i]
		q1, q3, energy := math.Abs(a.Q1-want.Q1), math.Abs(a.Q3-want.Q3), math.Abs(a.Energy-want.Energy)
		if a.IsSeries() { // which has every product
			if q3 = limits.Q3; a.Isolation.Contains(want.Q1) {
				q1 = min(q1, limits.Q1)
			}
		}
		if q1 > limits.Q1+target.StoredRounding || q3 > limits.Q3+target.StoredRounding || a.Polarity*f.Polarity < 0 {
			continue
		}
		if f.Reading.Acquisition == i+1 && whole {
			return a, true
		}
		distance := q1 + q3 + energy/100
		if !a.Span.Contains(f.RT) {
			distance += limits.Q1 + limits.Q3
		}
		if distance < least {
			best, least = a, distance
		}
	}
	return best, false
}
