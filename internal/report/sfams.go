package report

import (
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/elute-ms/elute/internal/align/sfams"
	"github.com/elute-ms/elute/internal/dsp"
)

// Correlation returns Pearson's, over the scans that both traces have.
func Correlation(a, b []float64) float64 {
	n := min(len(a), len(b))
	return dsp.Correlation(a[:n], b[:n])
}

// BeforeAndAfter draws, as PNG, a sample mirrored under its reference before and after SFA-MS, and the shifts.
func BeforeAndAfter(w io.Writer, r *sfams.Result) error {
	var plots [][]*plot.Plot
	for i, sample := range [][]float64{r.Sample, r.Aligned()} {
		p := plot.New()
		p.Title.Text = fmt.Sprintf("%s: r = %.3f", [...]string{"Before", "After"}[i], Correlation(r.Reference, sample))
		p.Y.Label.Text, p.Y.Tick.Marker = "intensity", plot.TickerFunc(magnitudes)
		p.Legend.Top = true
		for k, y := range [][]float64{r.Reference, sample} {
			line, err := traceLine(y, float64(1-2*k), [...]color.Color{blue, vermilion}[k])
			if err != nil {
				return err
			}
			p.Add(line)
			p.Legend.Add([...]string{"reference", "sample, mirrored"}[k], line)
		}
		p.Y.Max += (p.Y.Max - p.Y.Min) / 7 // room for the legend
		plots = append(plots, []*plot.Plot{p})
	}
	shifts, err := shiftPlot(r)
	if err != nil {
		return err
	}
	plots = append(plots, []*plot.Plot{shifts})
	image, pad := vgimg.New(16*vg.Inch, 10*vg.Inch), vg.Points(10)
	tiles := plot.Align(plots, draw.Tiles{Rows: len(plots), Cols: 1, PadY: pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}, draw.New(image))
	for i, row := range plots {
		row[0].X.Min, row[0].X.Max = 1, float64(max(len(r.Reference), len(r.Sample)))
		row[0].Draw(tiles[i][0])
	}
	_, err = vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

// magnitudes labels a mirrored axis: briefly, and without signs.
func magnitudes(least, most float64) []plot.Tick {
	ticks := plot.DefaultTicks{}.Ticks(least, most)
	for i, t := range ticks {
		if !t.IsMinor() {
			ticks[i].Label = shortExponent(fmt.Sprintf("%.3g", math.Abs(t.Value)))
		}
	}
	return ticks
}

func traceLine(y []float64, sign float64, colour color.Color) (*plotter.Line, error) {
	points := make(plotter.XYs, len(y))
	for i, v := range y {
		points[i] = plotter.XY{X: float64(i + 1), Y: sign * v}
	}
	line, err := plotter.NewLine(points)
	if err == nil {
		line.Color, line.Width = colour, vg.Points(0.7)
	}
	return line, err
}

func shiftPlot(r *sfams.Result) (*plot.Plot, error) {
	p, shifts := plot.New(), make([]float64, len(r.Sample))
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = "Shifts, with a dot for each moved region", "scan", "shift (scans)"
	for i := range shifts {
		shifts[i] = r.Warp.Apply(float64(i)) - float64(i)
	}
	line, err := traceLine(shifts, 1, vermilion)
	if err != nil {
		return nil, err
	}
	var apexes plotter.XYs
	for _, region := range r.Regions {
		if region.Moved {
			apexes = append(apexes, plotter.XY{X: float64(region.Apex + 1), Y: float64(region.Shift)})
		}
	}
	dots, err := plotter.NewScatter(apexes)
	if err == nil {
		dots.Color, dots.Shape, dots.Radius = vermilion, draw.CircleGlyph{}, vg.Points(2)
		p.Add(plotter.NewGrid(), line, dots)
	}
	return p, err
}
