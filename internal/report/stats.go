package report

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/stats"
)

// dotGroup is the dots of one entry of a legend.
type dotGroup struct {
	name   string
	style  draw.GlyphStyle
	points plotter.XYs
}

// Volcano draws, as PNG, each tested feature's p against its fold.
func Volcano(w io.Writer, c *stats.Comparison) error {
	over, under := c.Fold()
	p := statsPlot("Volcano plot", fmt.Sprintf("log2 fold: %s over %s", legendName(over), legendName(under)), "-log10 p")
	groups := byOutcome(c, func(r *stats.Row) (x, y float64) { return r.Log2Fold, -math.Log10(max(r.P, 1e-300)) })
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, 0, 2
	if len(c.Sets) == 2 {
		for _, g := range groups {
			for _, point := range g.points {
				p.X.Max = max(p.X.Max, math.Abs(point.X))
			}
		}
		p.X.Min = -p.X.Max
	}
	return drawDotGroups(w, p, groups)
}

// MeansScatter draws, as PNG, the two means of each feature's fold against each other.
func MeansScatter(w io.Writer, c *stats.Comparison) error {
	over, under := c.Fold()
	p := statsPlot("Means of the sets", "log10 mean of "+legendName(under), "log10 mean of "+legendName(over))
	groups := byOutcome(c, func(r *stats.Row) (x, y float64) {
		over, under := r.FoldMeans()
		return math.Log10(under), math.Log10(over)
	})
	low, high := math.Inf(1), math.Inf(-1)
	for _, g := range groups {
		for _, point := range g.points {
			low, high = min(low, point.X, point.Y), max(high, point.X, point.Y)
		}
	}
	if low <= high {
		p.Add(&plotter.Line{XYs: plotter.XYs{{X: low, Y: low}, {X: high, Y: high}}, LineStyle: draw.LineStyle{Color: color.Gray{90}, Width: 0.5}})
	}
	return drawDotGroups(w, p, groups)
}

// SampleScores draws, as PNG, the compared samples on their first two principal components.
// It takes no account of the filters by outcome, which would part the sets even in noise.
func SampleScores(w io.Writer, c *stats.Comparison) error {
	rows := make([][]float64, len(c.Rows))
	for i := range rows {
		rows[i] = c.Rows[i].Values
	}
	pcs := stats.PCA(rows, 2)
	if len(pcs) < 2 {
		return drawDotGroups(w, statsPlot("Principal components: no feature varies", "", ""), nil)
	}
	p := statsPlot("Principal components of the standardised logs", fmt.Sprintf("PC1 (%.1f %%)", 100*pcs[0].Share), fmt.Sprintf("PC2 (%.1f %%)", 100*pcs[1].Share))
	x, y := c.Split(pcs[0].Scores), c.Split(pcs[1].Scores)
	var groups []dotGroup
	names := plotter.XYLabels{Labels: sampleLabels(c)}
	for k, set := range c.Sets {
		g := dotGroup{name: legendName(set.Name), style: setGlyph(k)}
		for i := range set.Samples {
			g.points = append(g.points, plotter.XY{X: x[k][i], Y: y[k][i]})
		}
		groups, names.XYs = append(groups, g), append(names.XYs, g.points...)
	}
	const mostNamed = 30
	if len(names.Labels) <= mostNamed {
		labels, err := plotter.NewLabels(names)
		if err != nil {
			return err
		}
		labels.Offset = vg.Point{X: 6, Y: 2}
		p.Add(labels)
	}
	return drawDotGroups(w, p, groups)
}

// setGlyph gives each set a colour, and a shape too.
func setGlyph(k int) draw.GlyphStyle {
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.PyramidGlyph{}, draw.BoxGlyph{}, draw.RingGlyph{}, draw.TriangleGlyph{}, draw.SquareGlyph{}}
	return draw.GlyphStyle{Color: nthColour(k), Shape: shapes[k%len(shapes)], Radius: 4}
}

// byOutcome parts the features that have a place into those that are lower, higher, and neither.
func byOutcome(c *stats.Comparison, place func(*stats.Row) (x, y float64)) []dotGroup {
	dot := func(colour color.Color, radius vg.Length) draw.GlyphStyle {
		return draw.GlyphStyle{Color: colour, Shape: draw.CircleGlyph{}, Radius: radius}
	}
	over, _ := c.Fold()
	level := fmt.Sprintf(", q ≤ %g", c.Settings.Alpha)
	groups := []dotGroup{
		{name: "others", style: dot(color.NRGBA{130, 130, 130, 130}, 1.6)},
		{name: "higher in " + legendName(over) + level, style: dot(vermilion, 2.2)},
		{name: "lower in " + legendName(over) + level, style: dot(blue, 2.2)},
	}
	if len(c.Sets) > 2 {
		groups = groups[:2]
		groups[1].name = "different" + level
	}
	for i := range c.Rows {
		row, k := &c.Rows[i], 0
		if c.Differs(row) {
			if k = 1; row.Log2Fold < 0 {
				k = 2
			}
		}
		if x, y := place(row); plotter.CheckFloats(x, y) == nil {
			groups[k].points = append(groups[k].points, plotter.XY{X: x, Y: y})
		}
	}
	return groups
}

func statsPlot(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text, p.Title.Padding = title, x, y, 8
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(plotTicks), plot.TickerFunc(plotTicks)
	return p
}

// plotTicks stands in for the default ones, which may skip zero or label two ticks alike.
func plotTicks(least, most float64) (ticks []plot.Tick) {
	for _, at := range roundTicks(ms.Range{Min: least, Max: most}, 9) {
		ticks = append(ticks, plot.Tick{Value: at, Label: fmt.Sprintf("%.6g", at)})
	}
	return ticks
}

// drawDotGroups draws the legend beside the plot, where it hides no dot.
func drawDotGroups(w io.Writer, p *plot.Plot, groups []dotGroup) error {
	if groups == nil {
		p.HideAxes()
	}
	legend, width := plot.NewLegend(), vg.Length(0)
	legend.Top, legend.Left, legend.YOffs, legend.Padding = true, true, -24, 3
	for _, g := range groups {
		dots, name := &plotter.Scatter{XYs: g.points, GlyphStyle: g.style}, fmt.Sprintf("%s (%d)", g.name, len(g.points))
		if legend.Add(name, dots); len(g.points) > 0 {
			p.Add(dots)
		}
		width = max(width, legend.TextStyle.Width(name)+36)
	}
	const side = 6 * vg.Inch
	return statsPNG(w, side+width, side, func(canvas draw.Canvas) {
		p.Draw(draw.Crop(canvas, 0, -width, 0, 0))
		legend.Draw(draw.Crop(canvas, canvas.Size().X-width+8, 0, 0, 0))
	})
}

func statsPNG(w io.Writer, width, height vg.Length, paint func(draw.Canvas)) error {
	const margin = 10
	image := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(150))
	paint(draw.Crop(draw.New(image), margin, -margin, margin, -margin))
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

// sampleLabels names the compared samples, set after set.
func sampleLabels(c *stats.Comparison) (labels []string) {
	for _, set := range c.Sets {
		labels = append(labels, set.Samples...)
	}
	for i, name := range shortNames(labels) {
		labels[i] = legendName(name)
	}
	return labels
}

// legendName keeps a user's text to one short line. It spares the end, where names tend to differ.
func legendName(name string) string {
	const half = 15
	letters := []rune(strings.Join(strings.Fields(name), " "))
	if len(letters) > 2*half+1 {
		return string(letters[:half]) + "…" + string(letters[len(letters)-half:])
	}
	return string(letters)
}
