package result

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/chem"
)

// Map is a pathway map. Its lengths are pixels, and y runs down.
type Map struct {
	Name, Title string
	Metabolites []Metabolite
	Nodes       []Node
	Reactions   []Reaction
	Headings    []Heading
}

// Metabolite is one of a map's. It may stand there more than once.
type Metabolite struct {
	ID, Name, Label string
	Synonyms        []string
	Formula         chem.Formula // of the neutral molecule; zero if unknown
}

// Compound returns the metabolite as an entry of a list.
func (m *Metabolite) Compound() chem.Compound {
	return chem.Compound{Name: m.Name, ID: m.ID, Synonyms: m.Synonyms, Formula: m.Formula, Mass: m.Formula.Mass()}
}

// Hand returns L or D if its name or id tells which mirror image it is.
func (m *Metabolite) Hand() string {
	for _, hand := range []string{"L", "D"} {
		if strings.HasPrefix(strings.ToUpper(m.Name), hand+"-") || strings.HasSuffix(m.ID, "__"+hand) {
			return hand
		}
	}
	return ""
}

// Node is a place of a metabolite or, with a Cofactor's name instead, a dot that carries no data.
type Node struct {
	Key        string // what a saved layout knows it by
	At         r2.Vec
	Metabolite int
	Cofactor   string
}

// Reaction is an arrow from the first node of From to the first of To, which the others join or leave.
type Reaction struct {
	Enzyme     string
	Reversible bool
	Lumped     bool // it stands for several steps
	From, To   []int
	// Takes and Gives name the cofactors that have no node.
	Takes, Gives []string
	// Bend is how far its middle lies to the left, as a share of its length.
	Bend float64
	// Curves take the place of the arrow in a map that brings its own. Middle is then where the enzyme belongs.
	Curves []Curve
	Middle r2.Vec
}

// Curve is a cubic Bézier curve.
type Curve struct {
	Points [4]r2.Vec
	Ends   [2]int // the nodes that it ends at, or -1
	Heads  [2]bool
}

// Heading names a region of a map.
type Heading struct {
	Text string
	At   r2.Vec
}

// OwnMaps is the study's part that holds the maps that a person loaded.
type OwnMaps struct{ Maps []Map }

// MapEdits is the study's part that holds what a person has settled of its maps.
type MapEdits struct {
	// Places holds the nodes that were moved, by the map's name and their key.
	Places map[string]map[string]r2.Vec
	// Matches holds a compound's name, or nothing for none, by the id of a metabolite in any map.
	Matches map[string]string
}

// Move gives a node of a map a place.
func (e *MapEdits) Move(name, key string, to r2.Vec) {
	if e.Places == nil {
		e.Places = map[string]map[string]r2.Vec{}
	}
	if e.Places[name] == nil {
		e.Places[name] = map[string]r2.Vec{}
	}
	e.Places[name][key] = to
}

// Kind implements Part.
func (*OwnMaps) Kind() string { return "maps" }

// Kind implements Part.
func (*MapEdits) Kind() string { return "map-edits" }

// IsWhole reports whether all that the maps refer to is there.
func (o *OwnMaps) IsWhole() bool {
	for _, m := range o.Maps {
		lacks := func(node int) bool { return node < 0 || node >= len(m.Nodes) }
		stray := func(n Node) bool { return n.Cofactor == "" && (n.Metabolite < 0 || n.Metabolite >= len(m.Metabolites)) }
		loose := func(c Curve) bool { return c.Ends[0] != -1 && lacks(c.Ends[0]) || c.Ends[1] != -1 && lacks(c.Ends[1]) }
		if len(m.Nodes) == 0 || slices.ContainsFunc(m.Nodes, stray) {
			return false
		}
		for _, r := range m.Reactions {
			drawn := len(r.Curves) > 0 || len(r.From) > 0 && len(r.To) > 0
			if !drawn || slices.ContainsFunc(slices.Concat(r.From, r.To), lacks) || slices.ContainsFunc(r.Curves, loose) {
				return false
			}
		}
	}
	return true
}
