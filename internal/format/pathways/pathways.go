// Package pathways reads pathway maps: our own, Escher's, and plain tables of reactions.
package pathways

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/pelletier/go-toml/v2"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/whole"
)

//go:embed maps
var files embed.FS

// Names lists our own maps.
func Names() []string {
	return []string{"central", "glycolysis", "ppp", "tca", "urea", "purine", "pyrimidine"}
}

// plan is the file of one of our maps.
type plan struct {
	Title     string
	Reactions []string // ids in reactions.csv
	// Places has a metabolite's id, followed by a number for each further place that it has.
	Places   map[string][2]float64
	Bends    map[string]float64
	Headings []struct {
		Text string
		At   [2]float64
	}
}

// must is for what is embedded, which a test reads.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func embeddedTable(name string, columns []table.Column) *table.Table {
	return must(table.Parse(name, must(files.ReadFile("maps/"+name)), table.Schema{Columns: columns}))
}

// Own returns one of our maps, or nil.
func Own(name string) *result.Map {
	if !slices.Contains(Names(), name) {
		return nil
	}
	var p plan
	must(0, toml.Unmarshal(must(files.ReadFile("maps/"+name+".toml")), &p))
	m, known := &result.Map{Name: name, Title: p.Title}, newCatalogue()
	places := map[string][]int{}
	for _, key := range slices.Sorted(maps.Keys(p.Places)) {
		id, _, _ := strings.Cut(key, " ")
		if places[id] == nil {
			m.Metabolites = append(m.Metabolites, known.find(id).Metabolite)
		}
		places[id] = append(places[id], len(m.Nodes))
		m.Nodes = append(m.Nodes, result.Node{Key: key, At: r2.Vec{X: p.Places[key][0], Y: p.Places[key][1]}, Metabolite: len(m.Metabolites) - 1})
	}
	for _, h := range p.Headings {
		m.Headings = append(m.Headings, result.Heading{Text: h.Text, At: r2.Vec{X: h.At[0], Y: h.At[1]}})
	}
	for _, row := range embeddedTable("reactions.csv", reactionColumns()).Rows {
		if id := row.Text("id"); slices.Contains(p.Reactions, id) {
			e := must(equationOf(row))
			r := e.reaction(known, func(t term) (int, bool) { return nearest(m, places, &e, t) })
			r.Enzyme, r.Lumped, r.Bend = row.Text("enzyme"), row.Text("enzyme") == "", p.Bends[id]
			m.Reactions = append(m.Reactions, r)
		}
	}
	return m
}

// nearest returns the node of a term that lies nearest to those of a reaction's metabolites that have only one.
func nearest(m *result.Map, places map[string][]int, e *equation, t term) (node int, placed bool) {
	if t.cofactor || places[t.name] == nil {
		return 0, false
	}
	distance := func(node int) (sum float64) {
		for _, other := range slices.Concat(e.sides[:]...) {
			if only := places[other.name]; len(only) == 1 {
				sum += r2.Norm2(r2.Sub(m.Nodes[node].At, m.Nodes[only[0]].At))
			}
		}
		return sum
	}
	return slices.MinFunc(places[t.name], func(a, b int) int { return cmp.Compare(distance(a), distance(b)) }), true
}

// Read reads an Escher map, with its COBRA model if one is named, or else a table of reactions. The nodes of that all lie at zero.
func Read(path, model string) (m *result.Map, warnings []string, err error) {
	data, err := readFile(path)
	switch text := bytes.TrimLeft(data, "\ufeff \t\r\n"); {
	case err != nil:
	case bytes.HasPrefix(text, []byte("{")), bytes.HasPrefix(text, []byte("[")) && bytes.HasPrefix(bytes.TrimSpace(text[1:]), []byte("{")):
		m, warnings, err = readEscher(path, text, model)
	case model != "":
		err = fmt.Errorf("%s: it is no Escher map, so it takes no model", path)
	default:
		m, warnings, err = readTable(path, data)
	}
	if err != nil {
		return nil, nil, err
	}
	m.Name = filepath.Base(path)
	m.Title = cmp.Or(m.Title, strings.TrimSuffix(m.Name, filepath.Ext(m.Name)))
	return m, warnings, nil
}

// largestFile holds the largest models of human metabolism.
const largestFile = 128 << 20

// readFile unpacks gzip.
func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, whole.ReadError(path, err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	if bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		var packed *gzip.Reader
		if packed, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = io.ReadAll(io.LimitReader(packed, largestFile+1))
		}
	}
	switch {
	case len(data) > largestFile:
		return nil, fmt.Errorf("%s: it is larger than the limit of %d MiB; is it the right file?", path, largestFile>>20)
	case err != nil:
		return nil, whole.ReadError(path, err)
	}
	return data, nil
}
