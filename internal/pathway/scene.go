package pathway

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/result"
)

// Kind is what a label names.
type Kind int

// The kinds of label.
const (
	MetaboliteName Kind = iota
	EnzymeName
	CofactorName
	RegionName
)

// Size returns that of its letters.
func (k Kind) Size() float64 { return [...]float64{14, 11, 10, 19}[k] }

// LineHeight is a share of the size of the letters.
const LineHeight = 1.15

// labelGap parts a name from its disc.
const labelGap = 4.5

// Label is some lines of text in a box.
type Label struct {
	Kind  Kind
	Lines []string
	Box   r2.Box
	// Before is the share of each line that lies left of the same share of the box.
	Before float64
	Node   int // of a metabolite's name
}

// Scene is a map with a place for all but the filling of its discs.
type Scene struct {
	Bounds r2.Box
	Arrows []Arrow
	Labels []Label
}

// Stage is what a scene is made of.
type Stage struct {
	*result.Map
	Settings *Settings
	// These are by node. A radius is the largest that its disc has at any step.
	Places []r2.Vec
	Radii  []float64
	Names  []string
	// Width measures text.
	Width func(text string, size float64) float64
}

// Arrange draws the arrows, and finds the labels their places.
func (s *Stage) Arrange() (scene Scene) {
	p, routes := placer{}, routesOf(s.Map, s.Places)
	for _, t := range routes {
		for _, a := range t.arrows {
			if (!a.Minor || !s.Settings.NoCofactors) && a.trim(s.Radii) {
				scene.Arrows = append(scene.Arrows, a)
			}
		}
	}
	p.arrows = scene.Arrows
	for node, n := range s.Nodes {
		if n.Cofactor != "" && s.Settings.NoCofactors {
			continue
		}
		p.discs, p.items = append(p.discs, disc{s.Places[node], s.Radii[node]}), append(p.items, s.nodeOptions(node, scene.Arrows))
	}
	for i := range s.Reactions {
		if r := &s.Reactions[i]; !s.Settings.NoCofactors && len(r.Takes)+len(r.Gives) > 0 {
			p.items = append(p.items, s.cofactorOptions(r, &routes[i]))
		}
		if r := &s.Reactions[i]; !s.Settings.NoEnzymes && r.Enzyme != "" {
			p.items = append(p.items, s.enzymeOptions(r, &routes[i]))
		}
	}
	for _, h := range s.Headings {
		p.items = append(p.items, s.headingOptions(h))
	}
	for _, o := range p.place() {
		scene.Labels, scene.Arrows = append(scene.Labels, o.labels...), append(scene.Arrows, o.arrows...)
	}
	var corners []r2.Vec
	for _, d := range p.discs {
		corners = append(corners, along(d.at, r2.Vec{X: 1, Y: 1}, d.radius), along(d.at, r2.Vec{X: 1, Y: 1}, -d.radius))
	}
	for _, a := range scene.Arrows {
		corners = append(corners, a.Line...)
	}
	for _, l := range scene.Labels {
		corners = append(corners, l.Box.Min, l.Box.Max)
	}
	scene.Bounds = boxAround(corners...)
	return scene
}

// beside returns a label that touches a point, and lies in a direction from it.
func (s *Stage) beside(kind Kind, lines []string, p, way r2.Vec) Label {
	half := r2.Vec{Y: float64(len(lines)) * kind.Size() * LineHeight / 2}
	for _, line := range lines {
		half.X = max(half.X, s.Width(line, kind.Size())/2)
	}
	// From well before the diagonal, it is a corner that touches.
	x, y := min(max(2.2*way.X, -1), 1), min(max(2.2*way.Y, -1), 1)
	centre := r2.Add(p, r2.Vec{X: x * half.X, Y: y * half.Y})
	return Label{Kind: kind, Lines: lines, Box: r2.Box{Min: r2.Sub(centre, half), Max: r2.Add(centre, half)}, Before: (1 - math.Round(x)) / 2}
}

// wrapped breaks a long name at the space nearest to its middle. A hyphen before a space marks a break within a word.
func (s *Stage) wrapped(name string, kind Kind) []string {
	const widest, mostLetters = 7, 48 // the first in sizes of a letter
	if letters := []rune(name); len(letters) > mostLetters {
		name = string(letters[:mostLetters/2]) + "…" + string(letters[len(letters)-mostLetters/2:])
	}
	best := -1
	for i, c := range name {
		if c == ' ' && (best < 0 || math.Abs(float64(2*i-len(name))) < math.Abs(float64(2*best-len(name)))) {
			best = i
		}
	}
	if best < 0 || s.Width(name, kind.Size()) <= widest*kind.Size() {
		return []string{name}
	}
	return []string{name[:best], strings.TrimSpace(name[best:])}
}

// nodeOptions goes round a disc. The side that faces away from its arrows is best, and a straight one better than a slanting one.
func (s *Stage) nodeOptions(node int, arrows []Arrow) (options []option) {
	const directions = 16
	kind, at, crowd := MetaboliteName, s.Places[node], r2.Vec{}
	if s.Nodes[node].Cofactor != "" {
		kind = CofactorName
	}
	for _, a := range arrows {
		if a.ends[0] == node || a.ends[1] == node {
			crowd = r2.Add(crowd, heading(at, a.Line[len(a.Line)/2]))
		}
	}
	lines := s.wrapped(s.Names[node], kind)
	for _, further := range []float64{0, 8, 18} {
		for i := range directions {
			way := r2.Vec{X: math.Cos(2 * math.Pi * float64(i) / directions), Y: -math.Sin(2 * math.Pi * float64(i) / directions)}
			l := s.beside(kind, lines, along(at, way, s.Radii[node]+labelGap+further), way)
			l.Node = node
			options = append(options, option{labels: []Label{l}, cost: r2.Dot(way, crowd) + []float64{0, 1.2, 0.8, 1.2}[i%4] + further/2 + 0.01*way.X})
		}
	}
	return options
}

func (s *Stage) enzymeOptions(r *result.Reaction, t *route) (options []option) {
	lines := s.wrapped(r.Enzyme, EnzymeName)
	for _, slide := range []float64{0, -8, 8, -18, 18, -32, 32} {
		for _, side := range []float64{-1, 1} {
			for _, further := range []float64{0, 6, 16, 30} {
				way := r2.Scale(side, leftOf(t.way))
				l := s.beside(EnzymeName, lines, along(along(t.middle, t.way, slide), way, 5+further), way)
				options = append(options, option{labels: []Label{l}, cost: math.Abs(slide)/12 + further/3 + 0.1*side})
			}
		}
	}
	return options
}

// cofactorOptions draws a bow that touches the arrow, from what is taken to what is given.
func (s *Stage) cofactorOptions(r *result.Reaction, t *route) (options []option) {
	const half = 13
	line := t.arrows[0].Line
	for _, slide := range []int{0, -1, 1, -2, 2, -4, 4} {
		i := len(line)/2 + slide
		at, way := line[i], heading(line[i-1], line[i+1])
		for _, side := range []float64{1, -1} {
			for _, depth := range []float64{14, 22, 32} {
				out := r2.Scale(side, leftOf(way))
				o := option{cost: math.Abs(float64(slide))/2 + depth/6 - 0.1*side}
				for _, branch := range t.arrows[1:] { // whose side is taken
					if r2.Dot(out, r2.Sub(branch.Line[len(branch.Line)-1], at)) > 0 {
						o.cost += 4
					}
				}
				for k, names := range [][]string{r.Takes, r.Gives} {
					if sign := float64(2*k - 1); names != nil {
						end := along(along(at, way, sign*half), out, depth)
						o.arrows = append(o.arrows, Arrow{Line: bezier(at, along(at, way, sign*half*0.8), end), Heads: [2]bool{false, k == 1}, Minor: true})
						away := r2.Unit(along(out, way, 0.22*sign))
						o.labels = append(o.labels, s.beside(CofactorName, names, along(end, away, 2), away))
					}
				}
				options = append(options, parted(o, way))
			}
		}
	}
	return options
}

// parted moves the two labels of a bow apart, as far as they need.
func parted(o option, way r2.Vec) option {
	for n := 0; n < 100 && len(o.labels) == 2 && overlap(grown(o.labels[0].Box, 2.5), o.labels[1].Box); n++ {
		o.labels[0].Box, o.labels[1].Box = o.labels[0].Box.Add(r2.Scale(-1, way)), o.labels[1].Box.Add(way)
	}
	return o
}

func (s *Stage) headingOptions(h result.Heading) (options []option) {
	for x := -4.0; x <= 4; x++ {
		for y := -4.0; y <= 4; y++ {
			l := s.beside(RegionName, []string{h.Text}, along(h.At, r2.Vec{X: x, Y: y}, 14), r2.Vec{})
			options = append(options, option{labels: []Label{l}, cost: math.Hypot(x, y) / 2})
		}
	}
	return options
}
