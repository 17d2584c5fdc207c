package pathway

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/target"
)

// measurement is a compound's data in every column of a table.
type measurement struct {
	pools     []float64 // with the samples' scaling; NaN where not measured
	labelling result.Labelling
	// uncorrected says that the pools are sums of isotopologues that another program measured.
	uncorrected bool
	// strength is its tallest peak over the level at which signals are lost, or 0 if that is unknown.
	strength float64
}

// faint is the strength under which isotopologues of some percent are lost; see the benchmarks of tracing.
const faint = 30

func (s *Source) measure(row *result.Feature) (m measurement, err error) {
	traced, err := s.Part(row.ID, &m.labelling)
	if err == nil {
		m.pools, err = s.Quantities(row.ID)
	}
	if err != nil {
		return m, err
	}
	for k := range s.Whole {
		f := &s.Whole[k]
		if f.Cluster == row.ID && s.NoiseLevel > 0 && traced && row.Transition.Q1 == 0 {
			m.strength = max(m.strength, f.Height/s.NoiseLevel)
		}
		// Without its labelled forms, a pool would seem to drain as it took up label.
		if traced || f.ID == row.ID || f.Cluster != row.ID || f.Adduct != row.Adduct && f.Adduct != "" || chem.IsLight(f.Isotope) || !s.ScanSums && !f.IsListed() || f.Compound != row.Compound {
			continue
		}
		more, err := s.Quantities(f.ID)
		if err != nil {
			return m, err
		}
		for i := range more {
			m.pools[i], m.uncorrected = m.pools[i]+max(0, orZero(more[i])), true
		}
	}
	for i := range m.pools {
		if l := m.labelled(i); l != nil {
			m.pools[i] = float64(l.Pool)
		} else if traced {
			m.pools[i] = math.NaN()
		}
		m.pools[i] *= s.Columns[i].Scaling
	}
	return m, nil
}

func orZero(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

func (m *measurement) labelled(column int) *result.Labelled {
	if column < len(m.labelling.Samples) && m.labelling.Samples[column].Enrichment != nil {
		return &m.labelling.Samples[column]
	}
	return nil
}

// meanPool is over the columns that measured it.
func (m *measurement) meanPool(columns []int) float64 {
	var sum, n float64
	for _, i := range columns {
		if !math.IsNaN(m.pools[i]) {
			sum, n = sum+m.pools[i], n+1
		}
	}
	return sum / n
}

// shares returns a column's fraction of each of some isotopologues, or nil if it has no peak.
func (m *measurement) shares(column int, isotopes []string) []float64 {
	l, shares, sum := m.labelled(column), make([]float64, len(isotopes)), 0.0
	for k := 0; l != nil && k < len(l.Fraction); k++ {
		if isotope := m.labelling.Isotopes[k]; isotope.Product == "" {
			shares[slices.Index(isotopes, isotope.Name)] += orZero(l.Fraction[k])
			sum += orZero(l.Fraction[k])
		}
	}
	if !(sum > 0) {
		return nil
	}
	return shares
}

// isotopesOf lists the isotopologues by their number of labels.
func isotopesOf(all []measurement) (names []string) {
	for _, m := range all {
		for _, isotope := range m.labelling.Isotopes {
			names = append(names, chem.Monoisotopic, isotope.Name)
		}
	}
	// Of those with as many labels, the short names of one tracer come before those of two.
	slices.SortFunc(names, func(a, b string) int {
		return cmp.Or(labelsIn(a)-labelsIn(b), len(a)/3-len(b)/3, ms.CompareNames(a, b))
	})
	return slices.Compact(names)
}

// labelsIn counts the labels of an isotopologue, or of the first of some that are not resolved.
func labelsIn(isotope string) (n int) {
	first, _, _ := strings.Cut(isotope, " | ")
	for _, l := range chem.ParseLabels(first) {
		n += l.Count
	}
	return n
}

// doubts returns what speaks against the data of some columns.
func (m *measurement) doubts(row *result.Feature, columns []int) (doubts []string) {
	if row.Status == target.Ambiguous.String() && row.Mark != result.Good {
		doubts = append(doubts, strings.TrimSuffix("it is ambiguous: "+row.Remark, ": "))
	} else if row.Status == target.Absent.String() && row.Remark != "" {
		doubts = append(doubts, row.Remark)
	}
	if m.strength > 0 && m.strength < faint {
		doubts = append(doubts, fmt.Sprintf("it is faint, at %.0f times the noise, so its minor isotopologues may be lost", m.strength))
	}
	counts := map[string]int{}
	var flags []string
	for _, i := range columns {
		if l := m.labelled(i); l != nil && !strings.Contains(l.Flag, "no peak") {
			for flag := range strings.SplitSeq(l.Flag, "; ") {
				// The name of an isotopologue says that it is unresolved.
				if counts[flag]++; counts[flag] == 1 && flag != "" && flag != "unresolved" {
					flags = append(flags, flag)
				}
			}
		}
	}
	for _, flag := range flags {
		doubts = append(doubts, fmt.Sprintf("its labelling is flagged %q in %d of %d samples", flag, counts[flag], len(columns)))
	}
	return doubts
}
