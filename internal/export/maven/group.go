// Package maven writes a table in the layouts of El-MAVEN 0.12. What elute does
// not measure is NA in tables and JSON, and left out of projects.
package maven

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

const missing = "NA"

// group is a feature in El-MAVEN's terms.
type group struct {
	*result.Feature
	mz                    float64 // of a transition, its product
	name, id, tag, adduct string
	meta                  int
	parentMZ              float64 // NaN if the parent was not chosen
	parent                *group  // nil at the top level
	children              []*group
}

// groupsOf leaves out the compounds that were not found, as El-MAVEN has no group for them.
func groupsOf(v *result.View) (groups []*group) {
	type ion struct {
		cluster int
		adduct  string
	}
	byID, families, mainAdduct := map[int]*group{}, map[ion]int{}, map[int]string{}
	for i := range v.Features {
		f := &v.Features[i]
		if math.IsNaN(f.RT) && !v.ScanSums { // a project of MAVEN may store no times
			continue
		}
		g := newGroup(f)
		groups, byID[f.ID] = append(groups, g), g
		if g.tag == "" || f.Adduct == "" {
			continue
		}
		// A further adduct's isotopologues are a family of their own, or a correction would see two parents.
		mainAdduct[g.meta] = cmp.Or(mainAdduct[g.meta], f.Adduct)
		if key := (ion{g.meta, f.Adduct}); f.Adduct != mainAdduct[g.meta] {
			families[key] = cmp.Or(families[key], f.ID)
			g.meta = families[key]
		}
	}
	for _, g := range groups {
		switch head := byID[g.meta]; {
		case g.Compound == "" || head == g:
		case head == nil:
			g.parentMZ = math.NaN()
		case head.meta == head.ID && head.Compound == g.Compound:
			g.parent, g.parentMZ, head.children = head, head.mz, append(head.children, g)
		}
	}
	return groups
}

func newGroup(f *result.Feature) *group {
	g := &group{Feature: f, mz: cmp.Or(f.Transition.Q3, f.MZ), meta: cmp.Or(f.Cluster, f.ID)}
	g.name = cmp.Or(f.Compound, fmt.Sprintf("%.6f@%.6f", g.mz, f.RT))
	g.id, g.parentMZ = cmp.Or(f.CompoundID, g.name), g.mz
	if f.Compound != "" {
		g.tag = tagOf(f.Isotope)
	}
	if f.Compound != "" && !g.isLabelled() && f.Transition.Q1 == 0 {
		g.adduct = f.Adduct
	}
	return g
}

// tagOf turns "13C2 15N1" into "C13N15-label-2-1".
func tagOf(isotope string) string {
	if isotope == chem.Monoisotopic {
		return "C12 PARENT"
	}
	var names, counts string
	for _, l := range chem.ParseLabels(isotope) {
		names, counts = names+strings.Replace(l.Element+l.MassNumber, "H2", "D2", 1), fmt.Sprint(counts, "-", l.Count)
	}
	if names == "" {
		return isotope
	}
	return names + "-label" + counts
}

func (g *group) isLabelled() bool { return g.tag != "" && !chem.IsLight(g.Isotope) }

// atoms returns how many labels of an isotope, such as 13C, the group has.
func (g *group) atoms(isotope string) int {
	for _, l := range chem.ParseLabels(g.Isotope) {
		if g.tag != "" && l.Isotope() == isotope {
			return l.Count
		}
	}
	return 0
}

func (g *group) label() string {
	return map[result.Mark]string{result.Good: "g", result.Bad: "b"}[g.Mark]
}

func (g *group) rtError() float64 { return math.Abs(g.RT - result.OrNone(g.ExpectedRT)) }

// ppmError is NaN where the m/z was set and not measured: in a transition, or without a signal.
func (g *group) ppmError() float64 {
	if g.Transition.Q1 > 0 || g.MZ == g.ExpectedMZ {
		return math.NaN()
	}
	return 1e6 * math.Abs(g.MZ-g.ExpectedMZ) / result.OrNone(g.ExpectedMZ)
}

// peaks returns the group's peaks with their areas as sums over scans, and times the samples' scaling.
func (g *group) peaks(v *result.View) ([]ms.Peak, error) {
	stored, err := v.Peaks(g.ID)
	peaks := make([]ms.Peak, len(stored))
	for i, p := range stored {
		c := &v.Columns[i]
		for _, x := range []*float64{&p.Height, &p.Baseline, &p.Area, &p.AreaNotCorrected, &p.AreaTop, &p.AreaTopNotCorrected} {
			*x *= scaling(c)
		}
		if !v.ScanSums && hasSignal(&p) {
			seconds := 60 * result.OrNone(c.Interval)
			p.Area, p.AreaNotCorrected = p.Area/seconds, p.AreaNotCorrected/seconds
		}
		if p.Origin != ms.Detected {
			p.Quality = math.NaN()
		}
		peaks[i] = p
	}
	return peaks, err
}

func scaling(c *result.Column) float64 { return cmp.Or(c.Scaling, 1) }

// hasSignal reports whether a cell is written as a peak. One that holds only baseline is, as it has a height.
func hasSignal(p *ms.Peak) bool { return p.Origin > ms.Absent || p.Origin == ms.Absent && p.Height > 0 }

func isBlank(c *result.Column) int {
	if c.Role == ms.RoleBlank {
		return 1
	}
	return 0
}

func isNumber(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
