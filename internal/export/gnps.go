package export

import (
	"bufio"
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/library"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// This file writes the inputs of feature-based molecular networking, in the layout that GNPS calls MZmine.

// gnpsName is a column's name as a file, by which GNPS joins the table and the metadata.
func gnpsName(c *result.Column) string {
	return bare(c.Name + cmp.Or(filepath.Ext(strings.TrimSuffix(c.Path, ".gz")), ".mzML"))
}

func writeGNPSTable(w *bufio.Writer, s *Source) error {
	out := table.NewWriter(w).Text("row ID", "row m/z", "row retention time")
	for i := range s.Columns {
		out.Text(gnpsName(&s.Columns[i]) + " Peak area")
	}
	out.End()
	return s.eachRow(func(f *result.Feature, values []float64) error {
		if math.IsNaN(f.MZ + f.RT) { // a compound that was not found
			return nil
		}
		for i, v := range values {
			if math.IsNaN(v) {
				values[i] = 0
			}
		}
		out.Int(f.ID).MZ(f.MZ).Number(f.RT).Number(values...).End()
		return nil
	})
}

func writeGNPSSpectra(w *bufio.Writer, s *Source) error {
	features, err := s.fragmented()
	for _, f := range features {
		id := strconv.Itoa(f.ID)
		library.WriteMGF(w, &ms.Reference{ID: id, Name: OneLine(Title(f)), Precursor: f.MZ, Polarity: f.Polarity, Points: f.Spectrum},
			"SCANS", id, "RTINSECONDS", decimal(60*f.RT), "CHARGE", chargeOf(f))
	}
	if slices.ContainsFunc(features, func(f *result.Feature) bool { return f.Polarity != features[0].Polarity }) {
		s.Warn("the spectra are of both polarities, and a network is of one; choose its features with --ids")
	}
	return err
}

func writeGNPSMetadata(w *bufio.Writer, s *Source) error {
	writeTabbed(w, "filename", "ATTRIBUTE_set", "ATTRIBUTE_role")
	for i := range s.Columns {
		c := &s.Columns[i]
		writeTabbed(w, gnpsName(c), bare(Class(c)), string(c.Role))
	}
	return nil
}
