package report

import (
	"math"
	"slices"
)

// Page is a figure with its title, legend and one curve.
type Page struct {
	Drawing // all that stands still
	figure  *Figure
	curve   *Curve
	// These place the map, the column beside it, and the curve in that.
	onMap, beside, onCurve placing
}

// placing enlarges shapes, and then moves them.
type placing struct{ x, y, scale float64 }

func (p placing) of(shapes ...Shape) (placed []Shape) {
	for _, s := range shapes {
		points := make([]float64, len(s.Points))
		for i := 0; i < len(points); i += 2 {
			points[i], points[i+1] = p.x+p.scale*s.Points[i], p.y+p.scale*s.Points[i+1]
		}
		s.Points, s.Size, s.Radius, s.Width, s.Dash = points, p.scale*s.Size, p.scale*s.Radius, p.scale*s.Width, p.scale*s.Dash
		placed = append(placed, s)
	}
	return placed
}

// Lengths on a page.
const (
	pageMargin = 16
	titleRoom  = 62
	sideWidth  = 280
	// Beside a map that is larger than this, the title and the column grow with it.
	usualHeight = 800
)

// Page lays a figure out with the curve of a metabolite, or with -1 none.
func (f *Figure) Page(metabolite int) *Page {
	const leastWidth = 420
	scale := math.Round(10*max(1, min(f.Bounds[3], f.Bounds[2])/usualHeight)) / 10
	width := max(f.Bounds[2], leastWidth) / scale
	p := &Page{figure: f, onMap: placing{scale*pageMargin - f.Bounds[0], scale*titleRoom - f.Bounds[1], 1}, beside: placing{scale * (width + 2*pageMargin), scale * titleRoom, scale}}
	legend := f.drawLegend(1 / scale)
	height := legend.Height
	p.Shapes = slices.Concat(p.onMap.of(f.Shapes...), p.beside.of(legend.Shapes...), placing{scale: scale}.of(
		Shape{Points: []float64{pageMargin, 26}, Text: f.ruler.shortened(f.Title, 20, width), Size: 20, Fill: f.ink.strong},
		Shape{Points: []float64{pageMargin, 48}, Text: f.ruler.shortened(f.Caption, 12, width), Size: 12, Fill: f.ink.muted},
	))
	if metabolite >= 0 && f.Curves[metabolite] != nil {
		p.curve, p.onCurve = f.Curves[metabolite], placing{p.beside.x, p.beside.y + scale*height, scale}
		p.Shapes, height = append(p.Shapes, p.onCurve.of(p.curve.Shapes...)...), height+p.curve.Height
	}
	p.Width, p.Height = math.Ceil(p.beside.x+scale*(sideWidth+pageMargin)), math.Ceil(scale*(titleRoom+pageMargin)+max(scale*height, f.Bounds[3]))
	return p
}

// moving returns what changes, at a position among the steps.
func (p *Page) moving(position float64) (shapes []Shape) {
	f := p.figure
	for i := range f.Discs {
		disc := &f.Discs[i]
		shapes = append(shapes, p.onMap.of(f.discShapes(disc.X, disc.Y, disc.at(position))...)...)
	}
	if p.curve != nil && len(f.Steps) > 1 {
		shapes = append(shapes, p.onCurve.of(p.curve.cursor(position, f.ink.strong))...)
	}
	// A picture between two steps was not measured, and does not pass for one that was.
	name := f.Steps[int(math.Round(position))]
	if before, after, share := around(position, len(f.Steps)); share > 0 {
		name = f.Steps[before] + " → " + f.Steps[after]
	}
	return append(shapes, p.beside.of(Shape{Points: []float64{0, 26 - titleRoom}, Text: f.ruler.shortened(name, 20, sideWidth), Size: 20, Fill: f.ink.strong})...)
}

// At returns the whole page at a position among the steps.
func (p *Page) At(position float64) *Drawing {
	return &Drawing{Width: p.Width, Height: p.Height, Shapes: slices.Concat(p.Shapes, p.moving(position))}
}
