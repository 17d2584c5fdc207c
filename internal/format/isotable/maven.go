package isotable

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/suggest"
)

// notSamples are the other columns of El-MAVEN's group summary. The misspelling is its own.
const notSamples = `label groupId goodPeakCount medMz medRt maxQuality compoundId expectedRtDiff ppmDiff parent note category
ms2EventCount fragNumIonsMatched fragmentFractionMatched TICMatched dotProduct weigtedDotProduct weightedDotProduct hyperGeomScore
spearmanRankCorrelation mzFragmentError ms2Purity`

// readMaven reads El-MAVEN's group summary or peak detail, or AccuCor's simple table.
func (r *reader) readMaven() (err error) {
	r.OmitsZeros = true
	var long longRows
	var columns []string
	if r.in.Has("sample") {
		long, err = r.long()
	} else {
		columns, r.Samples, err = r.in.Others(strings.Fields(notSamples))
	}
	if err != nil || len(r.Samples) == 0 {
		return err
	}
	formulas := r.newFormulas(r.Molecules, "--molecules")
	groups, unlabelled := map[[3]string]*Group{}, 0
	for _, row := range r.in.Rows {
		if row.Text(labelColumn) == "" { // a line of set names, an adduct, or a compound whose isotopes were not pulled
			unlabelled += min(1, len(row.Text(compoundColumn)))
			continue
		}
		labels, err := r.parseLabel(row.Text(labelColumn))
		if err != nil {
			return row.Errorf(labelColumn, "%v", err)
		}
		key := [3]string{row.Text(compoundColumn), row.Text("formula"), row.Text("metaGroupId")}
		g := groups[key]
		// Old exports give every group the id 0, and begin each with its parent.
		if g == nil || columns != nil && labels == (chem.Labels{}) && g.find(Row{}) >= 0 {
			if g, err = r.newMavenGroup(row, formulas); err != nil {
				return err
			}
			groups[key], r.Groups = g, append(r.Groups, g)
		}
		if columns == nil {
			err = long.add(g, labels, row, labelColumn)
		} else {
			err = r.addWide(g, Row{Labels: labels}, row, labelColumn, columns)
		}
		if err != nil {
			return err
		}
	}
	if unlabelled > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: the rows without an isotope label (%d) are left out", r.in.Path, unlabelled))
	}
	return nil
}

func (r *reader) addWide(g *Group, own Row, row table.Row, column string, samples []string) (err error) {
	if err := r.check(g, own, row, column); err != nil {
		return err
	}
	if g.find(own) >= 0 {
		return row.Errorf(column, "%s has this isotopologue twice; keep one, or tell its peaks apart in a column metaGroupId", g.Name)
	}
	own.Values, err = wideRow(row, samples)
	g.Rows = append(g.Rows, own)
	return err
}

func (r *reader) newMavenGroup(row table.Row, formulas *formulas) (g *Group, err error) {
	g = &Group{Name: row.Text(compoundColumn), ID: row.Text("metaGroupId")}
	if g.Name == "" {
		return nil, row.Errorf(compoundColumn, "the row names no compound")
	}
	var charge int
	if text := row.Text("formula"); table.IsMissing(text) {
		g.Formula, charge, err = formulas.of(row, compoundColumn)
	} else if g.Formula, charge, err = chem.Parse(text); err != nil {
		err = row.Errorf("formula", "%v", err)
	}
	g.Sites, g.Charges = r.Tracers.Atoms(g.Formula), float64(max(1, charge, -charge))
	// What an adduct adds has natural isotopes too. What it loses may have been counted as labelled.
	if a, fault := chem.ParseAdduct(row.Text("adductName")); fault == nil {
		for i, n := range a.Change {
			g.Formula[i] = a.Molecules*g.Formula[i] + max(n, 0)
		}
		g.Charges, g.Sites = a.Charges(), chem.Labels{a.Molecules * g.Sites[0], a.Molecules * g.Sites[1]}
	}
	return g, err
}

var (
	mavenLabel = regexp.MustCompile(`(?i)(C13|N15|S34|O18|D2|H2|D)(N15|S34|O18|D2|H2|D)?[-_ ]label[-_ ](\d{1,4})(?:[-_ ](\d{1,4}))?$`)
	ownLabel   = regexp.MustCompile(`^(13C|15N|2H|34S|18O)(\d{1,4})(?: (13C|15N|2H|34S|18O)(\d{1,4}))?$`)
	plusLabel  = regexp.MustCompile(`^[Mm]\+?(\d{1,4})$`)
)

// parseLabel reads "C12 PARENT", "C13-label-2" and "C13N15-label-2-1", or "M0", "13C2 15N1" and "M+2".
func (r *reader) parseLabel(text string) (labels chem.Labels, err error) {
	var names, counts [2]string
	if m := mavenLabel.FindStringSubmatch(text); m != nil && (m[2] == "") == (m[4] == "") {
		names, counts = [2]string{m[1], m[2]}, [2]string{m[3], m[4]}
	} else if m := ownLabel.FindStringSubmatch(text); m != nil {
		names, counts = [2]string{m[1], m[3]}, [2]string{m[2], m[4]}
	} else if m := plusLabel.FindStringSubmatch(text); m != nil && (len(r.Tracers) == 1 && r.Tracers[0].Shift() < 1.5 || m[1] == "0") {
		names[0], counts[0] = r.Tracers[0].Name, m[1]
	} else if !strings.HasSuffix(suggest.Fold(text), "parent") {
		return labels, fmt.Errorf("%.60q is no isotope label such as C12 PARENT, C13-label-2 or C13N15-label-2-1", text)
	}
	for i, name := range names {
		if name == "" {
			continue
		}
		t, _ := chem.ParseTracer(name)
		place := slices.Index(r.Tracers, t)
		if place < 0 {
			return labels, fmt.Errorf("%q is labelled with %s, which --tracer does not name", text, t.Name)
		}
		labels[place], _ = strconv.Atoi(counts[i])
	}
	return labels, nil
}
