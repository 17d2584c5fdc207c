package pathways

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/result"
)

// This file reads Escher's maps (its JSON schema 1-0-0), and the metabolites of a model in COBRA's JSON.

const (
	// escherScale makes our text, of 10 to 14 pixels, a little larger on the map than Escher's own.
	escherScale = 0.46
	// farthest keeps a stray coordinate from making a page without end.
	farthest = 1e6
)

type escherMap struct {
	Nodes     map[string]escherNode
	Reactions map[string]escherReaction
	Texts     map[string]struct {
		r2.Vec
		Text string
	} `json:"text_labels"`
}

type escherNode struct {
	r2.Vec
	Type    string `json:"node_type"`
	ID      string `json:"bigg_id"`
	Name    string
	Primary bool `json:"node_is_primary"`
}

type escherReaction struct {
	ID          string `json:"bigg_id"`
	Reversible  bool   `json:"reversibility"`
	Metabolites []struct {
		ID          string `json:"bigg_id"`
		Coefficient float64
	}
	Segments map[string]struct {
		From   string `json:"from_node_id"`
		To     string `json:"to_node_id"`
		B1, B2 *r2.Vec
	}
}

type modelMetabolite struct {
	ID, Name, Formula string
	Charge            any // a number, or one as text
	Annotation        any
}

// decode says where a file goes wrong.
func decode(path string, text []byte, target any, what string) error {
	err := json.Unmarshal(text, target)
	if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
		return fmt.Errorf("%s, line %d: it is not sound JSON (%w); save the %s as JSON again", path, 1+bytes.Count(text[:syntax.Offset], []byte("\n")), err, what)
	}
	if kind := new(json.UnmarshalTypeError); errors.As(err, &kind) {
		return fmt.Errorf("%s: it is no %s, as it has a JSON %s for %s", path, what, kind.Value, cmp.Or(kind.Field, "its whole"))
	}
	return err
}

func readEscher(path string, text []byte, model string) (*result.Map, []string, error) {
	if text[0] == '{' {
		return nil, nil, fmt.Errorf("%s: it is no Escher map, which begins with [; a COBRA model is given beside its map", path)
	}
	var head struct {
		Name string `json:"map_name"`
	}
	var body escherMap
	if err := decode(path, text, &[]any{&head, &body}, "Escher map"); err != nil {
		return nil, nil, err
	}
	described, err := readModel(model)
	if err != nil {
		return nil, nil, err
	}
	m := &result.Map{Title: head.Name}
	nodes, lacking := body.addNodes(m, described)
	if m.Metabolites == nil {
		return nil, nil, fmt.Errorf("%s: it has no primary metabolite; is it a map that Escher saved?", path)
	}
	for _, key := range slices.Sorted(maps.Keys(body.Reactions)) {
		r, err := body.reaction(body.Reactions[key], nodes)
		if err != nil {
			return nil, nil, fmt.Errorf("%s, reaction %s: %w; open and save the map in Escher", path, key, err)
		}
		if r.Curves != nil {
			m.Reactions = append(m.Reactions, r)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(body.Texts)) {
		if t := body.Texts[key]; strings.TrimSpace(t.Text) != "" {
			const halfLetter = 6 // Escher gives the left end
			m.Headings = append(m.Headings, result.Heading{Text: t.Text, At: r2.Add(scaled(t.Vec), r2.Vec{X: halfLetter * float64(len(t.Text)), Y: -halfLetter})})
		}
	}
	if model != "" && lacking != nil {
		return m, []string{fmt.Sprintf("%s: it lacks %d of the map's %d metabolites, such as %s", model, len(lacking), len(m.Metabolites), lacking[0])}, nil
	}
	return m, nil, nil
}

func scaled(p r2.Vec) r2.Vec {
	return r2.Scale(escherScale, r2.Vec{X: min(max(p.X, -farthest), farthest), Y: min(max(p.Y, -farthest), farthest)})
}

// addNodes returns each node's place by Escher's id, and the metabolites that the model does not describe.
func (e *escherMap) addNodes(m *result.Map, model map[string]modelMetabolite) (nodes map[string]int, lacking []string) {
	known, metabolites := newCatalogue(), map[string]int{}
	nodes = map[string]int{}
	for _, key := range slices.Sorted(maps.Keys(e.Nodes)) {
		n := e.Nodes[key]
		if n.Type != "metabolite" {
			continue
		}
		// The cytosol goes without saying.
		node, label := result.Node{Key: key, At: scaled(n.Vec)}, cmp.Or(strings.TrimSuffix(n.ID, "_c"), n.Name, key)
		if _, seen := metabolites[label]; n.Primary && !seen {
			described, found := model[n.ID]
			if !found {
				lacking = append(lacking, n.ID)
			}
			metabolites[label] = len(m.Metabolites)
			m.Metabolites = append(m.Metabolites, known.complete(result.Metabolite{
				ID: withoutCompartment(cmp.Or(n.ID, label)), Name: cmp.Or(n.Name, described.Name, label), Label: label, Synonyms: described.identifiers(), Formula: described.neutral(),
			}))
		}
		if node.Metabolite = metabolites[label]; !n.Primary {
			node.Metabolite, node.Cofactor = 0, label
		}
		nodes[key], m.Nodes = len(m.Nodes), append(m.Nodes, node)
	}
	return nodes, lacking
}

func (e *escherMap) reaction(from escherReaction, nodes map[string]int) (result.Reaction, error) {
	r, made := result.Reaction{Enzyme: from.ID, Reversible: from.Reversible}, map[string]bool{}
	for _, m := range from.Metabolites {
		made[m.ID] = m.Coefficient > 0
	}
	for _, key := range slices.Sorted(maps.Keys(from.Segments)) {
		s, c := from.Segments[key], result.Curve{Ends: [2]int{-1, -1}}
		for end, id := range []string{s.From, s.To} {
			n, found := e.Nodes[id]
			if !found {
				return r, fmt.Errorf("its segment %s ends at the node %q, which the map lacks", key, id)
			}
			c.Points[3*end], c.Points[1+end] = scaled(n.Vec), scaled(*cmp.Or([]*r2.Vec{s.B1, s.B2}[end], &n.Vec))
			if node, found := nodes[id]; found {
				c.Ends[end], c.Heads[end] = node, from.Reversible || made[n.ID]
			} else if n.Type == "midmarker" || r.Middle == (r2.Vec{}) {
				r.Middle = scaled(n.Vec)
			}
		}
		r.Curves = append(r.Curves, c)
	}
	return r, nil
}

func readModel(path string) (map[string]modelMetabolite, error) {
	if path == "" {
		return nil, nil
	}
	var model struct{ Metabolites []modelMetabolite }
	text, err := readFile(path)
	if err == nil {
		err = decode(path, bytes.TrimPrefix(text, []byte("\ufeff")), &model, "COBRA model")
	}
	if err == nil && len(model.Metabolites) == 0 {
		err = fmt.Errorf("%s: it has no metabolites; is it a COBRA model?", path)
	}
	byID := map[string]modelMetabolite{}
	for _, m := range model.Metabolites {
		byID[m.ID] = m
	}
	return byID, err
}

// neutral returns the formula without its charge, or nothing for one that is not wholly known.
func (m *modelMetabolite) neutral() chem.Formula {
	const mostCharge = 30
	formula, _, err := chem.Parse(m.Formula)
	var charge float64
	if _, fault := fmt.Sscan(fmt.Sprint(m.Charge), &charge); err != nil || fault != nil || !(math.Abs(charge) < mostCharge) {
		return chem.Formula{}
	}
	if formula = formula.Plus(-int(charge), chem.MustParse("H")); !formula.Valid() {
		return chem.Formula{}
	}
	return formula
}

// identifiers returns those of KEGG and HMDB, which lists of compounds often have.
func (m *modelMetabolite) identifiers() (ids []string) {
	annotation, _ := m.Annotation.(map[string]any)
	for _, base := range []string{"kegg.compound", "hmdb"} {
		list, _ := annotation[base].([]any)
		for _, id := range append(list, annotation[base]) {
			if id, ok := id.(string); ok {
				ids = append(ids, id)
			}
		}
	}
	return ids
}
