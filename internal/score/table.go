// Package score holds a feature table against a known truth. It reads the files
// that a user would, and shares no code with the engine that it judges.
package score

import (
	"encoding/csv"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/elute-ms/elute/internal/ms"
)

// Table is a CSV file with a header.
type Table struct {
	Header []string
	Rows   [][]string
}

// ReadTable reads a CSV file.
func ReadTable(path string) (*Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return ParseTable(file)
}

// ParseTable reads CSV.
func ParseTable(r io.Reader) (*Table, error) {
	rows, err := csv.NewReader(r).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil, errors.Join(errors.New("it is not a table"), err)
	}
	return &Table{rows[0], rows[1:]}, nil
}

// Texts returns a column; one that the table lacks is all empty.
func (t *Table) Texts(name string) []string {
	column, place := make([]string, len(t.Rows)), slices.Index(t.Header, name)
	for i := 0; i < len(column) && place >= 0; i++ {
		column[i] = t.Rows[i][place]
	}
	return column
}

// Numbers returns a column as numbers, with NaN for a cell that is none.
func (t *Table) Numbers(name string) []float64 {
	column := make([]float64, len(t.Rows))
	for i, text := range t.Texts(name) {
		var err error
		if column[i], err = strconv.ParseFloat(text, 64); err != nil {
			column[i] = math.NaN()
		}
	}
	return column
}

// After returns the names of the columns after a given one.
func (t *Table) After(name string) []string { return t.Header[slices.Index(t.Header, name)+1:] }

// ReadWarps reads the alignment.csv of a folder of results. Without one, no run is warped.
func ReadWarps(dir string) (map[string]ms.Warp, error) {
	t, err := ReadTable(filepath.Join(dir, "alignment.csv"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	warps := map[string]ms.Warp{}
	raw, aligned := t.Numbers("rt_raw"), t.Numbers("rt_aligned")
	for i, sample := range t.Texts("sample") {
		warps[sample] = ms.Warp{Raw: append(warps[sample].Raw, raw[i]), Aligned: append(warps[sample].Aligned, aligned[i])}
	}
	return warps, nil
}
