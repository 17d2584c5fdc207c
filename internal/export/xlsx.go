package export

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/elute-ms/elute/internal/result"
)

// writeWorkbook writes text as cells of text, which no spreadsheet runs, and so adds no apostrophes.
func writeWorkbook(w *bufio.Writer, s *Source) (err error) {
	book, d := excelize.NewFile(), s.describer()
	defer func() { err = errors.Join(err, book.Close()) }()
	header := d.header(s.Columns)
	if len(header) > excelize.MaxColumns || len(s.Features) >= excelize.TotalRows {
		return fmt.Errorf("a sheet cannot hold %d rows by %d columns; use csv or parquet", len(s.Features), len(header))
	}
	if err := book.SetSheetName(book.GetSheetName(0), "features"); err != nil {
		return err
	}
	features := newSheet(book, "features", header)
	err = s.eachRow(func(f *result.Feature, values []float64) error {
		row := make([]any, 0, len(header))
		for _, field := range d.fields(f) {
			row = append(row, field.value)
		}
		for _, v := range values {
			row = append(row, v)
		}
		features.add(row...)
		return features.err
	})
	if err != nil {
		return err
	}
	samples := newSheet(book, "samples", []string{"sample", "set", "role", "order", "scaling", "file"})
	for i := range s.Columns {
		c := &s.Columns[i]
		samples.add(c.Name, c.Set, string(c.Role), result.OrNone(float64(c.Order)), c.Scaling, c.Path)
	}
	about := newSheet(book, "about", []string{"item", "value"})
	about.add("table", s.Name)
	about.add("made by", s.Program)
	about.add("cells", s.Unit()+", times the sample's scaling")
	for _, line := range s.settingLines() {
		name, value, _ := strings.Cut(line, " = ")
		about.add(name, value)
	}
	if err := errors.Join(features.finish(), samples.finish(), about.finish()); err != nil {
		return err
	}
	return book.Write(w)
}

// settingLines returns the settings of the table, each as "name = value".
func (s *Source) settingLines() (lines []string) {
	for line := range strings.Lines(s.Settings) {
		if line = strings.TrimSpace(line); strings.Contains(line, " = ") && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return lines
}

// sheet takes rows in order. Its first error sticks.
type sheet struct {
	stream *excelize.StreamWriter
	rows   int
	err    error
}

func newSheet(book *excelize.File, name string, header []string) *sheet {
	s := new(sheet)
	if _, s.err = book.NewSheet(name); s.err == nil {
		s.stream, s.err = book.NewStreamWriter(name)
	}
	if s.err == nil {
		const width = 14 // characters
		s.err = errors.Join(s.stream.SetColWidth(1, len(header), width), s.stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	}
	row := make([]any, len(header))
	for i, name := range header {
		row[i] = name
	}
	s.add(row...)
	return s
}

func (s *sheet) add(row ...any) {
	for i, cell := range row {
		if mz, isMass := cell.(exactMass); isMass {
			cell, row[i] = float64(mz), float64(mz)
		}
		switch x, isNumber := cell.(float64); {
		case cell == "" || isNumber && math.IsNaN(x):
			row[i] = nil
		case math.IsInf(x, 0): // no number of a workbook
			row[i] = strings.TrimPrefix(fmt.Sprint(x), "+")
		}
	}
	if s.rows++; s.err == nil {
		s.err = s.stream.SetRow(fmt.Sprint("A", s.rows), row)
	}
}

func (s *sheet) finish() error {
	if s.err != nil {
		return s.err
	}
	return s.stream.Flush()
}
