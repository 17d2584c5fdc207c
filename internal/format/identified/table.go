package identified

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/suggest"
)

// maxTable bounds a table, which is read whole.
const maxTable = 64 << 20

var (
	// numeral matches a cell that is meant as a number, however it is written.
	numeral = regexp.MustCompile(`^[-+\d.,'’ ]+([eE][-+]?\d+)?$`)
	// thousands matches a number such as 2.000, which is whole whatever its point means.
	thousands = regexp.MustCompile(`^[1-9]\d{0,2}[.,]000$`)
)

// columns puts a scan number before an id, which may count in a peak list, and
// a file before a sample, which may have several.
func columns() []table.Column {
	return []table.Column{
		{Key: true, Numeric: true, Names: []string{"scan", "scan number", "scan nr", "scan num", "scan no", "scan id", "scans", "scan numbers",
			"first scan", "native id", "spectrum native id", "spectrum id", "spec id", "spectrum reference", "spectrum"}},
		{Key: true, Numeric: true, Names: []string{"ms2 scan", "ms2 scan number", "ms2 scan id", "ms/ms scan", "ms/ms scan number"}},
		{Names: []string{"file", "file name", "raw file", "raw file name", "data file", "spectrum file", "spec file", "source file", "path", "file path",
			"run", "run name", "ms run", "sample", "sample name", "sample id"}},
		{Names: []string{"decoy", "is decoy", "target decoy", "reverse"}},
	}
}

func readTable(path string, r io.Reader) ([]Scans, []string, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxTable+1))
	if err != nil {
		return nil, nil, explain(path, err)
	}
	if len(data) > maxTable {
		return nil, nil, fmt.Errorf("%s: it is larger than the limit of %d MiB for a table; keep only the columns of runs and scans", path, maxTable>>20)
	}
	t, err := table.Parse(path, data, table.Schema{Columns: columns()})
	if err != nil {
		return nil, nil, err
	}
	column := "scan"
	if t.Has("ms2 scan") { // beside it, a plain scan is the precursor's
		column = "ms2 scan"
	}
	var blank []table.Row
	var found results
	var only *run
	if !slices.ContainsFunc(t.Rows, func(row table.Row) bool { return baseName(row.Text("file")) != "" }) {
		only = found.at("")
	}
	for _, row := range t.Rows {
		r := only
		if baseName(row.Text("file")) != "" {
			r = found.at(row.Text("file"))
		}
		decoy, err := isDecoy(row.Text("decoy"))
		switch {
		case table.IsMissing(row.Text(column)):
			blank = append(blank, row)
		case err != nil:
			return nil, nil, row.Errorf("decoy", "%v", err)
		case r == nil:
			return nil, nil, row.Errorf("file", "the row names no run, though others do; fill it in")
		case decoy:
			found.decoys++
		default:
			if err := addRow(r, row, column); err != nil {
				return nil, nil, err
			}
		}
	}
	if blank != nil {
		t.Warnings = append(t.Warnings, blank[0].Errorf(column, "rows without a scan are not counted (%d, from this one on)", len(blank)).Error())
	}
	all, warnings := found.finish(path, "table")
	return all, append(t.Warnings, warnings...), nil
}

func addRow(r *run, row table.Row, column string) error {
	// A person who writes index=4 and names no peak list means the run itself.
	s := spectrum{id: row.Text(column)}
	if r.source == unknown && strings.HasPrefix(s.id, "index=") {
		r.source = wholeRun
	}
	if numeral.MatchString(s.id) {
		x, err := row.Float(column)
		if err != nil {
			return err
		}
		if x != math.Trunc(x) || x < 0 || x > math.MaxInt32 || x < 1000 && thousands.MatchString(s.id) {
			return row.Errorf(column, "%.40q is no scan number; write one whole number, in digits alone", s.id)
		}
		s.id = strconv.Itoa(int(x))
		if strings.Contains(suggest.Fold(row.Header(column)), "scan") {
			s.scans = s.id
		}
	} else if strings.ContainsAny(s.id, ";|") {
		return row.Errorf(column, "%.80q lists several scans; give each a row", s.id)
	}
	if err := r.add(s); err != nil {
		return row.Errorf(column, "%v", err)
	}
	return nil
}
