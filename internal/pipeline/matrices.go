package pipeline

import (
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/align/sfams"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/format/matrix"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/whole"
)

// PictureFile is the picture that AlignMatrices writes.
const PictureFile = "alignment.png"

// MatrixJob aligns one matrix of scans by channels to another.
type MatrixJob struct {
	// Reference and Sample are variables of File or, without one, CSV files.
	File, Reference, Sample string
	Out                     string
	Settings                struct {
		SFAMS     sfams.Settings
		Channel   int  `setting:"channel" range:"0," help:"The channel whose trace the peaks are found on, counted from 1; 0 is the sum of all."`
		Transpose bool `setting:"transpose" help:"The matrices have a row for each channel, and a column for each scan."`
	}
	Draw     func(io.Writer, *sfams.Result) error
	Observer Observer
}

// leastScans is the length of the wavelet, below which a trace cannot be denoised.
const leastScans = 16

// AlignMatrices does a job, and writes its results.
func AlignMatrices(ctx context.Context, job MatrixJob) (result sfams.Result, err error) {
	reference, channels, err := job.read(job.Reference)
	if err != nil {
		return result, err
	}
	sample, names, err := job.read(job.Sample)
	if err != nil {
		return result, err
	}
	switch a, b := reference.Spectra, sample.Spectra; {
	case a.Columns != b.Columns:
		return result, fmt.Errorf("%s has %d channels and %s has %d; they must be the same, in columns, or in rows with --transpose", job.Reference, a.Columns, job.Sample, b.Columns)
	case channels != nil && names != nil && !slices.Equal(channels, names):
		job.Observer.Warn("the two headers differ, and channels are paired by their place; check that they are in the same order")
	case a.Columns == 1:
		job.Observer.Warn("these are single traces, so shifts go by shape alone; give the matrices to have spectra compared")
	case a.Columns > a.Rows:
		job.Observer.Warn(fmt.Sprintf("the reference is read as %d scans of %d channels; if it is the other way round, add --transpose", a.Rows, a.Columns))
	}
	if result, err = sfams.NewReference(reference, job.Settings.SFAMS).Align(ctx, sample); err != nil {
		return result, err
	}
	var batch whole.Batch
	defer batch.Discard()
	var files [4]*whole.File
	for i, name := range []string{"traces.csv", "shifts.csv", "aligned.csv", PictureFile} {
		path := filepath.Join(job.Out, name)
		if err := refuseToOverwrite(path, job.Reference, job.Sample); err != nil {
			return result, err
		}
		if files[i], err = batch.Create(path); err != nil {
			return result, err
		}
	}
	writeTraces(table.NewWriter(files[0].Writer), &result)
	writeShifts(table.NewWriter(files[1].Writer), result.Regions)
	writeAligned(table.NewWriter(files[2].Writer), &result, sample.Spectra, names)
	if err := job.Draw(files[3], &result); err != nil {
		return result, err
	}
	return result, batch.Commit(true)
}

func (job *MatrixJob) read(name string) (run sfams.Run, names []string, err error) {
	switch {
	case job.File == "":
		run.Spectra, names, err = matrix.ReadText(name)
	case strings.EqualFold(filepath.Ext(job.File), ".csv"):
		err = &SettingsError{"a CSV file holds one matrix; give two, as in --reference run1.csv --sample run2.csv"}
	default:
		run.Spectra, err = matrix.ReadMAT(job.File, name)
	}
	if err != nil {
		return run, nil, err
	}
	if run.Spectra.Rows == 1 || job.Settings.Transpose && run.Spectra.Columns > 1 {
		run.Spectra, names = run.Spectra.Transposed(), nil
	}
	switch m, channel := run.Spectra, job.Settings.Channel; {
	case m.Rows < leastScans:
		err = fmt.Errorf("%s has %s, where at least %d are needed; with a row for each channel, add --transpose", name, Count(m.Rows, "scan"), leastScans)
	case channel > m.Columns:
		err = &SettingsError{fmt.Sprintf("there is no channel %d, as %s has %d", channel, name, m.Columns)}
	case channel > 0:
		run.Trace = m.Column(channel - 1)
	default:
		run.Trace = m.Totals()
	}
	return run, names, err
}

// writeTraces counts scans from 1, as MATLAB does. So do the other tables.
func writeTraces(w *table.Writer, r *sfams.Result) {
	w.Text("scan", "reference", "sample", "aligned").End()
	traces := [][]float64{r.Reference, r.Sample, r.Aligned()}
	for scan := range max(len(r.Reference), len(r.Sample)) {
		w.Int(scan + 1)
		for _, y := range traces {
			if scan < len(y) {
				w.Number(y[scan])
			} else {
				w.Number(math.NaN())
			}
		}
		w.End()
	}
}

func writeShifts(w *table.Writer, regions []sfams.Region) {
	w.Text("start", "apex", "end", "shift", "score", "cosine").End()
	for _, r := range regions {
		if w.Int(r.Start + 1).Int(r.Apex + 1).Int(r.End + 1); r.Moved {
			w.Int(r.Shift).Number(r.Score, r.Cosine).End()
		} else {
			w.Text("", "", "").End()
		}
	}
}

func writeAligned(w *table.Writer, r *sfams.Result, m dsp.Matrix, names []string) {
	for len(names) < m.Columns {
		names = append(names, strconv.Itoa(len(names)+1))
	}
	w.Text("scan").Text(names...).End()
	for scan := range r.Reference {
		a, b, part := r.Source(scan)
		w.Int(scan + 1)
		for j, v := range m.Row(a) {
			w.Number(float64(v) + part*float64(m.Row(b)[j]-v))
		}
		w.End()
	}
}
