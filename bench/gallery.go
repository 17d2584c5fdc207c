package main

import (
	"context"
	"fmt"
	"image/color"
	"math/rand/v2"
	"os"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/score"
)

// panel is one plot: a line for each run, and perhaps a shaded stretch.
type panel struct {
	title   string
	mz, rt  ms.Range
	shade   ms.Range
	lines   []plotter.XYs
	rawTime bool
}

// drawStudy draws 30 random rows of a table, and the runs before and after
// alignment. It takes the traces from the raw files, not from the engine.
func drawStudy(study, out string, features *score.Table, prefix string) error {
	m, err := readMeasured(out)
	if err != nil {
		return err
	}
	mz, from, to, quality := features.Numbers("mz"), features.Numbers("rt_min"), features.Numbers("rt_max"), features.Numbers("quality")
	all := ms.Range{Max: 1e9}
	panels := []*panel{{title: "Base peak, raw time", mz: all, rt: all, rawTime: true}, {title: "Base peak, aligned time", mz: all, rt: all}}
	rows := rand.New(rand.NewPCG(1, 1)).Perm(len(mz))
	for _, row := range rows[:min(30, len(rows))] {
		width := to[row] - from[row]
		panels = append(panels, &panel{
			title: fmt.Sprintf("%d: m/z %.4f, quality %.2f", row+1, mz[row], quality[row]),
			mz:    m.tolerance().Window(mz[row]), rt: ms.Range{Min: from[row] - 1.5*width, Max: to[row] + 1.5*width},
			shade: ms.Range{Min: from[row], Max: to[row]},
		})
	}
	if err := trace(study, out, panels); err != nil {
		return err
	}
	if err := drawGrid(panels[:2], 1, prefix+"-alignment.png"); err != nil {
		return err
	}
	return drawGrid(panels[2:], 6, prefix+"-rows.png")
}

func trace(study, out string, panels []*panel) error {
	warps, err := score.ReadWarps(out)
	if err != nil {
		return err
	}
	files, err := raw.List([]string{study})
	for run := 0; run < len(files) && err == nil; run++ {
		for _, p := range panels {
			p.lines = append(p.lines, nil)
		}
		_, err = raw.Read(context.Background(), files[run], raw.Job{Settings: raw.Defaults(), Spectrum: func(s *ms.Spectrum) error {
			for _, p := range panels {
				p.add(run, s, warps[raw.Name(files[run])])
			}
			return nil
		}})
	}
	return err
}

func (p *panel) add(run int, s *ms.Spectrum, warp ms.Warp) {
	point := plotter.XY{X: warp.Apply(s.RT)}
	if p.rawTime {
		point.X = s.RT
	}
	if s.Level != 1 || !p.rt.Contains(point.X) {
		return
	}
	for i := sort.SearchFloat64s(s.MZ, p.mz.Min); i < len(s.MZ) && s.MZ[i] <= p.mz.Max; i++ {
		point.Y = max(point.Y, s.Intensity[i])
	}
	p.lines[run] = append(p.lines[run], point)
}

func (p *panel) plot() (*plot.Plot, error) {
	plt := plot.New()
	plt.Title.Text = p.title
	colours := palette.Rainbow(max(2, len(p.lines)), palette.Blue, palette.Red, 0.9, 0.75, 1).Colors()
	var lines []plot.Plotter
	top := 0.0
	for i, points := range p.lines {
		line, err := plotter.NewLine(points)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width = colours[i], vg.Points(0.6)
		_, _, _, high := line.DataRange()
		lines, top = append(lines, line), max(top, high)
	}
	if s := p.shade; s.Width() > 0 {
		box, err := plotter.NewPolygon(plotter.XYs{{X: s.Min}, {X: s.Max}, {X: s.Max, Y: top}, {X: s.Min, Y: top}})
		if err != nil {
			return nil, err
		}
		box.Color, box.Width = color.Gray{Y: 232}, 0
		plt.Add(box)
	}
	plt.Add(lines...)
	return plt, nil
}

func drawGrid(panels []*panel, columns int, path string) error {
	plots := make([][]*plot.Plot, (len(panels)+columns-1)/columns)
	for i := range plots {
		plots[i] = make([]*plot.Plot, columns)
	}
	for i, p := range panels {
		var err error
		if plots[i/columns][i%columns], err = p.plot(); err != nil {
			return err
		}
	}
	image := vgimg.New(17*vg.Inch, 10.5*vg.Inch)
	pad := vg.Points(6)
	tiles := draw.Tiles{Rows: len(plots), Cols: columns, PadX: pad, PadY: pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for i := range panels {
		plots[i/columns][i%columns].Draw(tiles.At(draw.New(image), i%columns, i/columns))
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = vgimg.PngCanvas{Canvas: image}.WriteTo(file)
	return err
}
