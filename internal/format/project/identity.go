package project

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

type compoundKey struct{ list, name, id string }

type compound struct {
	compoundKey
	formula, category string
	mz, rt            float64
	polarity          ms.Polarity
	transition        ms.Transition
}

// keys are the ways to find a compound, the surest first.
func (k compoundKey) keys() (keys []compoundKey) {
	for _, key := range []compoundKey{k, {list: k.list, name: k.name}, {list: k.list, id: k.id}, {id: k.id}} {
		if key.name != "" || key.id != "" {
			keys = append(keys, key)
		}
	}
	return keys
}

func (c *contents) addCompound(list string, r *record) *compound {
	added := &compound{
		compoundKey: compoundKey{list, r.text("name"), cmp.Or(r.text("compoundid"), r.text("id"))},
		formula:     r.text("formula"), category: strings.Trim(r.text("category"), ";"),
		mz: cmp.Or(r.positive("mass"), r.positive("mz")), rt: cmp.Or(r.positive("expectedrt"), r.positive("rt")),
		polarity:   sign(cmp.Or(r.integer("ionizationmode", 0), r.integer("charge", 0))),
		transition: ms.Transition{Q1: r.positive("precursormz"), Q3: r.positive("productmz"), Energy: greater(0, math.Abs(r.number("collisionenergy")))},
	}
	for _, key := range added.keys() {
		c.compounds[key] = cmp.Or(c.compounds[key], added)
	}
	return added
}

// compoundOf does not take a compound of another name, as lists reuse their IDs.
func (c *contents) compoundOf(g *group) *compound {
	for _, key := range g.compound.keys() {
		if found := c.compounds[key]; found != nil && (g.compound.name == "" || g.compound.name == found.name) {
			return found
		}
	}
	return &compound{}
}

// identify says what a group is of. It returns what the feature has no field for.
func (c *contents) identify(g *group, f *result.Feature) (notes []string) {
	listed := c.compoundOf(g)
	f.Compound, f.CompoundID = cmp.Or(g.compound.name, listed.name, g.compound.id), cmp.Or(g.compound.id, listed.id)
	f.Formula, f.Category, f.ExpectedMZ, f.ExpectedRT = listed.formula, listed.category, g.expectedMZ, listed.rt
	f.Adduct, f.Isotope = g.adduct, isotopeOf(g.tag)
	if f.Isotope == "" && g.tag != "" && g.tag != g.adduct {
		notes = append(notes, "tag "+g.tag)
	}
	if formula, charge, err := chem.Parse(f.Formula); err == nil && charge == 0 && f.Formula != "" {
		f.NeutralMass = formula.Mass()
	}
	if adduct, err := chem.ParseAdduct(g.adduct); err == nil {
		f.Polarity, f.Charge = sign(adduct.Charge), max(adduct.Charge, -adduct.Charge)
	}
	if g.srmID != "" {
		notes = append(notes, "SRM ID "+g.srmID)
	}
	transition, polarity := transitionOf(g.srmID)
	for _, t := range []ms.Transition{listed.transition, transition} {
		if t.Q1 > 0 && t.Q3 > 0 { // a library's compound has a precursor alone
			f.Transition = ms.Transition{Q1: t.Q1, Q3: t.Q3, Energy: cmp.Or(t.Energy, f.Transition.Energy)}
		}
	}
	f.Polarity = cmp.Or(polarity, f.Polarity, listed.polarity, g.polarity())
	switch {
	case f.Transition.Q1 > 0: // El-MAVEN goes by the product
		f.MZ, f.ExpectedMZ = f.Transition.Q1, 0
	case f.ExpectedMZ == 0 && f.Formula == "" && g.adduct == "" && (g.tag == "" || g.tag == parentTag):
		f.ExpectedMZ = listed.mz // beside a formula, it may be the neutral mass
	}
	return notes
}

// polarity returns that of the samples with peaks, if they agree.
func (g *group) polarity() (p ms.Polarity) {
	for i := range g.peaks {
		own := g.peaks[i].sample.polarity
		if i > 0 && own != p {
			return ms.UnknownPolarity
		}
		p = own
	}
	return p
}

// parentTag is on the unlabelled form, whatever the tracer.
const parentTag = "C12 PARENT"

var (
	labelTag = regexp.MustCompile(`^(C13|N15|S34|D2)(N15|S34|D2)?-label-(\d+)(?:-(\d+))?$`)
	isotopes = map[string]string{"C13": "13C", "N15": "15N", "S34": "34S", "D2": "2H"}
)

// isotopeOf turns a tag such as C13N15-label-2-1 into 13C2 15N1. It returns nothing for any other tag.
func isotopeOf(tag string) string {
	m := labelTag.FindStringSubmatch(tag)
	switch {
	case tag == parentTag:
		return chem.Monoisotopic
	case m == nil || (m[2] == "") != (m[4] == ""):
		return ""
	case m[2] == "":
		return isotopes[m[1]] + m[3]
	}
	return isotopes[m[1]] + m[3] + " " + isotopes[m[2]] + m[4]
}

var (
	srmPrecursor = regexp.MustCompile(`(?:Q1=|ms2 )([\d.]+)`)
	srmProduct   = regexp.MustCompile(`Q3=([\d.]+)|\[([\d.]+)-([\d.]+)\]`)
	srmEnergy    = regexp.MustCompile(`(?:CE: |ce=|@[a-z]*)-?([\d.]+)`)
	srmPolarity  = regexp.MustCompile(`(?:^| )([+-]) `)
)

// transitionOf reads an SRM ID, such as "- SRM SIC Q1=191 Q3=67 CE: 20" or "- c ESI SRM ms2 191.0 [66.5-67.5]".
func transitionOf(id string) (t ms.Transition, polarity ms.Polarity) {
	mean := func(pattern *regexp.Regexp) float64 {
		var sum, n float64
		for _, text := range pattern.FindStringSubmatch(id) {
			if x, err := strconv.ParseFloat(text, 64); err == nil {
				sum, n = sum+x, n+1
			}
		}
		return sum / max(n, 1)
	}
	if m := srmPolarity.FindStringSubmatch(id); m != nil {
		polarity = map[string]ms.Polarity{"+": ms.Positive, "-": ms.Negative}[m[1]]
	}
	return ms.Transition{Q1: mean(srmPrecursor), Q3: mean(srmProduct), Energy: mean(srmEnergy)}, polarity
}
