// Package export writes the chosen rows of a study in the formats that other tools read.
// Cells are read and written a row at a time; only a workbook waits in memory, compressed.
package export

import (
	"bufio"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/export/maven"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/suggest"
)

// Writer writes one file. Errors of writing may be left to stick in w.
type Writer func(w *bufio.Writer, s *Source) error

// Format is a way to write a view.
type Format struct {
	Name, About string
	Aliases     []string
	// Extension is that of its files. The first format that has it is the one meant by a file's name.
	Extension string
	Write     Writer
	Beside    []Companion
	// OneQuantity says that its cells hold the chosen quantity, and not all or none.
	OneQuantity bool
}

// Companion is a further file of a format.
type Companion struct {
	Suffix string // takes the place of the main file's extension
	Write  Writer
}

// Path returns where it goes, beside a main file.
func (c Companion) Path(main string) string {
	return strings.TrimSuffix(main, filepath.Ext(main)) + c.Suffix
}

// Registry is a list of formats.
type Registry []Format

// Formats returns those that draw nothing. Package report adds the rest.
func Formats() Registry {
	return Registry{
		{Name: "csv", Aliases: []string{"wide"}, Extension: ".csv", Write: writeWide, OneQuantity: true, About: "a row for each feature, with marks and notes"},
		{Name: "long", Aliases: []string{"tidy", "long-csv"}, Extension: ".csv", Write: writeLong, OneQuantity: true, About: "a row for each cell, with its bounds, quality and origin"},
		{Name: "parquet", Extension: ".parquet", Write: writeParquet, OneQuantity: true, About: "the long table as Parquet"},
		{Name: "xlsx", Aliases: []string{"excel"}, Extension: ".xlsx", Write: writeWorkbook, OneQuantity: true, About: "a workbook of features, samples and settings"},
		{Name: "mztab-m", Aliases: []string{"mztab"}, Extension: ".mztab", Write: writeMzTab, OneQuantity: true, About: "mzTab-M 2.0"},
		{Name: "metaboanalyst", Extension: ".csv", Write: writeMetaboAnalyst, OneQuantity: true, Beside: []Companion{{"_names.csv", writeMetaboAnalystKey}},
			About: "MetaboAnalyst's table, with a key to its names beside it"},
		{Name: "gnps", Aliases: []string{"fbmn", "gnps-fbmn"}, Extension: ".csv", Write: writeGNPSTable, OneQuantity: true,
			Beside: []Companion{{".mgf", writeGNPSSpectra}, {"_metadata.tsv", writeGNPSMetadata}}, About: "GNPS's feature table, with its MGF and metadata beside it"},
		{Name: "sirius", Aliases: []string{"sirius-mgf", "mgf"}, Extension: ".mgf", Write: writeSirius, About: "MGF with isotope patterns and MS2 spectra"},
		{Name: "isocor", Extension: ".tsv", Write: writeIsoCor, OneQuantity: true, About: "IsoCor's measurements of isotopologues"},
		{Name: "msp", Extension: ".msp", Write: writeMSP, About: "the consensus MS2 spectra as a library"},
		{Name: "elmaven", Aliases: []string{"elmaven-summary", "accucor"}, Extension: ".csv", Write: ofView(maven.WriteSummary), OneQuantity: true, About: "El-MAVEN's group summary, which AccuCor reads"},
		{Name: "elmaven-peaks", Aliases: []string{"elmaven-detail"}, Extension: ".csv", Write: writePeakDetail, About: "El-MAVEN's peak detail"},
		{Name: "elmaven-json", Aliases: []string{"json", "eic-json"}, Extension: ".json", About: "El-MAVEN's groups with their traces",
			Write: func(w *bufio.Writer, s *Source) error { return maven.WriteJSON(w, s.View, s.Traces) }},
		{Name: "mzroll", Extension: ".mzroll", Write: ofView(maven.WriteMzroll), About: "an El-MAVEN project"},
		{Name: "emdb", Extension: ".emdb", Write: ofView(maven.WriteEmDB), About: "an El-MAVEN project as a database"},
	}
}

func ofView(write func(*bufio.Writer, *result.View) error) Writer {
	return func(w *bufio.Writer, s *Source) error { return write(w, s.View) }
}

func writePeakDetail(w *bufio.Writer, s *Source) error {
	traces := s.OptionalTraces()
	if err := maven.WritePeaks(w, s.View, traces.Read); err != nil {
		return err
	}
	traces.Warn("what only a trace shows (m/z and S/N) is NA")
	return nil
}

// Named returns the format of a name or alias. Case and punctuation do not count.
func (r Registry) Named(name string) (Format, error) {
	var names []string
	for _, f := range r {
		if slices.ContainsFunc(append([]string{f.Name}, f.Aliases...), func(n string) bool { return suggest.Fold(n) == suggest.Fold(name) }) {
			return f, nil
		}
		names = append(names, f.Name)
	}
	if nearest, likely := suggest.Nearest(name, names); likely {
		return Format{}, fmt.Errorf("there is no format %q; did you mean %s?", name, nearest)
	}
	return Format{}, fmt.Errorf("there is no format %q; there are %s", name, strings.Join(names, ", "))
}

// ForFile returns the format that a file's extension stands for, if that is plain.
func (r Registry) ForFile(path string) (Format, bool) {
	extension := strings.ToLower(filepath.Ext(path))
	i := slices.IndexFunc(r, func(f Format) bool { return f.Extension == extension })
	if i < 0 || extension == ".tsv" { // which says nothing of IsoCor
		return Format{}, false
	}
	return r[i], true
}
