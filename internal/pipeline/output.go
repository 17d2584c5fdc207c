package pipeline

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/whole"
)

// inputsFile holds what each feature's quality was worked out from.
const inputsFile = "quality_inputs.csv"

// output is the files of a job's results.
type output struct {
	alignment, runs, settings *whole.File
	featureWriter
}

func createOutput(batch *whole.Batch, s *study) (out *output, err error) {
	out = &output{featureWriter: featureWriter{study: s}}
	// features.csv is renamed last: when it is new, so are the others.
	for _, f := range []struct {
		name string
		file **whole.File
	}{
		{"settings.toml", &out.settings}, {"runs.csv", &out.runs}, {"alignment.csv", &out.alignment}, {"origins.csv", &out.origins},
		{inputsFile, &out.inputs}, {"features.csv", &out.cells}, {"features.csv", &out.features},
	} {
		if *f.file, err = batch.Create(filepath.Join(s.Out, f.name)); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// describe writes all that is known before detection.
func (o *output) describe(s *study) {
	fmt.Fprintf(o.settings, "# The settings of a run of elute %s. To repeat it: elute run PATH -o OUT --settings settings.toml\n", s.Version)
	fmt.Fprintf(o.settings, "# For other data, delete the lines that were measured from these, or set them to 'auto'.\n")
	for _, r := range s.skipped {
		fmt.Fprintf(o.settings, "# Skipped, as runs.csv explains: %q\n", filepath.Base(r.Path))
	}
	setting.WriteTOML(o.settings, setting.List(&s.Settings), s.measured)
	writeRuns(table.NewWriter(o.runs.Writer), s)
	knots := table.NewWriter(o.alignment.Writer)
	knots.Text("sample", "rt_raw", "rt_aligned").End()
	for _, r := range s.runs {
		for i, rt := range r.fit.Warp.Raw {
			knots.Text(r.Name).Number(rt, r.fit.Warp.Aligned[i]).End()
		}
	}
}

func writeRuns(w *table.Writer, s *study) {
	w.Text("sample", "file", "set", "role", "order", "scaling", "status",
		"anchors", "error_before_min", "error_after_min", "mz_offset_ppm", "mz_offset_mda", "note").End()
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
