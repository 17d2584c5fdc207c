package report

import (
	"cmp"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/pathway"
)

// Figure is a pathway map as the workbench paints it, and as files are made of it.
type Figure struct {
	Title   string   `json:"title"`
	Caption string   `json:"caption"`
	Steps   []string `json:"steps"`
	// Bounds is the left, top, width and height of the map, whose Shapes are all of it but the discs.
	Bounds [4]float64 `json:"bounds"`
	Shapes []Shape    `json:"shapes"`
	Discs  []Disc     `json:"discs"`
	// Dots are the nodes of cofactors, which are among the shapes and have no looks.
	Dots []Disc `json:"dots"`
	// Sectors are those of a disc, in order.
	Sectors []Sector `json:"sectors"`
	Rim     string   `json:"rim"`
	Legend  Drawing  `json:"legend"`
	// Curves has a labelling curve for each metabolite that has one.
	Curves []*Curve `json:"curves"`

	chart *pathway.Chart
	sizes sizes
	ink   ink
	ruler *typeface
}

// ink is the colours of a theme.
type ink struct{ paper, strong, muted, faint, grid, arrow, enzyme, unlabelled, even string }

func inkOf(dark bool) ink {
	if dark {
		return ink{"#171b21", "#e8ebef", "#9ba5b1", "#66707c", "#262c35", "#aab3be", "#7db7e8", "#59626d", "#4a525c"}
	}
	return ink{"#ffffff", "#14181d", "#66707a", "#aab1ba", "#eceef1", "#4a535d", "#1c5f99", "#d9dde2", "#f0f0f0"}
}

// NewFigure draws a chart. moved holds the places that a person has given some nodes.
func NewFigure(c *pathway.Chart, moved map[string]r2.Vec, dark bool) *Figure {
	f := &Figure{Title: c.Title, Caption: c.Caption(), chart: c, ink: inkOf(dark), ruler: newTypeface(), Discs: []Disc{}, Dots: []Disc{}}
	f.Rim = f.ink.arrow
	for _, s := range c.Steps {
		f.Steps = append(f.Steps, s.Name)
	}
	sizes := newSizes(c, pathway.Room(c.Map))
	f.chooseSectors()
	stage := pathway.Stage{Map: c.Map, Settings: &c.Settings, Places: pathway.Places(c.Map, moved), Width: f.ruler.width}
	for node, n := range c.Nodes {
		radius, name := pathway.DotRadius, n.Cofactor
		d := Disc{Key: n.Key, Metabolite: -1, X: stage.Places[node].X, Y: stage.Places[node].Y, Looks: []Look{}}
		if name == "" {
			d.Metabolite, d.Looks = n.Metabolite, f.looks(&c.Entries[n.Metabolite], sizes)
			for _, l := range d.Looks {
				radius = max(radius, l.Radius)
			}
			if f.Discs, name = append(f.Discs, d), c.Metabolites[n.Metabolite].Label; c.Entries[n.Metabolite].Doubts != nil {
				name += "*"
			}
		} else if !c.Settings.NoCofactors {
			f.Dots = append(f.Dots, d)
		}
		stage.Radii, stage.Names = append(stage.Radii, radius), append(stage.Names, strings.Join(strings.Fields(name), " "))
	}
	f.drawScene(stage.Arrange())
	f.sizes = sizes
	f.Legend = f.drawLegend(1)
	for i := range c.Entries {
		f.Curves = append(f.Curves, f.curveOf(i))
	}
	return f
}

// flat returns points as a shape has them, with the digits that can be seen.
func flat(points ...r2.Vec) (xy []float64) {
	for _, p := range points {
		xy = append(xy, math.Round(100*p.X)/100, math.Round(100*p.Y)/100)
	}
	return xy
}

func (f *Figure) drawScene(scene pathway.Scene) {
	const margin = 14
	size := scene.Bounds.Size()
	f.Bounds = [4]float64{math.Floor(scene.Bounds.Min.X) - margin, math.Floor(scene.Bounds.Min.Y) - margin, math.Ceil(size.X) + 2*margin, math.Ceil(size.Y) + 2*margin}
	for _, minor := range []bool{true, false} {
		for _, a := range scene.Arrows {
			if a.Minor == minor {
				f.Shapes = append(f.Shapes, f.arrowShapes(a)...)
			}
		}
	}
	for _, d := range f.Dots {
		f.Shapes = append(f.Shapes, Shape{Points: flat(r2.Vec{X: d.X, Y: d.Y}), Radius: pathway.DotRadius, Fill: f.ink.faint})
	}
	for _, l := range scene.Labels {
		colour := [...]string{f.ink.strong, f.ink.enzyme, f.ink.muted, f.ink.muted}[l.Kind]
		if l.Kind == pathway.MetaboliteName && f.chart.Entries[f.chart.Nodes[l.Node].Metabolite].Row == nil {
			colour = f.ink.muted
		}
		for i, line := range l.Lines {
			at := r2.Vec{X: l.Box.Min.X + l.Before*l.Box.Size().X, Y: l.Box.Min.Y + (float64(i)+0.5)*pathway.LineHeight*l.Kind.Size()}
			f.Shapes = append(f.Shapes, Shape{Points: flat(at), Text: cmp.Or(line, " "), Size: l.Kind.Size(), Before: l.Before, Fill: colour})
		}
	}
}

// arrowShapes ends the line within its heads, so that their tips are sharp.
func (f *Figure) arrowShapes(a pathway.Arrow) []Shape {
	line, length := Shape{Stroke: f.ink.arrow, Width: 1.6}, 9.0
	if a.Minor {
		line, length = Shape{Stroke: f.ink.faint, Width: 1}, 5.5
	}
	if a.Lumped {
		line.Dash = 4
	}
	var heads []Shape
	for end, has := range a.Heads {
		if has {
			var tip, base r2.Vec
			a, tip, base = a.Shortened(end, length)
			across := r2.Vec{X: 0.4 * (tip.Y - base.Y), Y: 0.4 * (base.X - tip.X)}
			heads = append(heads, Shape{Points: flat(tip, r2.Add(base, across), r2.Sub(base, across)), Fill: line.Stroke})
		}
	}
	line.Points = flat(a.Line...)
	return append([]Shape{line}, heads...)
}
