package target

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/tracer"
)

// monitored is the stream of an ion that is known by its transitions.
const monitored = -1

// ion is one way in which a compound may show.
type ion struct {
	stream     int
	polarity   ms.Polarity
	mz, window float64 // of M0 or the lightest precursor, and how far from it a feature may lie
	adduct     chem.Adduct
	mass       float64 // of the molecule, or 0
	// labelled is the ion as a tracer's model needs it. It is zero without a tracer.
	labelled    tracer.Ion
	transitions []transition
	// loss is what transitions lose; labelled is then their product.
	loss  tracer.Ion
	sites int // of the first tracer, where the list says more than its transitions show
}

// ionKey is the same for ions whose traces are.
type ionKey struct {
	stream         int
	mz, window     float64
	labelled, loss tracer.Ion
	transitions    string
}

func (n *ion) key() ionKey {
	return ionKey{n.stream, n.mz, n.window, n.labelled, n.loss, fmt.Sprint(n.transitions, n.sites)}
}

func (n *ion) charges() float64 { return max(1, n.adduct.Charges()) }

// step returns the distance to its 13C isotope.
func (n *ion) step() float64 { return chem.CarbonStep / n.charges() }

// addIons gives a compound an ion for each polarity and main adduct that the runs have scanned.
func (s *Study) addIons(t *Target) {
	c := t.compound
	t.note = "the runs have no survey scans of its ion's polarity and m/z"
	for i := range s.Streams {
		for _, a := range s.mainAdducts(c, s.Streams[i].Plan.Polarity) {
			if n := s.newIon(c, a, a, i); n != nil {
				t.ions, t.note = append(t.ions, n), ""
			}
		}
	}
	if s.Experiment.Tracers != nil && t.ions != nil && c.Formula == (chem.Formula{}) && c.Sites == 0 {
		t.note = "its isotopologues are not known without a formula"
	}
}

// mainAdducts returns what a compound is looked for as, in scans of a polarity.
func (s *Study) mainAdducts(c *chem.Compound, polarity ms.Polarity) (adducts []chem.Adduct) {
	sign := cmp.Or(int(polarity), c.Sign)
	if sign == 0 {
		if sign = 1; s.Main != nil {
			sign = s.Main[0].Charge
		}
	}
	otherSign := func(a chem.Adduct) bool { return a.Charge*sign < 0 }
	switch {
	case c.Sign*sign < 0:
		return nil
	case c.Adduct != nil:
		return []chem.Adduct{*c.Adduct}
	case c.Charged:
		return []chem.Adduct{chem.Bare(c.Charge)}
	}
	adducts = slices.DeleteFunc(slices.Clone(s.Main), otherSign)
	// The user's adducts are all that is looked for in scans. A transition needs one of its polarity in any case.
	if charges := max(1, c.Charge, -c.Charge); len(adducts) == 0 && (s.Main == nil || c.Transitions != nil) || charges > 1 {
		return []chem.Adduct{chem.Protonated(charges * cmp.Compare(sign, 0))}
	}
	return adducts
}

// newIon returns a compound's adduct in a stream, or nil if it cannot be there.
// A formula wins over a listed m/z, which is that of the main ion, and that over a mass.
func (s *Study) newIon(c *chem.Compound, a, main chem.Adduct, stream int) *ion {
	plan := s.Streams[stream].Plan
	n := &ion{stream: stream, polarity: plan.Polarity, adduct: a, mass: c.Mass}
	rounding := c.Rounding
	switch {
	case c.Formula != chem.Formula{}:
		n.mass, rounding = c.Formula.Mass(), 0
		if !a.Atoms(c.Formula).Valid() {
			return nil
		}
	case c.MZ > 0:
		n.mass = main.Neutral(c.MZ)
	}
	if n.mz = a.MZ(n.mass); n.mz <= 0 || n.mz < s.Streams[stream].MZ.Min || n.mz >= s.Streams[stream].MZ.Max {
		return nil
	}
	// Beyond half a unit lies the next nominal mass.
	const widest = 0.5
	n.window = ms.Tolerance{PPM: s.Settings.List.PPM, MDa: plan.Settings.Traces.MDa}.At(n.mz)
	n.window = max(n.window, min(n.window+rounding, widest))
	if molecule, sites := s.labelable(c); sites != (chem.Labels{}) {
		n.labelled = tracer.Ion{Formula: a.Atoms(molecule), Gap: s.Experiment.Gap(n.mz, n.charges())}
		for i, atoms := range s.Experiment.Tracers.Atoms(n.labelled.Formula) {
			n.labelled.Sites[i] = max(0, min(a.Molecules*sites[i], atoms))
		}
	} else if s.Experiment.Tracers != nil && c.Formula != (chem.Formula{}) { // it lacks the element, and is all M0
		n.labelled = tracer.Ion{Formula: a.Atoms(c.Formula), Gap: s.Experiment.Gap(n.mz, n.charges())}
	}
	return n
}

// labelable returns what is known of a compound's atoms, and how many of them can be labelled.
func (s *Study) labelable(c *chem.Compound) (f chem.Formula, sites chem.Labels) {
	tracers := s.Experiment.Tracers
	if f = c.Formula; tracers != nil && f == (chem.Formula{}) {
		f = f.Plus(c.Sites, tracers[0].Light())
	}
	if sites = tracers.Atoms(f); c.Sites > 0 {
		sites[0] = min(sites[0], c.Sites)
	}
	return f, sites
}

// Mismatch returns the m/z of a compound's formula, if the list also gives an
// m/z and that is another: a sign of the wrong adduct. Otherwise it returns 0.
func (t *Target) Mismatch() float64 {
	// Lists round, and some forget the electron, but no adduct is this near to another.
	const slack = 0.3
	c := t.compound
	if c.MZ == 0 || len(t.ions) == 0 || slices.ContainsFunc(t.ions, func(n *ion) bool { return math.Abs(n.mz-c.MZ) < slack+c.Rounding }) {
		return 0
	}
	return t.ions[0].mz
}

// Compound returns what is looked for.
func (t *Target) Compound() *chem.Compound { return t.compound }
