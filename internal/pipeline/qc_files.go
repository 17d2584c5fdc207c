package pipeline

import (
	"context"
	"os"
	"time"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/whole"
)

// qcFiles are the results of quality control.
type qcFiles struct{ long, wide, flags, mzQC, page *whole.File }

func (f *qcFiles) list() []outputFile {
	return []outputFile{
		{qcFile, &f.long, true}, {qcWideFile, &f.wide, true}, {qcFlagsFile, &f.flags, true}, {mzQCFile, &f.mzQC, true}, {ReportFile, &f.page, true},
	}
}

// write judges the runs, and writes every file of quality control. complete may add to the page.
func (c *control) write(ctx context.Context, out *output, complete func(*qc.Report)) (*qc.Report, error) {
	files := &out.qc
	long, mzQC := table.NewWriter(files.long.Writer), qc.MzQC{W: files.mzQC, Date: newest(c.runs)}
	long.Text("sample", "metric", "accession", "ms_level", "args", "element", "value").End()
	var wide qc.Wide
	var warnings []string
	chosen, _ := c.Settings.QC.Choice() // it has been checked
	byName := map[string]*run{}
	for _, r := range c.runs {
		byName[r.Name] = r
	}
	report, err := c.judge(ctx, func(run *qc.RunReport, a *assessed) {
		values := a.vitals.Values()
		if c.more != nil {
			values = append(values, c.more(byName[run.Name])...)
		}
		values = append(values, a.values...)
		for i := range values {
			for k := 0; k < len(values[i].Numbers) && chosen(&values[i]); k++ {
				v := &values[i]
				long.Text(run.Name, v.Metric, v.Term.String()).Int(v.Level).Text(v.Args, v.Element(k)).Exact(v.Numbers[k]).End()
			}
		}
		mzQC.Add(a.mzQC)
		run.Values, warnings = wide.Row(values), append(warnings, a.warnings...)
	})
	if err != nil {
		return nil, err
	}
	if mzQC.End(); mzQC.Runs == 0 {
		warnings = append(warnings, "none of the chosen metrics has both a PSI-MS term and a value, so there is no qc.mzqc")
		out.batch.Withdraw(files.mzQC)
	}
	warnAll(c.Observer, warnings)
	report.Columns = wide.Columns
	complete(report)
	report.AddComponents()
	writeWide(table.NewWriter(files.wide.Writer), report, wide.Chosen(chosen))
	writeFlags(table.NewWriter(files.flags.Writer), report)
	return report, c.Report(files.page, report)
}

// newest returns when the last raw file was changed. It dates mzQC, as the clock would give each run other bytes.
func newest(runs []*run) (date time.Time) {
	for _, r := range runs {
		if info, err := os.Stat(r.Path); err == nil && info.ModTime().After(date) {
			date = info.ModTime()
		}
	}
	return date
}

func writeWide(w *table.Writer, report *qc.Report, columns []int) {
	w.Text("sample", "set", "role", "order", "verdict", "reasons")
	for _, k := range columns {
		w.Text(report.Columns[k].Name)
	}
	w.End()
	for _, r := range report.Runs {
		verdict := map[bool]string{false: "not judged", true: "passed"}[r.Judged]
		if r.Flags != nil {
			verdict = "flagged"
		}
		w.Text(r.Name, r.Set, string(r.Role)).Number(result.OrNone(float64(r.Order))).Text(verdict, Reasons(r.Flags))
		for _, k := range columns {
			if k < len(r.Values) {
				w.Exact(r.Values[k])
			} else {
				w.Text("")
			}
		}
		w.End()
	}
}

func writeFlags(w *table.Writer, report *qc.Report) {
	w.Text("sample", "flag", "reason").End()
	for _, r := range report.Runs {
		for _, f := range r.Flags {
			w.Text(r.Name, f.Kind, f.Reason).End()
		}
	}
}
