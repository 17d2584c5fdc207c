package target

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/tracer"
)

// AccurateRounding parts a product that is listed with two decimals, and so is an accurate mass, from a nominal one.
const AccurateRounding = 0.01

// transition is a listed transition, tied to what was acquired.
type transition struct {
	ms.Transition
	acquisition *Acquisition // nil if no run has it
	products    ms.Range     // for a series; zero is all of them
	// isotopologue says that it belongs to the tracer's model, with a precursor and a product so much heavier than M0's.
	isotopologue   bool
	heavier, keeps float64
}

// addTransitions gives a compound an ion for each acquisition that its first transition may be.
func (s *Study) addTransitions(t *Target) {
	c := t.compound
	listed := slices.Clone(c.Transitions)
	if s.Experiment.Tracers != nil {
		slices.SortStableFunc(listed, func(a, b chem.Transition) int {
			return cmp.Or(cmp.Compare(math.Round(a.Q1-b.Q1), 0), cmp.Compare(a.Q3, b.Q3))
		})
	}
	var time ms.Range
	if s.Settings.List.MatchRT {
		time = ms.Range{Min: c.RT, Max: c.RT}
	}
	var leads []*Acquisition
	var lead int
	for ; lead < len(listed) && leads == nil; lead++ {
		leads = s.matches(pair(listed[lead]), c.Sign, time)
	}
	if leads == nil {
		t.note = "no run has its transition"
	}
	for _, a := range leads {
		n := &ion{stream: monitored, polarity: a.Polarity, mz: listed[0].Q1, window: s.Settings.Transitions.Q1/2 + StoredRounding, mass: c.Formula.Mass()}
		for i, l := range listed {
			next := transition{Transition: pair(l), acquisition: a}
			if i != lead-1 {
				next.acquisition = s.beside(a, l)
			}
			if next.acquisition != nil && next.acquisition.IsSeries() {
				next.products = s.productWindow(l)
			}
			// In a wide window, precursors that give the same product are one trace.
			if slices.ContainsFunc(n.transitions, func(o transition) bool {
				return o.acquisition == next.acquisition && (o.products == next.products || o.products.Overlap(next.products) > 0)
			}) {
				next.acquisition = nil
			}
			n.transitions = append(n.transitions, next)
		}
		if s.Experiment.Tracers != nil {
			t.note, t.doubtful = s.labelTransitions(n, c, listed)
		}
		t.ions = append(t.ions, n)
	}
}

func (s *Study) readingOf(t *transition) ms.Reading {
	for i := range s.Acquisitions {
		if &s.Acquisitions[i] == t.acquisition {
			return ms.Reading{Window: t.products, Acquisition: i + 1}
		}
	}
	return ms.Reading{}
}

func pair(t chem.Transition) ms.Transition {
	return ms.Transition{Q1: t.Q1, Q3: t.Q3, Energy: t.Energy}
}

// sameTransition reports whether two transitions show the same ions, if perhaps in two acquisitions.
func (s *Study) sameTransition(a, b *transition) bool {
	if a.acquisition == nil || b.acquisition == nil || a.acquisition.Polarity != b.acquisition.Polarity {
		return false
	}
	// A method that sets two transitions apart means two ions by them.
	_, near := Transitions{Q1: 0.05, Q3: 0.05, Energy: s.Settings.Transitions.Energy}.distance(a.acquisition.Transition, b.acquisition.Transition)
	return near && (a.products == b.products || a.products.Overlap(b.products) > 0)
}

// beside returns the acquisition of a transition that runs alongside another, or nil.
func (s *Study) beside(lead *Acquisition, listed chem.Transition) *Acquisition {
	middle := (lead.Span.Min + lead.Span.Max) / 2
	apart := func(a *Acquisition) float64 {
		return math.Abs(a.Span.Min-lead.Span.Min) + math.Abs(a.Span.Max-lead.Span.Max) + math.Abs(a.Energy-lead.Energy)
	}
	all := s.matches(pair(listed), int(lead.Polarity), ms.Range{Min: middle, Max: middle})
	if all = slices.DeleteFunc(all, func(a *Acquisition) bool { return a.Span.Overlap(lead.Span) == 0 }); len(all) == 0 {
		return nil
	}
	return slices.MinFunc(all, func(a, b *Acquisition) int { return cmp.Compare(apart(a), apart(b)) })
}

func (s *Study) productWindow(listed chem.Transition) ms.Range {
	if listed.Rounding > AccurateRounding {
		return ms.Tolerance{MDa: 1000 * s.Settings.Transitions.Q3}.Window(listed.Q3)
	}
	return s.Fragments.Window(listed.Q3)
}

// labelTransitions reads a compound's transitions, which ascend, as its isotopologues.
// It returns a note of what it had to assume, and whether that is doubtful.
func (s *Study) labelTransitions(n *ion, c *chem.Compound, listed []chem.Transition) (note string, doubtful bool) {
	t := s.Experiment.Tracers[0]
	molecule, sites := s.labelable(c)
	if s.sharesWindow(n) {
		return "it is not traced, as its isotopologues share an isolation window", true
	}
	if n.sites = c.Sites; c.Formula != (chem.Formula{}) && !s.findAdduct(n, c) {
		// A list of a heavily labelled compound may leave M0 out. Only a product that never changes can then be placed.
		mz := n.adduct.MZ(n.mass)
		if below := n.mz - mz; below < 0 || below > s.Experiment.Tracers.Shift(sites)/n.charges()+0.5 ||
			slices.ContainsFunc(listed, func(l chem.Transition) bool { return math.Abs(l.Q3-listed[0].Q3) > 0.5 }) {
			return fmt.Sprintf("it is not traced, as its lightest precursor is not its M0 of %.1f; list that, or name its adduct", mz), true
		}
		n.mz, doubtful, note = mz, true, fmt.Sprintf("its M0 of %.1f is not listed; ", mz)
	}
	base := n.markIsotopologues()
	var kept, lost int
	for _, tr := range n.transitions {
		if tr.isotopologue {
			kept, lost = max(kept, int(tr.keeps/t.Shift()+0.5)), max(lost, int((tr.heavier-tr.keeps)/t.Shift()+0.5))
		}
	}
	n.labelled = tracer.Ion{Formula: chem.Formula{}.Plus(kept, t.Light()), Sites: chem.Labels{kept}, Gap: tracer.UnitGap}
	n.loss = tracer.Ion{Formula: chem.Formula{}.Plus(lost, t.Light()), Sites: chem.Labels{lost}}
	if c.Formula == (chem.Formula{}) {
		return "it has no formula, so only its " + t.Element + " is corrected for", false
	}
	precursor, product := n.adduct.Atoms(molecule), listed[base].Product
	if product == (chem.Formula{}) {
		product = precursor.Fragment(likelyMass(listed[base], precursor), func(f chem.Formula) bool {
			return len(s.Experiment.Tracers) > 1 || f.Count(t.Element) >= kept && precursor.Count(t.Element)-f.Count(t.Element) >= lost
		})
		note += fmt.Sprintf("its product is taken to be %v, of %s", product, n.adduct.Name)
	}
	loss := precursor.Plus(-1, product)
	if product == (chem.Formula{}) || !loss.Valid() {
		return "its formula does not fit its transitions, so only its " + t.Element + " is corrected for", true
	}
	n.labelled.Formula, n.loss.Formula = product, loss
	if c.Sites == 0 { // otherwise only the transitions tell which atoms are the derivative's
		n.labelled.Sites, n.loss.Sites = s.Experiment.Tracers.Atoms(product), s.Experiment.Tracers.Atoms(loss)
	}
	if a := n.transitions[base].acquisition; a != nil && a.IsSeries() && listed[base].Rounding < AccurateRounding {
		n.labelled.Gap = s.Experiment.Gap(listed[base].Q3, 1)
	}
	return strings.TrimSuffix(note, "; "), doubtful
}

// sharesWindow reports whether an ion's lightest precursor and the next were isolated together.
func (s *Study) sharesWindow(n *ion) bool {
	a := n.transitions[0].acquisition
	return a != nil && a.IsSeries() && a.Isolation.Contains(n.mz+s.Experiment.Tracers[0].Shift()/n.charges())
}

// findAdduct gives an ion the adduct that its lightest precursor is, and reports whether there is one.
func (s *Study) findAdduct(n *ion, c *chem.Compound) bool {
	// An ion trap's nominal masses are this far from the true ones.
	const nominal = 0.6
	main := s.mainAdducts(c, n.polarity) // never empty, as the acquisition has the compound's polarity
	adducts := main
	if c.Adduct == nil && !c.Charged {
		adducts = slices.Concat(main, chem.Adducts(main[0].Charge))
	}
	i := slices.IndexFunc(adducts, func(a chem.Adduct) bool { return math.Abs(a.MZ(n.mass)-n.mz) < nominal })
	n.adduct = adducts[max(i, 0)]
	return i >= 0
}

// likelyMass returns a product's m/z. One without decimals gets its share of the precursor's mass defect.
func likelyMass(t chem.Transition, precursor chem.Formula) float64 {
	if t.Rounding < 0.1 {
		return t.Q3
	}
	return t.Q3 * precursor.Mass() / math.Floor(precursor.Mass()+0.2)
}

// markIsotopologues picks, among the products of the lightest precursor, the one that
// the most transitions are heavier forms of, and returns it. The others are qualifiers.
func (n *ion) markIsotopologues() (base int) {
	lightest := n.transitions[0].Q1
	family := func(base int) (members []int) {
		for i, t := range n.transitions {
			if keeps := t.Q3 - n.transitions[base].Q3; keeps > -0.5 && keeps < (t.Q1-lightest)*n.charges()+0.5 {
				members = append(members, i)
			}
		}
		return members
	}
	for i, t := range n.transitions {
		if t.Q1 < lightest+0.5/n.charges() && len(family(i)) > len(family(base)) {
			base = i
		}
	}
	for _, i := range family(base) {
		t := &n.transitions[i]
		t.isotopologue, t.heavier, t.keeps = true, (t.Q1-n.mz)*n.charges(), t.Q3-n.transitions[base].Q3
	}
	return base
}
