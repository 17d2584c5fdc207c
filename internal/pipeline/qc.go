package pipeline

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/whole"
)

// This file does quality control: alone, from the raw files, or in an analysis, from what the index kept.

// loaded is a run's record, with where it came from.
type loaded struct {
	*qc.Record
	format string
	// matched holds its scans that the library names; nil without one.
	matched map[int]bool
}

// control is quality control of some runs.
type control struct {
	*study
	runs []*run
	// load returns a *raw.FileError for a run that is to be flagged as unreadable.
	load func(worker int, r *run) (loaded, error)
	// more returns further metrics of a run. It may be nil.
	more func(r *run) []qc.Value
}

// assessed is what is left of a run once its record is let go.
type assessed struct {
	vitals   *qc.Vitals // nil if it has a fault
	fault    *raw.FileError
	values   []qc.Value
	mzQC     []byte
	warnings []string
}

// Control does quality control alone. Of the job's settings it takes those of the study and of QC.
func Control(ctx context.Context, job Job) (*qc.Report, error) {
	s := &study{Job: job}
	for _, step := range []func() error{s.Settings.check, s.listRuns, s.readIdentifications} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	whole.Sweep(s.Out)
	var batch whole.Batch
	defer batch.Discard()
	s.inputPaths = []string{s.Settings.Study.Samples, s.Settings.QC.Identifications}
	out := &output{batch: &batch, featureWriter: featureWriter{study: s}}
	if err := out.create(out.qc.list()); err != nil {
		return nil, err
	}
	for _, f := range out.qc.list() {
		s.warnOfHeld(f.name)
	}
	s.beginReading()
	reading := raw.Job{Settings: raw.Defaults(), Workers: s.coresFor(0), Progress: s.Observer.Advance, Huge: new(sync.Mutex)}
	recorders := make([]qc.Recorder, s.Threads)
	c := control{study: s, runs: s.runs, load: func(worker int, r *run) (loaded, error) {
		recorder, job := &recorders[worker], reading
		recorder.Begin()
		job.Spectrum, job.Chromatogram = recorder.Spectrum, recorder.Chromatogram
		summary, err := raw.Read(ctx, r.Path, job)
		if errors.Is(err, ms.ErrTooManyScans) {
			err = &raw.FileError{Path: r.Path, Err: err}
		}
		if err != nil {
			return loaded{}, err
		}
		return loaded{Record: recorder.Finish(), format: summary.Format}, nil
	}}
	report, err := c.write(ctx, out, func(*qc.Report) {})
	if err != nil {
		return nil, err
	}
	return report, batch.Commit(true)
}

// fromIndex loads what was recorded of a run as it was indexed.
func fromIndex(_ int, r *run) (loaded, error) {
	if r.index == nil {
		return loaded{}, r.fault
	}
	data, err := r.index.Account()
	if err != nil {
		return loaded{}, err
	}
	record, err := qc.Decode(data)
	return loaded{Record: record, format: r.index.Summary.Format}, err
}

// skipFlagged judges the runs at once, if the flagged ones are to be left out.
func (s *study) skipFlagged(ctx context.Context) error {
	if !s.Settings.Study.SkipFlagged {
		return nil
	}
	c := control{study: s, runs: s.read, load: fromIndex}
	report, err := c.summarise(ctx)
	if err != nil {
		return err
	}
	warnings := runWarnings{Observer: s.Observer, file: runsFile}
	for i, r := range c.runs {
		if flags := report.Runs[i].Flags; flags != nil && r.omitted == "" {
			r.omitted = "flagged: " + Reasons(flags)
			warnings.add("skipped, as flagged for "+flags[0].Kind, r.Name, "skipped "+r.Name+": "+Reasons(flags))
		}
	}
	warnings.sumUp()
	for _, note := range report.Notes {
		s.Observer.Note(note)
	}
	return s.setAsideOmitted()
}

// Reasons joins those of a run's flags.
func Reasons(flags []qc.Flag) string {
	var reasons []string
	for _, f := range flags {
		reasons = append(reasons, f.Reason)
	}
	return strings.Join(reasons, " Also, ")
}

// places returns the column of each run that is used.
func (s *study) places() map[*run]int {
	places := map[*run]int{}
	for i, r := range s.runs {
		places[r] = i
	}
	return places
}

// controlStudy does quality control at the end of an analysis, with what its features and its library add.
func (s *study) controlStudy(ctx context.Context, out *output) (*qc.Report, error) {
	places := s.places()
	matched := orderByMZ(out.rows, func(row int) bool { return out.spectra != nil && len(out.spectra[row].matches) > 0 })
	c := control{study: s, runs: s.read}
	c.load = func(worker int, r *run) (loaded, error) {
		l, err := fromIndex(worker, r)
		place, used := places[r]
		if err != nil || !used || s.library == nil || !r.index.HasFragments() {
			return l, err
		}
		events, err := s.attach(place, out.rows, matched)
		var times []float64
		for _, e := range events {
			times = append(times, e.RT)
		}
		l.matched = l.IdentifyAt(times)
		return l, err
	}
	c.more = func(r *run) []qc.Value {
		place, used := places[r]
		if !used {
			return nil
		}
		values := out.tally.Values(place)
		if r.fit.Landmarks > 0 {
			values = append(values, qc.Value{Metric: "errorBeforeAlignment", Numbers: []float64{60 * r.fit.Before}}, qc.Value{Metric: "errorAfterAlignment", Numbers: []float64{60 * r.fit.After}})
		}
		return values
	}
	s.summary.PooledCV = out.tally.MedianCV()
	report, err := c.write(ctx, out, func(report *qc.Report) { s.describeAnalysis(report, out.tally) })
	if err != nil {
		return nil, err
	}
	warnings := runWarnings{Observer: s.Observer, file: qcFlagsFile}
	for i, r := range c.runs {
		if flags := report.Runs[i].Flags; flags != nil && r.omitted == "" {
			s.summary.Flagged++
			warnings.add("flagged for "+flags[0].Kind, r.Name, r.Name+": "+Reasons(flags))
		}
	}
	warnings.sumUp()
	return report, nil
}

// summarise judges the runs, and writes nothing.
func (c *control) summarise(ctx context.Context) (*qc.Report, error) {
	var wide qc.Wide
	report, err := c.judge(ctx, func(run *qc.RunReport, a *assessed) { run.Values = wide.Row(append(a.vitals.Values(), a.values...)) })
	if err == nil {
		report.Columns = wide.Columns
	}
	return report, err
}

func samplesOf(runs []*run) (samples []ms.Sample) {
	for _, r := range runs {
		samples = append(samples, r.Sample)
	}
	return samples
}

// judge hands over each run in order, and then judges them all. The panel's runs
// are loaded first; any other is let go at once, so that memory does not grow with the batch.
func (c *control) judge(ctx context.Context, use func(*qc.RunReport, *assessed)) (*qc.Report, error) {
	samples := samplesOf(c.runs)
	members, held, vitals := qc.PanelOf(samples), make([]*assessed, len(c.runs)), make([]*qc.Vitals, len(c.runs))
	err := parallel.Each(ctx, c.Threads, len(members), func(worker, k int) (err error) {
		i := members[k]
		if held[i], err = c.assess(worker, c.runs[i]); err == nil {
			vitals[i] = held[i].vitals
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	panel, report := qc.NewPanel(vitals), &qc.Report{Version: c.Version, Runs: make([]qc.RunReport, 0, len(c.runs))}
	var faults []error
	err = parallel.Ordered(ctx, c.Threads, len(c.runs), func(worker, i int) (a *assessed, err error) {
		if a, held[i] = held[i], nil; a == nil {
			a, err = c.assess(worker, c.runs[i])
		}
		if err == nil && a.vitals != nil {
			panel.Compare(a.vitals)
		}
		return a, err
	}, func(a *assessed) error {
		i := len(report.Runs)
		run := qc.RunReport{Sample: samples[i]}
		if vitals[i] = a.vitals; a.fault != nil {
			run.Flags, run.Judged, faults = []qc.Flag{{Kind: "unreadable", Reason: a.fault.Cause()}}, true, append(faults, a.fault)
		} else {
			run.TIC, run.Span = a.vitals.TIC, a.vitals.Span
			use(&run, a)
		}
		report.Runs = append(report.Runs, run)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(faults) == len(c.runs) {
		return nil, errors.Join(faults...)
	}
	verdicts, notes := qc.Judge(samples, vitals)
	for i, v := range verdicts {
		if vitals[i] != nil {
			report.Runs[i].Flags, report.Runs[i].Judged = v.Flags, v.Judged
		}
	}
	report.Notes = notes
	return report, nil
}

func (c *control) assess(worker int, r *run) (*assessed, error) {
	a := new(assessed)
	l, err := c.load(worker, r)
	if errors.As(err, &a.fault) {
		return a, nil
	}
	if err != nil {
		return nil, err
	}
	settings, inputs := c.Settings.QC, []qc.Input{{Path: absolute(r.Path), Format: l.format}}
	identified, sources := c.identify(r, l, a)
	chosen, _ := settings.Choice()                                                          // it has been checked
	settings.Identifications = cmp.Or(settings.Identifications, c.Settings.Spectra.Library) // so that no run's are made up beside real ones
	measure := func() []qc.Value {
		return slices.DeleteFunc(qc.Measure(l.Record, settings, identified), func(v qc.Value) bool { return !chosen(&v) })
	}
	a.vitals, a.values = l.Vitals(), measure()
	values := a.values
	if settings.Definitions != "psi" { // a term in mzQC must mean what the vocabulary says
		settings.Definitions = "psi"
		values = measure()
	}
	a.mzQC, err = qc.RunQuality(r.Name, c.Version, append(inputs, sources...), values)
	return a, err
}
