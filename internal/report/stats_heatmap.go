package report

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/elute-ms/elute/internal/stats"
)

const (
	heatRows    = 50 // the most features shown
	heatColumns = 60 // the most samples named
	heatLimit   = 2  // the standard deviations at which the colour is full
)

// HeatMap draws, as PNG, the standardised logs of the kept features with the least p.
func HeatMap(w io.Writer, c *stats.Comparison) error {
	rows := slices.DeleteFunc(slices.Clone(c.Rows), func(r stats.Row) bool { return !r.Kept || math.IsNaN(r.P) })
	if len(rows) == 0 {
		return drawDotGroups(w, statsPlot("Heat map: no tested feature passes the filters", "", ""), nil)
	}
	slices.SortStableFunc(rows, func(a, b stats.Row) int { return cmp.Compare(a.P, b.P) })
	rows = rows[:min(len(rows), heatRows)]
	highest := func(r stats.Row) int { return slices.Index(r.Means, slices.Max(r.Means)) }
	slices.SortStableFunc(rows, func(a, b stats.Row) int { return cmp.Compare(highest(a), highest(b)) })

	p := statsPlot(fmt.Sprintf("The features with the least p; * marks q ≤ %g", c.Settings.Alpha), "", "")
	cells := heatCells{sets: c.Sets}
	var features, samples plot.ConstantTicks
	for i, r := range slices.Backward(rows) {
		label := fmt.Sprintf("%d: %s", r.ID, legendName(r.Compound+" "+r.Isotope+" "+r.Adduct))
		if r.Compound == "" {
			label = fmt.Sprintf("%d: m/z %.4f, %.2f min", r.ID, r.MZ, r.RT)
		}
		if c.Differs(&rows[i]) {
			label = "* " + label
		}
		features, cells.z = append(features, plot.Tick{Value: float64(len(cells.z)) + 0.5, Label: label}), append(cells.z, stats.Standardise(r.Values))
	}
	for i, label := range sampleLabels(c) {
		samples = append(samples, plot.Tick{Value: float64(i) + 0.5, Label: label})
	}
	p.Add(cells)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, float64(len(samples)), 0, float64(len(rows)+2)
	if len(samples) > heatColumns {
		samples = nil
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = samples, features
	p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
	p.X.Color, p.Y.Color, p.X.Tick.Length, p.Y.Tick.Length = color.Transparent, color.Transparent, 0, 0

	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.YOffs, legend.Padding = true, true, -24, 3
	for z := heatLimit; z >= -heatLimit; z-- {
		legend.Add(fmt.Sprintf("%d SD of the logs", z), heatSwatch(z))
	}
	legend.Add("not scanned", heatSwatch(math.NaN()))
	const legendWidth = 120
	return statsPNG(w, vg.Length(560+7*min(p.X.Max, heatColumns)), vg.Length(190+11*len(rows)), func(canvas draw.Canvas) {
		p.Draw(draw.Crop(canvas, 0, -legendWidth, 0, 0))
		legend.Draw(draw.Crop(canvas, canvas.Size().X-legendWidth+8, 0, 0, 0))
	})
}

// heatCells is a plotter of standardised rows, from the bottom up, under the names of the sets.
type heatCells struct {
	z    [][]float64
	sets []stats.Set
}

func (h heatCells) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	at := func(column, row int) vg.Point { return vg.Point{X: toX(float64(column)), Y: toY(float64(row))} }
	for i, row := range h.z {
		for k, z := range row {
			heatSwatch(z).Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: at(k, i), Max: at(k+1, i+1)}})
		}
	}
	style, from := p.Title.TextStyle, 0
	style.XAlign, style.YAlign = draw.XCenter, draw.YBottom
	for _, set := range h.sets {
		low, high := at(from, 0), at(from+len(set.Samples), len(h.z))
		c.StrokeLines(draw.LineStyle{Color: color.Black, Width: 0.8}, []vg.Point{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}, low})
		c.FillText(style, vg.Point{X: (low.X + high.X) / 2, Y: high.Y + 3}, legendName(set.Name))
		from += len(set.Samples)
	}
}

// heatSwatch paints a standardised value: from blue through white to vermilion, and grey for NaN.
type heatSwatch float64

func (z heatSwatch) Thumbnail(c *draw.Canvas) {
	full, share := vermilion, min(math.Abs(float64(z))/heatLimit, 1)
	if z < 0 {
		full = blue
	} else if math.IsNaN(share) {
		full, share = color.RGBA{130, 130, 130, 255}, 1
	}
	mix := func(v uint8) uint8 { return uint8(255 - share*float64(255-v)) }
	c.SetColor(color.RGBA{mix(full.R), mix(full.G), mix(full.B), 255})
	c.Fill(c.Path())
}
