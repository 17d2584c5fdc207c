package pipeline

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/whole"
)

// featureColumns are the columns of features.csv before those of the samples.
func featureColumns() []string {
	return []string{"id", "mz", "rt", "rt_min", "rt_max", "polarity", "quality", "compound", "isotope", "adduct", "detected", "signal_to_blank", "rank"}
}

// output writes the results. Features stream to disk as their bands finish.
type output struct {
	features, origins, alignment, runs, settings *whole.File
	featureRows, originRows                      *table.Writer
}

func createOutput(batch *whole.Batch, dir string) (out *output, err error) {
	out = new(output)
	// features.csv is renamed last: when it is new, so are the others.
	for _, f := range []struct {
		name string
		file **whole.File
	}{
		{"settings.toml", &out.settings}, {"runs.csv", &out.runs}, {"alignment.csv", &out.alignment},
		{"origins.csv", &out.origins}, {"features.csv", &out.features},
	} {
		if *f.file, err = batch.Create(filepath.Join(dir, f.name)); err != nil {
			return nil, err
		}
	}
	out.featureRows, out.originRows = table.NewWriter(out.features.Writer), table.NewWriter(out.origins.Writer)
	return out, nil
}

// begin writes all that is known before detection.
func (o *output) begin(s *study) {
	fmt.Fprintf(o.settings, "# The settings of a run of elute %s. To repeat it: elute run PATH -o OUT --settings settings.toml\n", s.Version)
	fmt.Fprintf(o.settings, "# For other data, delete the lines marked as measured, or set them to 'auto'.\n")
	for _, r := range s.skipped {
		fmt.Fprintf(o.settings, "# Skipped, as runs.csv explains: %q\n", filepath.Base(r.Path))
	}
	setting.WriteTOML(o.settings, setting.List(&s.Settings), s.measured)
	writeRuns(table.NewWriter(o.runs.Writer), s)
	knots := table.NewWriter(o.alignment.Writer)
	knots.Text("sample", "rt_raw", "rt_aligned").End()
	o.featureRows.Text(featureColumns()...)
	o.originRows.Text("id")
	for _, r := range s.runs {
		for i, rt := range r.fit.Warp.Raw {
			knots.Text(r.Name).Number(rt, r.fit.Warp.Aligned[i]).End()
		}
		o.featureRows.Text(r.Name)
		o.originRows.Text(r.Name)
	}
	o.featureRows.End()
	o.originRows.End()
}

func writeRuns(w *table.Writer, s *study) {
	w.Text("sample", "file", "set", "role", "order", "scaling", "status",
		"anchors", "rt_error_before", "rt_error_after", "mz_offset_ppm", "mz_offset_mda", "note").End()
	none := math.NaN()
	describe := func(r *run, status string) {
		order := none
		if r.Order > 0 {
			order = float64(r.Order)
		}
		w.Text(r.Name, filepath.Base(r.Path), r.Set, string(r.Role)).Number(order, r.Scaling).Text(status)
	}
	for _, r := range s.runs {
		describe(r, "used")
		before, after, note := none, none, ""
		if r.fit.Anchors > 0 {
			before, after = r.fit.Before, r.fit.After
		}
		if r.fit.Cautious {
			note = "too few landmarks to align it in full"
		}
		offset := r.fit.Offsets[r.streams[0].Polarity]
		w.Int(r.fit.Anchors).Number(before, after, offset.PPM, offset.MDa).Text(note).End()
	}
	for _, r := range s.skipped {
		describe(r, "skipped")
		w.Number(none, none, none, none, none).Text(r.fault.Cause()).End()
	}
}

func (o *output) add(s *study, id int, f *ms.Feature) {
	o.featureRows.Int(id).MZ(f.MZ).Number(f.RT, f.RTMin, f.RTMax).Text(f.Polarity.String()).Number(f.Quality)
	o.featureRows.Text("", "", "").Int(f.Detected()).Number(f.SignalToBlank, f.Rank)
	o.originRows.Int(id)
	for i := range f.Peaks {
		p, value := &f.Peaks[i], math.NaN()
		if p.Origin != ms.Unscanned {
			value = s.Settings.Detect.Results.Of(p) * s.runs[i].Scaling
		}
		o.featureRows.Number(value)
		o.originRows.Text(p.Origin.String())
	}
	o.featureRows.End()
	o.originRows.End()
}

// flush lets a full disk stop the job at once, and not at its end.
func (o *output) flush() error { return o.features.Flush() }
