package export

import (
	"bufio"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/result"
)

// This file writes the tables of mzTab-M 2.0 (HUPO-PSI, release specification). A cluster is a small
// molecule (SML), a row is a feature (SMF), and a named row has evidence (SME). Each takes the id of its row.

const matchScore = "[, , spectral match score, ]"

type mzTab struct {
	*Source
	w       *bufio.Writer
	classes []string
	members map[string][]int // the columns of each class
}

func writeMzTab(w *bufio.Writer, s *Source) error {
	m := mzTab{Source: s, w: w, members: map[string][]int{}}
	for i := range s.Columns {
		class := Class(&s.Columns[i])
		if m.members[class] == nil {
			m.classes = append(m.classes, class)
		}
		m.members[class] = append(m.members[class], i)
	}
	for _, section := range []func() error{m.metadata, m.molecules, m.features, m.evidence} {
		if err := section(); err != nil {
			return err
		}
	}
	return nil
}

func (m *mzTab) line(parts ...[]string) {
	cells := slices.Concat(parts...)
	for i, cell := range cells {
		cells[i] = cmp.Or(strings.TrimSpace(cell), "null")
	}
	writeTabbed(m.w, cells...)
}

// mzTabText keeps a user's text from being read as a list.
func mzTabText(text string) string { return bare(strings.ReplaceAll(text, "|", "/")) }

func numbered(name string, n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprintf("%s[%d]", name, i+1))
	}
	return names
}

func decimals(values []float64) (cells []string) {
	for _, v := range values {
		cells = append(cells, decimal(v))
	}
	return cells
}

var adductPattern = regexp.MustCompile(`^\[\d*M([+-]\w+)*\]\d*[+-]$`)

// adductOf returns a feature's adduct, if the specification allows its spelling.
func adductOf(f *result.Feature) string { return adductPattern.FindString(f.Adduct) }

// wasFound is false for the row of a listed compound without a peak.
func wasFound(f *result.Feature) bool { return f.MZ > 0 && !math.IsNaN(f.RT) }

// formulaOf returns a feature's formula in Hill's order and its mass, if it is known and neutral.
func formulaOf(f *result.Feature) (string, float64) {
	formula, charge, err := chem.Parse(f.Formula)
	if err != nil || charge != 0 {
		return "", 0
	}
	return formula.String(), formula.Mass()
}

// theoreticalMZ returns the m/z that a named feature should have, or 0. There is no evidence without it.
func theoreticalMZ(f *result.Feature) float64 {
	if f.Compound == "" || !wasFound(f) {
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

// clusters groups the chosen rows, each cluster with its head first. Rows that a library names apart stay apart.
func (m *mzTab) clusters() (clusters [][]*result.Feature) {
	names, places := map[int]string{}, map[string]int{}
	for i := range m.Whole {
		names[m.Whole[i].ID] = m.Whole[i].Compound
	}
	for i := range m.Features {
		f := &m.Features[i]
		key := fmt.Sprint(cmp.Or(f.Cluster, f.ID), " ", cmp.Or(f.Compound, names[f.Cluster]))
		place, seen := places[key]
		if !seen {
			place, clusters = len(clusters), append(clusters, nil)
			places[key] = place
		}
		if f.ID == f.Cluster {
			clusters[place] = slices.Insert(clusters[place], 0, f)
		} else {
			clusters[place] = append(clusters[place], f)
		}
	}
	return clusters
}

func (m *mzTab) molecules() error {
	fmt.Fprintln(m.w)
	m.line(strings.Fields(`SMH SML_ID SMF_ID_REFS database_identifier chemical_formula smiles inchi chemical_name uri
		theoretical_neutral_mass adduct_ions reliability best_id_confidence_measure best_id_confidence_value`),
		numbered("abundance_assay", len(m.Columns)), numbered("abundance_study_variable", len(m.classes)),
		numbered("abundance_variation_study_variable", len(m.classes)), []string{"opt_global_compound_id", "opt_global_status"})
	for _, rows := range m.clusters() {
		head, counted := rows[0], []*result.Feature{rows[0]}
		var ids, adducts []string
		for _, f := range rows {
			if wasFound(f) {
				ids = append(ids, strconv.Itoa(f.ID))
			}
			if adduct := adductOf(f); wasFound(f) && adduct != "" && !slices.Contains(adducts, adduct) {
				adducts = append(adducts, adduct)
			}
			if f != head && m.isTraced(f) && f.Adduct == head.Adduct { // a tracer spreads the molecule over them
				counted = append(counted, f)
			}
		}
		values, err := m.Sum(counted)
		if err != nil {
			return err
		}
		formula, neutral := formulaOf(head)
		measure, score := "", ""
		if isMatched(head) {
			measure, score = matchScore, decimal(head.MatchScore)
		}
		means, variations := m.summarise(values)
		m.line([]string{"SML", strconv.Itoa(head.ID), strings.Join(ids, "|"), "", formula, "", "", mzTabText(head.Compound), "", mass(neutral),
			strings.Join(adducts, "|"), reliability(head), measure, score}, decimals(values), decimals(means), decimals(variations),
			[]string{mzTabText(head.CompoundID), head.Status})
	}
	return nil
}

// reliability never claims level 1, as only a person knows whether a standard was run.
func reliability(f *result.Feature) string {
	switch {
	case !wasFound(f):
		return ""
	case f.Compound == "":
		return "4"
	case f.Status == "ambiguous":
		return "3"
	}
	return "2"
}

// summarise returns the mean and the coefficient of variation of each class, over the runs that scanned there.
func (m *mzTab) summarise(values []float64) (means, variations []float64) {
	for _, class := range m.classes {
		var own []float64
		for _, i := range m.members[class] {
			if !math.IsNaN(values[i]) {
				own = append(own, values[i])
			}
		}
		mean, deviation := stat.MeanStdDev(own, nil)
		means, variations = append(means, mean), append(variations, deviation/mean)
	}
	return means, variations
}

func (m *mzTab) features() error {
	fmt.Fprintln(m.w)
	m.line(strings.Fields(`SFH SMF_ID SME_ID_REFS SME_ID_REF_ambiguity_code adduct_ion isotopomer exp_mass_to_charge charge
		retention_time_in_seconds retention_time_in_seconds_start retention_time_in_seconds_end`),
		numbered("abundance_assay", len(m.Columns)), []string{"opt_global_product_mz", "opt_global_mark", "opt_global_note"})
	return m.eachRow(func(f *result.Feature, values []float64) error {
		if !wasFound(f) {
			return nil
		}
		id, evidence, isotopomer := strconv.Itoa(f.ID), "", ""
		if theoreticalMZ(f) > 0 {
			evidence = id
		}
		if f.Isotope != "" {
			isotopomer = "[MS, MS:1002957, isotopomer MS peak, " + notWord.ReplaceAllString(f.Isotope, " ") + "]"
		}
		m.line([]string{"SMF", id, evidence, "", adductOf(f), isotopomer, mass(f.MZ), strconv.Itoa(max(f.Charge, 1))},
			decimals([]float64{60 * f.RT, 60 * f.RTMin, 60 * f.RTMax}), decimals(values), []string{mass(f.Transition.Q3), string(f.Mark), mzTabText(f.Note)})
		return nil
	})
}

func (m *mzTab) evidence() error {
	fmt.Fprintln(m.w)
	m.line(strings.Fields(`SEH SME_ID evidence_input_id database_identifier chemical_formula smiles inchi chemical_name uri derivatized_form adduct_ion
		exp_mass_to_charge charge theoretical_mass_to_charge spectra_ref identification_method ms_level id_confidence_measure[1] rank`))
	return m.eachRow(func(f *result.Feature, values []float64) error {
		if theoreticalMZ(f) == 0 {
			return nil
		}
		method, level, score := "listed mass", 1, ""
		if isMatched(f) {
			method, level, score = "spectral library match", 2, decimal(f.MatchScore)
		} else if f.Transition.Q1 > 0 {
			method, level = "listed transition", 2
		}
		strongest := slices.Index(values, slices.MaxFunc(values, cmp.Compare))
		id := strconv.Itoa(f.ID)
		formula, _ := formulaOf(f)
		m.line([]string{"SME", id, id, "", formula, "", "", mzTabText(f.Compound), "", "", adductOf(f), mass(f.MZ), strconv.Itoa(max(f.Charge, 1)),
			mass(theoreticalMZ(f)), fmt.Sprintf("ms_run[%d]", max(strongest, 0)+1), "[, , " + method + ", ]", fmt.Sprintf("[MS, MS:1000511, ms level, %d]", level), score, "1"})
		return nil
	})
}
