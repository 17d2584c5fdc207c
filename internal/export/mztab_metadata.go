package export

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/whole"
)

// This file writes the metadata of mzTab-M, in the order of the specification.
// Its own text has no quotation marks or apostrophes, which R takes for the start of a string when it counts the columns.

const databasePrefix = "study"

func (m *mzTab) put(value, key string, numbers ...any) {
	m.line([]string{"MTD", fmt.Sprintf(key, numbers...), value})
}

func (m *mzTab) metadata() error {
	m.put("2.0.0-M", "mzTab-version")
	m.put(mzTabText(m.Name), "mzTab-ID")
	m.put("Abundances are "+m.Unit()+", times the scaling of each sample.", "description")
	m.put(`[MS, MS:1000799, custom unreleased software tool, `+strings.NewReplacer(",", " ", "[", "(", "]", ")").Replace(mzTabText(m.Program))+`]`, "software[1]")
	for i, line := range m.settingLines() {
		m.put(mzTabText(strings.ReplaceAll(line, `"`, "")), "software[1]-setting[%d]", i+1)
	}
	method := "[MS, MS:1001834, LC-MS label-free quantitation analysis, ]"
	if slices.ContainsFunc(m.Features, func(f result.Feature) bool { return f.Transition.Q1 > 0 }) {
		method = "[MS, MS:1001838, SRM quantitation analysis, ]"
	}
	m.put(method, "quantification_method")
	if err := m.runs(); err != nil {
		return err
	}
	assays := numbered("assay", len(m.Columns))
	for i := range m.Columns {
		m.put(mzTabText(m.Columns[i].Name), "assay[%d]", i+1)
		m.put(fmt.Sprintf("ms_run[%d]", i+1), "assay[%d]-ms_run_ref", i+1)
	}
	for k, class := range m.classes {
		var refs []string
		for _, i := range m.members[class] {
			refs = append(refs, assays[i])
		}
		m.put(mzTabText(class), "study_variable[%d]", k+1)
		m.put(strings.Join(refs, "|"), "study_variable[%d]-assay_refs", k+1)
		m.put(mzTabText(class), "study_variable[%d]-description", k+1)
	}
	database, prefix, uri := "[, , no database, null]", "", ""
	if slices.ContainsFunc(m.Features, func(f result.Feature) bool { return f.Compound != "" }) {
		database, prefix, uri = "[, , the compounds of this study, ]", databasePrefix, whole.URL(m.Path, "")
	}
	const unit = "[PRIDE, PRIDE:0000330, Arbitrary quantification unit, ]"
	for _, entry := range [][2]string{
		{"cv[1]-label", "MS"}, {"cv[1]-full_name", "PSI-MS controlled vocabulary"}, {"cv[1]-version", "4.1.257"},
		{"cv[1]-uri", "https://purl.obolibrary.org/obo/ms.obo"},
		{"cv[2]-label", "PRIDE"}, {"cv[2]-full_name", "PRIDE controlled vocabulary"}, {"cv[2]-version", "2023-10-16"},
		{"cv[2]-uri", "https://www.ebi.ac.uk/ols/ontologies/pride"},
		{"database[1]", database}, {"database[1]-prefix", prefix}, {"database[1]-version", "Unknown"}, {"database[1]-uri", uri},
		{"small_molecule-quantification_unit", unit}, {"small_molecule_feature-quantification_unit", unit}, {"id_confidence_measure[1]", matchScore},
	} {
		m.line([]string{"MTD"}, entry[:])
	}
	return nil
}

// runs gives each run the polarities of the rows that it scanned.
func (m *mzTab) runs() error {
	scanned := make([][3]bool, len(m.Columns)) // by polarity, from negative
	for k := range m.Whole {
		f := &m.Whole[k]
		if !slices.ContainsFunc(scanned, func(run [3]bool) bool { return !run[f.Polarity+1] }) {
			continue
		}
		quantities, err := m.Quantities(f.ID)
		if err != nil {
			return err
		}
		for i, q := range quantities {
			scanned[i][f.Polarity+1] = scanned[i][f.Polarity+1] || !math.IsNaN(q)
		}
	}
	for i := range m.Columns {
		location := ""
		if path := m.Columns[i].Path; filepath.IsAbs(path) { // an imported one may be relative, or of another system
			location = whole.URL(path, "")
		}
		m.put(location, "ms_run[%d]-location", i+1)
		var terms []string
		if scanned[i][ms.Positive+1] {
			terms = append(terms, "[MS, MS:1000130, positive scan, ]")
		}
		if scanned[i][ms.Negative+1] {
			terms = append(terms, "[MS, MS:1000129, negative scan, ]")
		}
		if terms == nil {
			terms = []string{"[, , unknown polarity, ]"}
		}
		for k, term := range terms {
			m.put(term, "ms_run[%d]-scan_polarity[%d]", i+1, k+1)
		}
	}
	return nil
}
