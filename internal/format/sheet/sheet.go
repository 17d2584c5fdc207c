// Package sheet turns raw files into samples, and reads the sample sheet that describes them.
package sheet

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/suggest"
)

func columns() []table.Column {
	return []table.Column{
		{Key: true, Names: []string{"sample", "sample name", "sample id", "samples", "name", "run", "run name", "id"}},
		{Key: true, Names: []string{"file", "file name", "raw file", "data file", "files", "path", "file path"}},
		{Names: []string{"set", "set name", "sample set", "group", "sample group", "cohort", "condition", "class", "treatment"}},
		{Names: []string{"role", "sample role", "sample type", "type", "injection type"}},
		{Numeric: true, Names: []string{"order", "injection order", "run order", "injection", "injection number", "acquisition order", "sample order"}},
		{Numeric: true, Names: []string{"scaling", "scaling factor", "scale", "scale factor", "normalization factor", "normalisation factor"}},
		{Numeric: true, Names: timeHeaders()},
	}
}

// Apply fills in the samples from the sheet in a file. It warns of rows that
// match no sample, and of samples that have no row.
func Apply(file string, samples []ms.Sample) (warnings []string, err error) {
	var names, known []string
	for _, s := range samples {
		names, known = append(names, s.Name), append(known, raw.Name(s.Path), filepath.Base(s.Path))
	}
	t, err := table.Read(file, table.Schema{Columns: columns(), Known: known})
	if err != nil {
		return nil, err
	}
	m := newMatcher(samples)
	rowOf := make([]int, len(samples))
	scaled := slices.ContainsFunc(t.Rows, func(r table.Row) bool { return !table.IsMissing(r.Text("scaling")) })
	var faults []error
	var strays []string
	times, err := timesOf(t.Rows)
	if err != nil { // a column of that name may well hold something else, such as the hour of injection
		warnings = append(warnings, err.Error()+"; so the column is not used")
	}
	for _, row := range t.Rows {
		column, found := m.find(row)
		name := row.Text(column)
		switch {
		case name == "":
			warnings = append(warnings, row.Errorf(column, "the row names no run, and is not used").Error())
		case len(found) == 0:
			nearest, _ := suggest.Nearest(raw.Name(name), names)
			warnings = append(warnings, row.Errorf(column, "%q matches no run; the nearest is %q", name, nearest).Error())
			strays = append(strays, name)
		case len(found) > 1:
			faults = append(faults, row.Errorf(column, "%q may mean %q or %q; write one of those", name, names[found[0]], names[found[1]]))
		default:
			before := samples[found[0]]
			if faults = append(faults, describe(&samples[found[0]], row)); times != nil && t.Has("time") {
				samples[found[0]].Time, samples[found[0]].Timed = times[row.Number]
			}
			if first := rowOf[found[0]]; first > 0 && before != samples[found[0]] {
				faults = append(faults, row.Errorf(column, "row %d says otherwise of %q; keep one of the two", first, name))
			}
			rowOf[found[0]] = row.Number
			if scaled && table.IsMissing(row.Text("scaling")) {
				warnings = append(warnings, row.Errorf("scaling", "other runs are scaled, but %q is not", name).Error())
			}
		}
	}
	if slices.Max(rowOf) == 0 && errors.Join(faults...) == nil {
		return nil, errors.New(strings.Join(append(warnings[:min(len(warnings), 3)],
			fmt.Sprintf("%s: no row names one of the runs; name them as their files are named, such as %q", file, names[0])), "\n"))
	}
	for i, number := range rowOf {
		if number > 0 {
			continue
		}
		warning := fmt.Sprintf("%s: the run %q has no row, so it has no set and no scaling", file, names[i])
		if nearest, _ := suggest.Nearest(names[i], listed(strays, names, rowOf)); len(strays) > 0 {
			warning += fmt.Sprintf("; the nearest name there is %q", nearest)
		} else if nearest != "" {
			warning += fmt.Sprintf("; add one like that of the nearest name, %q", nearest)
		}
		warnings = append(warnings, warning)
	}
	return append(t.Warnings, warnings...), errors.Join(faults...)
}

// listed returns the names that a run without a row may have been meant by:
// those that matched nothing or, failing such, all in the sheet.
func listed(strays, names []string, rowOf []int) []string {
	if len(strays) > 0 {
		return strays
	}
	var all []string
	for i, number := range rowOf {
		if number > 0 {
			all = append(all, names[i])
		}
	}
	return all
}

// MostScaling keeps a scaled quantity finite.
const MostScaling = 1e30

// describe sets what a row says of a sample.
func describe(s *ms.Sample, row table.Row) error {
	s.Set = row.Text("set")
	order, orderErr := row.Float("order")
	switch {
	case orderErr != nil || math.IsNaN(order):
	case order != math.Trunc(order) || order < 0 || order > 1e9:
		orderErr = row.Errorf("order", "the order must be a whole number, not %q", row.Text("order"))
	default:
		s.Order = int(order)
	}
	scaling, scalingErr := row.Float("scaling")
	switch {
	case scalingErr != nil || math.IsNaN(scaling):
	case scaling <= 0 || scaling > MostScaling:
		scalingErr = row.Errorf("scaling", "the scaling must be above 0, not %q", row.Text("scaling"))
	default:
		s.Scaling = scaling
	}
	if table.IsMissing(row.Text("role")) {
		// Sheets without roles often say as much in the set.
		if role := roleOf(s.Set); role != "" && role != ms.RoleSample {
			s.Role = role
		}
	} else if s.Role = roleOf(row.Text("role")); s.Role == "" {
		return errors.Join(orderErr, scalingErr, row.Errorf("role", "%q is no role; write sample, blank, QC or standard", row.Text("role")))
	}
	return errors.Join(orderErr, scalingErr)
}

func roleOf(text string) ms.Role {
	switch word := strings.TrimSuffix(suggest.Fold(text), "s"); {
	case strings.HasSuffix(word, "blank") || word == "blk" || word == "solvent":
		return ms.RoleBlank
	case slices.Contains([]string{"qc", "pool", "pooled", "pooledqc", "qcpool", "qualitycontrol"}, word):
		return ms.RoleQC
	case slices.Contains([]string{"standard", "std", "calibrant", "calibration", "cal"}, word):
		return ms.RoleStandard
	case slices.Contains([]string{"sample", "unknown", "analyte", "study", "studysample", "subject"}, word):
		return ms.RoleSample
	}
	return ""
}
