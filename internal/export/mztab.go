package export

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/target"
)

// This file writes the tables of mzTab-M 2.0 (HUPO-PSI, release specification). A cluster is a small
// molecule (SML), a row is a feature (SMF), and a named row has evidence (SME). Each takes the id of its row.
// Where the reference validator, jmzTab-M, is stricter than the specification, it is followed.

const matchScore = "[MS, MS:1002890, fragmentation score, ]"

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
		if class == string(ms.RoleSample) && s.Columns[i].Set == "" {
			class = "undefined" // the specification's word
		}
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

// isFeature is false for a listed compound without a peak, and for an imported row without an m/z.
func isFeature(f *result.Feature) bool { return f.MZ > 0 && !isAbsent(f) }

// identifierOf names a compound in the study. The validator refuses a name or a formula without an identifier.
func identifierOf(f *result.Feature) string {
	if f.Compound == "" {
		return ""
	}
	return mzTabText(databasePrefix + ":" + cmp.Or(f.CompoundID, f.Compound))
}

// formulaOf returns a feature's formula in Hill's order and its mass, if it is known and neutral.
func formulaOf(f *result.Feature) (string, float64) {
	formula, charge, err := chem.Parse(f.Formula)
	if err != nil || charge != 0 || f.Compound == "" {
		return "", 0
	}
	return formula.String(), formula.Mass()
}

// clusters groups the chosen rows, each cluster with its head first. Rows that a library names apart stay apart.
func (m *mzTab) clusters() (clusters [][]*result.Feature) {
	names, places := map[int]string{}, map[string]int{}
	for i := range m.Whole {
		names[m.Whole[i].ID] = m.Whole[i].Compound
	}
	for i := range m.Features {
		f := &m.Features[i]
		if isAbsent(f) { // a molecule must refer to features
			continue
		}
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
	clusters := m.clusters()
	if clusters == nil {
		return errors.New("none of the compounds was found, and mzTab-M needs one")
	}
	fmt.Fprintln(m.w)
	m.line(strings.Fields(`SMH SML_ID SMF_ID_REFS database_identifier chemical_formula smiles inchi chemical_name uri
		theoretical_neutral_mass adduct_ions reliability best_id_confidence_measure best_id_confidence_value`),
		numbered("abundance_assay", len(m.Columns)), numbered("abundance_study_variable", len(m.classes)),
		numbered("abundance_variation_study_variable", len(m.classes)), []string{"opt_global_status"})
	for _, rows := range clusters {
		head, counted := rows[0], []*result.Feature{rows[0]}
		var ids, adducts []string
		for _, f := range rows {
			if isFeature(f) {
				ids = append(ids, strconv.Itoa(f.ID))
			}
			if adduct := adductOf(f); isFeature(f) && adduct != "" && !slices.Contains(adducts, adduct) {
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
		m.line([]string{"SML", strconv.Itoa(head.ID), strings.Join(ids, "|"), identifierOf(head), formula, "", "", mzTabText(head.Compound), "", mass(neutral),
			strings.Join(adducts, "|"), reliability(head), measure, score}, decimals(values), decimals(means), decimals(variations),
			[]string{head.Status})
	}
	return nil
}

// reliability never claims level 1, as only a person knows whether a standard was run.
func reliability(f *result.Feature) string {
	switch {
	case f.Compound == "":
		return "4"
	case f.Status == target.Ambiguous.String():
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
	if !slices.ContainsFunc(m.Features, func(f result.Feature) bool { return isFeature(&f) }) {
		return nil
	}
	fmt.Fprintln(m.w)
	m.line(strings.Fields(`SFH SMF_ID SME_ID_REFS SME_ID_REF_ambiguity_code adduct_ion isotopomer exp_mass_to_charge charge
		retention_time_in_seconds retention_time_in_seconds_start retention_time_in_seconds_end`),
		numbered("abundance_assay", len(m.Columns)), []string{"opt_global_product_mz", "opt_global_mark", "opt_global_note"})
	return m.eachRow(func(f *result.Feature, values []float64) error {
		if !isFeature(f) {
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
