package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/pathway"
)

// Caveat stands wherever a rate does.
const Caveat = "This is labelling kinetics, not a flux model."

// Curve is a metabolite's labelled share over the steps.
type Curve struct {
	Drawing
	// Across holds the place of each step.
	Across []float64 `json:"across"`
}

// axisOf returns where a time lies, from 0 to 1, and whether that squeezes the late ones. Without times, the steps count as such.
func axisOf(c *pathway.Chart) (at func(time float64) float64, squeezed bool) {
	// Times that span more than this factor would leave the early ones in a heap.
	const spread = 20
	first, last := min(0, c.Steps[0].Time), c.Steps[len(c.Steps)-1].Time
	if !c.Timed || last <= first {
		return func(step float64) float64 { return (step + 0.5) / float64(len(c.Steps)) }, false
	}
	unit := c.Steps[slices.IndexFunc(c.Steps, func(s pathway.Step) bool { return s.Time > first })].Time - first
	if last-first > spread*unit {
		return func(time float64) float64 { return math.Log1p((time-first)/unit) / math.Log1p((last-first)/unit) }, true
	}
	return func(time float64) float64 { return (time - first) / (last - first) }, false
}

func (f *Figure) curveOf(metabolite int) *Curve {
	const left, right, tall = 44.0, sideWidth - 12.0, 130.0
	chart, e, c := f.chart, &f.chart.Entries[metabolite], f.newColumn()
	if e.Course == nil {
		return nil
	}
	c.heading("Labelling of " + chart.Metabolites[metabolite].Name)
	top, curve := c.Height+8, new(Curve)
	axis, squeezed := axisOf(chart)
	at := func(time, share float64) r2.Vec {
		return r2.Vec{X: left + axis(time)*(right-left), Y: top + (1-share)*tall}
	}
	for share := 0.0; share <= 1; share += 0.25 {
		y := at(0, share).Y
		c.put(Shape{Points: []float64{left - 4, y, right + 4, y}, Stroke: map[bool]string{true: f.ink.faint, false: f.ink.grid}[share == 0], Width: 1})
		c.text(fmt.Sprint(100*share), left-8, y, 1)
	}
	c.put(Shape{Points: []float64{6, top + tall/2}, Text: "labelled (%)", Size: 11, Before: 0.5, Angle: 90, Fill: f.ink.muted})
	free, title := 0.0, "steps, in order"
	for k, step := range chart.Steps {
		time, name := float64(k), fmt.Sprint(k+1)
		if chart.Timed {
			name, title = pathway.Minutes(step.Time), map[bool]string{true: "time (min, on a compressed scale)", false: "time (min)"}[squeezed]
		}
		if chart.Timed && chart.Steps[len(chart.Steps)-1].Time > min(0, chart.Steps[0].Time) {
			time = step.Time
		}
		x, half := at(time, 0).X, f.ruler.width(name, 11)/2
		if curve.Across = append(curve.Across, x); x-half >= free {
			c.put(Shape{Points: []float64{x, top + tall, x, top + tall + 4}, Stroke: f.ink.faint, Width: 1})
			c.text(name, x, top+tall+13, 0.5)
			free = x + half + 5
		}
	}
	c.text(title, (left+right)/2, top+tall+29, 0.5)
	if k := e.Kinetics; k != nil && k.Rate > 0 {
		const pieces = 80
		var line []r2.Vec
		for i := range pieces + 1 { // closer at the start, where it bends
			time := chart.Steps[len(chart.Steps)-1].Time * math.Pow(float64(i)/pieces, 4)
			line = append(line, at(time, min(max(k.At(time), 0), 1)))
		}
		c.put(Shape{Points: flat(line...), Stroke: labelledFill, Width: 1.8})
	}
	for _, o := range e.Course {
		c.put(Shape{Points: flat(r2.Vec{X: curve.Across[o.Step], Y: at(0, o.Share).Y}), Radius: 2.8, Fill: f.ink.strong, Opacity: 0.75})
	}
	c.Height = top + tall + 42
	c.describeFit(e.Kinetics)
	if e.Doubts != nil {
		c.paragraph("* In doubt: "+e.Doubts[0]+".", 11, f.ink.strong)
	}
	curve.Drawing, curve.Frame = c.Drawing, [4]float64{left, top, right - left, tall}
	return curve
}

func (c *column) describeFit(k *pathway.Kinetics) {
	switch {
	case k == nil:
		c.paragraph("A rate needs a time course: a column of times in the sample sheet.", 11, c.ink.muted)
		return
	case k.Rate == 0:
		c.paragraph("No rate is given, as "+k.Note+".", 11, c.ink.strong)
	default:
		n := pathway.Digits
		c.paragraph(fmt.Sprintf("Half-time %s min (%s to %s)", n(pathway.HalfTime(k.Rate)), n(pathway.HalfTime(k.High)), n(pathway.HalfTime(k.Low))), 12, c.ink.strong)
		c.paragraph(fmt.Sprintf("Rate %s per min (%s to %s)", n(k.Rate), n(k.Low), n(k.High)), 12, c.ink.strong)
		fit := fmt.Sprintf("First-order fit, plateau %.0f %%; 95 %% intervals.", 100*k.End)
		if k.Note != "" {
			fit += " But " + k.Note + "."
		}
		c.paragraph(fit, 11, c.ink.muted)
	}
	c.paragraph(Caveat, 11, c.ink.muted)
}

// cursor marks a position among the steps.
func (c *Curve) cursor(position float64, colour string) Shape {
	before, after, share := around(position, len(c.Across))
	x := c.Across[before] + share*(c.Across[after]-c.Across[before])
	return Shape{Points: []float64{x, c.Frame[1], x, c.Frame[1] + c.Frame[3]}, Stroke: colour, Width: 1, Dash: 3}
}
