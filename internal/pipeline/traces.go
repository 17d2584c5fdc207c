package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"sort"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/result"
)

// importedPPM is the tolerance of a table that states none.
const importedPPM = 10

// Traces reads the traces of a stored table's features. It is for one goroutine.
type Traces struct {
	Settings Settings // those of the table
	folder   string
	columns  []result.Column
	runs     []*run
	builder  index.Builder
	buffer   index.Buffer
}

// NewTraces returns a reader for a table of the study in a folder. A run is indexed when it is first needed, if it is not already.
func NewTraces(folder string, table *result.Table) (*Traces, error) {
	settings, err := SettingsOf(table)
	if err != nil {
		return nil, err
	}
	t := &Traces{Settings: settings, folder: folder, columns: table.Columns, runs: make([]*run, len(table.Columns))}
	traces := &t.Settings.Detect.Traces
	if math.IsNaN(traces.MDa) {
		fill(&traces.PPM, importedPPM)
	}
	fill(&traces.PPM, 0)
	fill(&traces.MDa, 0)
	t.builder = index.Builder{Settings: t.Settings.Reading, Witness: new(qc.Recorder)}
	return t, nil
}

func (t *Traces) open(ctx context.Context, column int) (*run, error) {
	if t.runs[column] != nil {
		return t.runs[column], nil
	}
	c := &t.columns[column]
	if _, err := os.Stat(c.Path); err != nil {
		return nil, fmt.Errorf("the raw file of %s is not there (%s); find it again with elute locate", c.Name, cmp.Or(c.Path, "it has no path"))
	}
	indexed, err := t.builder.Open(ctx, c.Path, filepath.Join(t.folder, indexFolder, indexName(c.Name)))
	if err != nil {
		return nil, err
	}
	if c.SHA256 != "" && c.SHA256 != indexed.Summary.SHA256 {
		return nil, fmt.Errorf("%s: it is not the file that the table was made from; find that with elute locate, or run again", c.Path)
	}
	t.runs[column] = &run{Sample: c.Sample.Sample, index: indexed}
	return t.runs[column], nil
}

// Trace returns a feature's trace in a column, over a range of aligned time. It is empty if the run did not scan there.
func (t *Traces) Trace(ctx context.Context, column int, f *result.Feature, times ms.Range) (trace result.Trace, err error) {
	r, err := t.open(ctx, column)
	if err != nil {
		return trace, err
	}
	var whole detect.Trace
	if c := &t.columns[column]; f.Transition.Q1 > 0 {
		whole, err = t.ofTransition(r, f, c.Warp.Inverse().Apply(f.RT))
	} else {
		whole, err = t.ofIon(r, f, c.Offsets)
	}
	warp := t.columns[column].Warp
	first := sort.SearchFloat64s(whole.RT, warp.Inverse().Apply(times.Min))
	for _, rt := range whole.RT[first:] {
		if warp.Apply(rt) > times.Max {
			break
		}
		trace.Raw, trace.RT = append(trace.Raw, rt), append(trace.RT, warp.Apply(rt))
	}
	trace.Intensity, trace.MZ = make([]float64, len(trace.RT)), make([]float64, len(trace.RT))
	highest := make([]float64, len(trace.RT))
	for _, p := range whole.Points {
		if i, y := int(p.Scan)-first, float64(p.Intensity); i >= 0 && i < len(highest) {
			if trace.Intensity[i] += y; y > highest[i] {
				highest[i], trace.MZ[i] = y, p.MZ
			}
		}
	}
	if t.Settings.Detect.Traces.Mode == "max" {
		trace.Intensity = highest
	}
	return trace, err
}

func (t *Traces) ofIon(r *run, f *result.Feature, offsets map[ms.Polarity]ms.Offset) (detect.Trace, error) {
	for _, st := range r.index.Streams {
		if st.Polarity*f.Polarity >= 0 && st.Serves.Width() > 0 && st.Serves.Contains(f.MZ) {
			points, err := st.Read(nil, t.Settings.Detect.Traces.Tolerance().Window(f.MZ), offsets[f.Polarity], &t.buffer)
			return detect.Trace{RT: st.RT, Points: points}, err
		}
	}
	return detect.Trace{}, nil
}

// ofTransition takes the nearest acquisition, and of equals one that ran at a raw time.
func (t *Traces) ofTransition(r *run, f *result.Feature, rt float64) (detect.Trace, error) {
	limits, want := &t.Settings.Target.Transitions, f.Transition
	best, least := -1, math.Inf(1)
	for place, a := range r.acquisitions() {
		q1, q3, energy := math.Abs(a.Q1-want.Q1), math.Abs(a.Q3-want.Q3), math.Abs(a.Energy-want.Energy)
		if place >= len(r.index.Transitions) { // a series has every product
			if q3 = limits.Q3; a.Isolation.Contains(want.Q1) {
				q1 = min(q1, limits.Q1)
			}
		}
		distance := q1 + q3 + energy/100
		if !a.Span.Contains(rt) {
			distance += limits.Q1 + limits.Q3
		}
		if q1 <= limits.Q1 && q3 <= limits.Q3 && a.Polarity*f.Polarity >= 0 && distance < least {
			best, least = place, distance
		}
	}
	if best < 0 {
		return detect.Trace{}, nil
	}
	var products ms.Range
	if fill(&t.Settings.Spectra.MDa, fragmentMDa(r.index.Scatter, false)); want.Q3 > 0 {
		products = t.Settings.Spectra.Tolerance().Window(want.Q3)
	}
	return r.trace(best, products, &t.buffer)
}
