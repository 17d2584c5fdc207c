package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/target"
)

// Subject is what a person looks at: an ion, with a row for each of its isotopologues or transitions.
type Subject struct {
	Rows     []result.Feature // those of the table have ids
	Compound *chem.Compound   // nil unless it can be searched for as one
	// Cluster holds all rows of the table that are tied to it, its own among them.
	Cluster []result.Feature
}

// IonOf returns a row with its isotopologues or transitions, given all of its table's.
func IonOf(row *result.Feature, all []result.Feature) []result.Feature {
	return slices.DeleteFunc(clusterOf(row, all), func(f result.Feature) bool {
		// A listed ion's natural isotopes may name no adduct.
		return f.Polarity != row.Polarity || f.Adduct != row.Adduct && (f.Adduct != "" || f.Isotope == "") && (row.Adduct != "" || row.Isotope == "")
	})
}

func clusterOf(row *result.Feature, all []result.Feature) (cluster []result.Feature) {
	for i := range all {
		if f := &all[i]; f.ID == row.ID || f.Cluster == row.Cluster && f.Cluster != 0 {
			cluster = append(cluster, *f)
		}
	}
	// A listed compound's rows come before the ions that were tied to them.
	place := func(f *result.Feature) int {
		if f.IsListed() {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(cluster, func(a, b result.Feature) int { return place(&a) - place(&b) })
	return cluster
}

// SubjectOf returns the ion of a row, given all of the table's.
func (e *Explorer) SubjectOf(row *result.Feature, all []result.Feature) (Subject, error) {
	s := Subject{Rows: IonOf(row, all), Cluster: clusterOf(row, all)}
	var listed result.Listed
	found, err := e.file.Part(e.table.Name, row.Cluster, &listed)
	if found && s.Rows[0].IsListed() {
		s.Compound = &listed.Compound
	}
	return s, err
}

// Narrowed returns the subject whose peaks are candidates for one of its rows: a compound's, or else that row alone.
func (s Subject) Narrowed(row int) Subject {
	if s.Compound == nil || s.Rows[row].ID > 0 && !s.Rows[row].IsListed() {
		s.Rows, s.Compound = s.Rows[row:row+1], nil
	}
	return s
}

// SubjectOfCompound returns a compound's ion in a polarity, or failing that its first.
func (e *Explorer) SubjectOfCompound(ctx context.Context, c *chem.Compound, polarity ms.Polarity) (s Subject, err error) {
	err = e.withEngine(ctx, nil, func(g *engine) error {
		ions, why, err := g.searcher.Ions(ctx, c)
		if err != nil || ions == nil {
			return cmp.Or(err, fmt.Errorf("%s cannot be shown: %s", c.Name, why))
		}
		rows := ions[max(0, slices.IndexFunc(ions, func(rows []target.Row) bool { return rows[0].Polarity == polarity }))]
		for i := range rows {
			rows[i].Compound = c
		}
		for _, f := range g.featuresOf(rows, listedLabels(rows), nil, 0) {
			f.ID = 0
			s.Rows = append(s.Rows, unfound(f))
		}
		return nil
	})
	s.Compound = c
	return s, err
}

var (
	typedMZ         = regexp.MustCompile(`^(\d+(?:[.,]\d*)?)\s*([+-]?)$`)
	typedTransition = regexp.MustCompile(`^(\d+(?:\.\d*)?)\s*(?:/|>|->)\s*(\d+(?:\.\d*)?)\s*([+-]?)$`)
	typedAdduct     = regexp.MustCompile(`\s+(\[\d*M.*)$`)
)

// Ask returns what a person has typed: an m/z, a transition, or the name of a known compound or a formula, perhaps with an adduct.
func (e *Explorer) Ask(ctx context.Context, text string, polarity ms.Polarity, known *compounds.Index) (Subject, error) {
	text = strings.TrimSpace(text)
	signs := map[string]ms.Polarity{"+": ms.Positive, "-": ms.Negative}
	if parts := typedMZ.FindStringSubmatch(text); parts != nil {
		mz, rounding := typedNumber(parts[1])
		row := result.Feature{MZ: mz, Polarity: cmp.Or(signs[parts[2]], polarity)}
		if rounding > e.Settings.Detect.Traces.Tolerance().At(mz) {
			row.Reading.Window = ms.Range{Min: mz - rounding, Max: mz + rounding}
		}
		i := slices.IndexFunc(e.study.runs, func(r *run) bool { return r.streamOf(row.Polarity, mz) != nil })
		if mz == 0 || i < 0 {
			return Subject{}, fmt.Errorf("no run has survey scans of m/z %s; a transition is written as 191/111", text)
		}
		row.Polarity = e.study.runs[i].streamOf(row.Polarity, mz).Polarity
		return Subject{Rows: []result.Feature{unfound(row)}}, nil
	}
	if parts := typedTransition.FindStringSubmatch(text); parts != nil {
		return e.askTransition(parts[1], parts[2], signs[parts[3]])
	}
	c, err := typedCompound(text, known)
	if err != nil {
		return Subject{}, err
	}
	return e.SubjectOfCompound(ctx, c, polarity)
}

// typedNumber also returns how far off it may be, for want of digits.
func typedNumber(text string) (x, rounding float64) {
	text = strings.Replace(text, ",", ".", 1)
	x, _ = strconv.ParseFloat(text, 64)
	_, decimals, _ := strings.Cut(text, ".")
	return x, 0.5 * math.Pow10(-len(decimals))
}

func (e *Explorer) askTransition(precursor, product string, polarity ms.Polarity) (Subject, error) {
	q1, _ := typedNumber(precursor)
	q3, rounding := typedNumber(product)
	row := unfound(result.Feature{MZ: q1, Polarity: polarity, Transition: ms.Transition{Q1: q1, Q3: q3}, Compound: precursor + "/" + product, Status: target.Sure.String()})
	a, _ := e.acquisitionOf(&row)
	if a == nil || q1 == 0 {
		return Subject{}, fmt.Errorf("no run has monitored %s, to within q1-tolerance and q3-tolerance", row.Compound)
	}
	if row.Polarity = a.Polarity; a.IsSeries() {
		reach := max(rounding, e.Settings.Spectra.Tolerance().At(q3))
		row.Reading.Window = ms.Range{Min: q3 - reach, Max: q3 + reach}
	} else {
		row.MZ, row.Transition = a.Q1, a.Transition
		for i := range e.study.acquisitions {
			if a == &e.study.acquisitions[i] {
				row.Reading.Acquisition = i + 1
			}
		}
	}
	return Subject{Rows: []result.Feature{row}}, nil
}

func typedCompound(text string, known *compounds.Index) (*chem.Compound, error) {
	if c := known.Find(text); c != nil {
		return c, nil
	}
	name, c := typedAdduct.ReplaceAllString(text, ""), &chem.Compound{}
	if listed := known.Find(name); listed != nil {
		*c = *listed
	} else if formula, charge, err := chem.Parse(name); err == nil && formula.Valid() && formula != (chem.Formula{}) {
		*c = chem.Compound{Name: name, Formula: formula, Charged: charge != 0, Charge: charge, Sign: cmp.Compare(charge, 0)}
	} else {
		return nil, errors.New(`type an m/z (147.0764), a formula (C5H10N2O3, or with an adduct C5H10N2O3 [M+Na]+), a transition (191/111), or the name of a compound in the list`)
	}
	if parts := typedAdduct.FindStringSubmatch(text); parts != nil {
		adduct, err := chem.ParseAdduct(parts[1])
		if err != nil {
			return nil, err
		}
		c.Adduct, c.Sign = &adduct, cmp.Compare(adduct.Charge, 0)
	}
	return c, nil
}
