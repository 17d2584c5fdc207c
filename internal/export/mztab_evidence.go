package export

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/result"
)

// This file writes the evidence (SME) of mzTab-M.

// theoreticalMZ returns the m/z that a named feature should have, or 0. There is no evidence without it.
func theoreticalMZ(f *result.Feature) float64 {
	if f.Compound == "" || !isFeature(f) {
		return 0
	}
	if f.ExpectedMZ > 0 || f.Transition.Q1 > 0 {
		return max(cmp.Or(f.ExpectedMZ, f.Transition.Q1), 0)
	}
	_, neutral := formulaOf(f)
	if adduct, err := chem.ParseAdduct(f.Adduct); err == nil && neutral > 0 && isLight(f) {
		return adduct.MZ(neutral)
	}
	return 0
}

func isMatched(f *result.Feature) bool { return f.Match != "" && f.Match == f.Compound }

func (m *mzTab) evidence() error {
	if !slices.ContainsFunc(m.Features, func(f result.Feature) bool { return theoreticalMZ(&f) > 0 }) {
		return nil
	}
	fmt.Fprintln(m.w)
	m.line(strings.Fields(`SEH SME_ID evidence_input_id database_identifier chemical_formula smiles inchi chemical_name uri derivatized_form adduct_ion
		exp_mass_to_charge charge theoretical_mass_to_charge spectra_ref identification_method ms_level id_confidence_measure[1] rank`))
	return m.eachRow(func(f *result.Feature, values []float64) error {
		if theoreticalMZ(f) == 0 {
			return nil
		}
		method, level, score := "[, , listed mass, ]", 1, ""
		if isMatched(f) {
			method, level, score = "[MS, MS:1001031, spectral library search, ]", 2, decimal(f.MatchScore)
		} else if f.Transition.Q1 > 0 {
			method, level = "[, , listed transition, ]", 2
		}
		id := strconv.Itoa(f.ID)
		formula, _ := formulaOf(f)
		m.line([]string{"SME", id, id, identifierOf(f), formula, "", "", mzTabText(f.Compound), "", "", adductOf(f), mass(f.MZ), strconv.Itoa(max(f.Charge, 1)),
			mass(theoreticalMZ(f)), m.spectraRef(f, values), method, fmt.Sprintf("[MS, MS:1000511, ms level, %d]", level), score, "1"})
		return nil
	})
}

// spectraRef gives the strongest run, and the feature's time there in seconds. The validator
// refuses a run alone, and a study keeps no ids of scans.
func (m *mzTab) spectraRef(f *result.Feature, values []float64) string {
	strongest := max(slices.Index(values, slices.MaxFunc(values, cmp.Compare)), 0)
	seconds := decimal(60 * m.Columns[strongest].Warp.Inverse().Apply(f.RT))
	return fmt.Sprintf("ms_run[%d]:rt=%s", strongest+1, cmp.Or(seconds, "null"))
}
