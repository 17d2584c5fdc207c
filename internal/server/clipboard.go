package server

import (
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/export"
	"github.com/elute-ms/elute/internal/format/table"
)

// clipboard returns features with their values as a spreadsheet takes them when pasted.
func (s *session) clipboard(ctx context.Context, r *idsRequest) (string, error) {
	v, err := s.markedView(r.Table)
	if err != nil {
		return "", err
	}
	cells, err := s.cells(ctx, r)
	if err != nil {
		return "", err
	}
	text := func(given string) string {
		// A bare quotation mark would open a cell that takes in its neighbours.
		if given = table.Defused(export.OneLine(given)); strings.Contains(given, `"`) {
			return `"` + strings.ReplaceAll(given, `"`, `""`) + `"`
		}
		return given
	}
	digits := func(x float64) string {
		if math.IsNaN(x) {
			return ""
		}
		return strconv.FormatFloat(x, 'g', 10, 64)
	}
	head := []string{"id", "compound", "isotope", "adduct", "mz", "rt", "quality", "mark"}
	for _, c := range v.Columns {
		head = append(head, text(c.Name))
	}
	lines := []string{strings.Join(head, "\t")}
	for k, id := range r.IDs {
		f, err := find(v, id)
		if err != nil {
			return "", err
		}
		line := []string{strconv.Itoa(id), text(f.Compound), text(f.Isotope), text(f.Adduct), digits(f.MZ), digits(f.RT), digits(f.Quality), text(string(f.Mark))}
		for _, x := range cells[k] {
			line = append(line, digits(x))
		}
		lines = append(lines, strings.Join(line, "\t"))
	}
	return strings.Join(lines, "\n") + "\n", nil
}
