// Package qc tells which runs of a batch went wrong, and why.
//
//  1. A Recorder sees each run once, as it is read, and keeps a Record: a line for
//     each scan, and the run's tallest peaks as markers.
//  2. Measure turns a record into the metrics of MsQuality, QuaMeter and PSI-MS.
//  3. A Panel of some runs gives each marker's usual time and m/z. A record held
//     against it gives the run's Vitals, which are all that must be kept of it.
//  4. Judge flags the runs whose vitals stand out among those of their role.
package qc

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"io"
	"math"
	"slices"
	"unsafe"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/survey"
)

// Record is what is kept of a run. No setting of this package changes it.
// It is stored in the index, so a change here needs a new number in that package's magic.
type Record struct {
	Scans []Scan
	// Streams holds the total signal of each kind of survey scan.
	Streams []Trace
	// Markers are its tallest peaks, the tallest first. Tolerance takes in the scatter of their points.
	Markers   []Marker
	Tolerance ms.Tolerance
	Noise     float64
	// Precursors are the peaks that MS2 scans were taken from.
	Precursors  []Elution
	Transitions []Transition
	// Monitored is the sum of the transitions.
	Monitored Trace
}

// Scan is a spectrum without its points.
type Scan struct {
	ID string // of an MSn scan
	Figures
}

// Figures are all of a scan but its name. They hold no pointer.
type Figures struct {
	Time     float64 // in seconds, as MsQuality and the vocabulary have it; NaN if it has none
	Level    int
	Polarity ms.Polarity
	ms.Stated
	ms.Totals
}

// Trace is a signal over time, in minutes.
type Trace struct{ RT, Y []float64 }

// Marker is a tall, clean peak. In a transition, its MZ is the precursor's.
type Marker struct {
	ms.Landmark
	Product float64
}

// Recorder makes the records of runs, one after another, reusing its buffers. It is an index.Witness.
type Recorder struct {
	record        *Record
	spare         []Scan // of a record that nobody has any more
	account       bytes.Buffer
	splitter      ms.Splitter
	totals        []float64 // of each survey scan
	sample        []float64 // of intensities
	tallest       [3]sieve  // by polarity
	precursors    precursorTracer
	fragments     ms.Fragments
	chromatograms []ms.Chromatogram
	surveyor      survey.Surveyor
	buffer        index.Buffer
	points        []ms.Point
}

// Begin starts a run.
func (r *Recorder) Begin() {
	r.record, r.fragments, r.chromatograms = &Record{Scans: r.spare[:0]}, ms.Fragments{}, nil
	r.spare = nil
	r.splitter.Reset()
	r.totals, r.sample = r.totals[:0], r.sample[:0]
	for i := range r.tallest {
		r.tallest[i] = sieve{points: r.tallest[i].points[:0]}
	}
	r.precursors.reset()
}

// Spectrum takes in a spectrum.
func (r *Recorder) Spectrum(s *ms.Spectrum) error {
	scan := Scan{Figures: Figures{Time: cmp.Or(s.Stated.Seconds, 60*s.RT), Level: s.Level, Polarity: s.Polarity, Stated: s.Stated, Totals: s.Totals}}
	if s.Level > 1 {
		scan.ID = s.ID
	}
	if !scan.HasPrecursor && s.Precursor.MZ > 0 { // from the filter line
		scan.HasPrecursor, scan.MZ = true, s.Precursor.MZ
	}
	r.record.Scans = append(r.record.Scans, scan)
	switch s.Level {
	case 1:
		number, err := r.splitter.Add(s)
		if number < 0 {
			return err
		}
		r.totals = append(r.totals, s.Totals.All.Intensity)
		r.tallest[s.Polarity+1].add(s, number)
		r.precursors.addSurvey(s)
		const sampled = 4
		for i := int(number) % (len(s.MZ)/sampled + 1); i < len(s.MZ); i += len(s.MZ)/sampled + 1 {
			if s.Intensity[i] > 0 {
				r.sample = append(r.sample, s.Intensity[i])
			}
		}
	case 2:
		if r.precursors.addFragmentation(s); len(r.totals) == 0 { // without survey scans, these may be SRM
			r.fragments.Add(s)
		}
	}
	return nil
}

// Chromatogram takes in a transition.
func (r *Recorder) Chromatogram(c *ms.Chromatogram) error {
	r.chromatograms = append(r.chromatograms, c.Acquisitions()...)
	return nil
}

// Finish returns the run's record.
func (r *Recorder) Finish() *Record {
	record := r.record
	record.Precursors = r.precursors.finish()
	streams, _ := r.splitter.Streams()
	// Runs are compared stream by stream, whichever polarity they begin with.
	slices.SortStableFunc(streams, func(a, b ms.Stream) int {
		return cmp.Or(cmp.Compare(a.Polarity, b.Polarity), cmp.Compare(a.Serves.Min, b.Serves.Min))
	})
	for i := range streams {
		if st := &streams[i]; st.Serves.Width() > 0 {
			total := Trace{RT: st.RT}
			for _, scan := range st.Scans {
				total.Y = append(total.Y, r.totals[scan])
			}
			record.Streams = append(record.Streams, total)
			r.findMarkers(st)
		}
	}
	record.Noise = dsp.Quantile(r.sample, survey.NoiseQuantile)
	if record.Streams == nil {
		_, transitions := r.fragments.Series()
		r.chromatograms = append(r.chromatograms, transitions...)
	}
	if r.chromatograms != nil {
		r.recordTransitions()
	}
	record.Markers = tallestMarkers(record.Markers)
	return record
}

// account is a record as it is stored. Its scans' figures follow it as their bytes, which gob would take field by field.
type account struct {
	*Record
	IDs []string
}

// Account returns the run's record, for Decode. It is valid until the next run begins.
func (r *Recorder) Account() ([]byte, error) {
	a := account{Record: r.Finish()}
	r.spare, a.Scans = a.Scans, nil
	for i := range r.spare {
		a.IDs = append(a.IDs, r.spare[i].ID)
	}
	r.account.Reset()
	err := gob.NewEncoder(&r.account).Encode(a)
	for i := range r.spare {
		r.account.Write(dsp.Bytes(unsafe.Slice(&r.spare[i].Figures, 1)))
	}
	return r.account.Bytes(), err
}

// Decode is the inverse of Account.
func Decode(data []byte) (*Record, error) {
	a, rest := account{Record: new(Record)}, bytes.NewReader(data)
	err := gob.NewDecoder(rest).Decode(&a)
	a.Scans = make([]Scan, len(a.IDs))
	for i := 0; i < len(a.IDs) && err == nil; i++ {
		a.Scans[i].ID = a.IDs[i]
		_, err = io.ReadFull(rest, dsp.Bytes(unsafe.Slice(&a.Scans[i].Figures, 1)))
	}
	return a.Record, err
}

// span returns the run's first and last time in minutes, or the zero range.
func (r *Record) span() ms.Range {
	span := ms.Range{Min: math.Inf(1), Max: math.Inf(-1)}
	widen := func(rt float64) {
		if !math.IsNaN(rt) {
			span = ms.Range{Min: min(span.Min, rt), Max: max(span.Max, rt)}
		}
	}
	for i := range r.Scans {
		widen(r.Scans[i].Time / 60)
	}
	for _, rt := range r.Monitored.RT {
		widen(rt)
	}
	if span.Width() < 0 {
		return ms.Range{}
	}
	return span
}
