package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/pathway"
)

// This file gives the discs of a map their sizes and colours. web/workbench/pathway/discs.ts has at and discShapes too.

// Disc is a metabolite's node.
type Disc struct {
	Key        string  `json:"key"`
	Metabolite int     `json:"metabolite"`
	X          float64 `json:"x"`
	Y          float64 `json:"y"`
	Looks      []Look  `json:"looks"` // by step
}

// Look is a disc at one step. It has a share for each sector or a fill, or else it is an empty ring: not measured.
type Look struct {
	Radius float64   `json:"radius"`
	Shares []float64 `json:"shares,omitzero"`
	Fill   string    `json:"fill,omitzero"`
}

// Sector is a part of every disc.
type Sector struct {
	Name     string `json:"name"` // nothing for one that is too thin to be seen
	Colour   string `json:"colour"`
	isotopes []int  // the chart's that it holds
}

const (
	// The smallest disc, and that of a pool of zero, as shares of the largest.
	smallest, zeroSize = 0.36, 0.16
	// A relative pool and a fold are shown up to this power of two, either way.
	mostLog2 = 3
	// mostDecades of absolute pools have sizes of their own.
	mostDecades = 4
	// visible is the least share that earns an isotopologue a colour.
	visible = 0.005

	plainFill, labelledFill = "#6aa6d6", "#d55e00"
)

// labelColours begin with those of the workbench's bars, after Tol's muted scheme.
func labelColours() []string {
	return []string{"#5544aa", "#ddcc77", "#117733", "#cc6677", "#88ccee", "#882255", "#44aa99", "#aa4499", "#999933", "#ee7733", "#0077bb", "#663311"}
}

// sizes turn the logarithm of a pool into a radius.
type sizes struct {
	room            float64
	low, high       float64
	fixed, relative bool
}

func newSizes(c *pathway.Chart, room float64) sizes {
	s := sizes{room: room, low: math.Inf(1), fixed: c.Settings.Size == "fixed", relative: c.Settings.RelativeTo != ""}
	for _, e := range c.Entries {
		for _, a := range e.Amounts {
			if a.Pool > 0 && (a.Shares != nil || !e.Traced) {
				s.low, s.high = min(s.low, a.Pool), max(s.high, a.Pool)
			}
		}
	}
	if s.relative {
		s.low, s.high = math.Exp2(-mostLog2), math.Exp2(mostLog2)
		return s
	}
	if s.high == 0 {
		s.fixed = true
		return s
	}
	// Whole decades make a legend of round numbers.
	top := math.Ceil(math.Log10(s.high))
	s.low, s.high = math.Pow(10, min(top-2, max(math.Floor(math.Log10(s.low)), top-mostDecades))), math.Pow(10, top)
	return s
}

func (s sizes) radius(value float64) float64 {
	share := min(max(math.Log(value/s.low)/math.Log(s.high/s.low), 0), 1)
	if s.fixed || math.IsNaN(value) {
		share = map[bool]float64{true: 0.75, false: 0.5}[s.fixed]
	}
	return math.Round(100*s.room*(smallest+share*(1-smallest))) / 100
}

// chooseSectors gives colours to the isotopologues that are seen most.
func (f *Figure) chooseSectors() {
	c, colours := f.chart, labelColours()
	if f.Sectors = []Sector{}; c.Colour != pathway.Isotopologues && c.Colour != pathway.Labelled {
		return
	}
	largest := make([]float64, len(c.Isotopes))
	for _, e := range c.Entries {
		for _, a := range e.Amounts {
			for k, share := range a.Shares {
				largest[k] = max(largest[k], share)
			}
		}
	}
	var all []int
	for k := 1; k < len(largest); k++ {
		all = append(all, k)
	}
	if c.Colour == pathway.Labelled {
		f.Sectors = []Sector{{"labelled", labelledFill, all}, {"unlabelled", f.ink.unlabelled, []int{0}}}
		return
	}
	named := slices.DeleteFunc(slices.Clone(all), func(k int) bool { return largest[k] < visible })
	slices.SortStableFunc(named, func(a, b int) int { return cmp.Compare(largest[b], largest[a]) })
	named = slices.Sorted(slices.Values(named[:min(len(named), len(colours))]))
	// Where it can, an isotopologue keeps its colour from one map to the next.
	own := len(named) == 0 || named[len(named)-1] <= len(colours)
	for i, k := range named {
		f.Sectors = append(f.Sectors, Sector{c.Isotopes[k], colours[map[bool]int{true: k - 1, false: i}[own]], []int{k}})
	}
	if rest := slices.DeleteFunc(all, func(k int) bool { return slices.Contains(named, k) }); len(rest) > 0 {
		seen := slices.ContainsFunc(rest, func(k int) bool { return largest[k] >= visible })
		f.Sectors = append(f.Sectors, Sector{map[bool]string{true: "others"}[seen], "#7f8791", rest})
	}
	f.Sectors = append(f.Sectors, Sector{c.Isotopes[0], f.ink.unlabelled, []int{0}})
}

func (f *Figure) looks(e *pathway.Entry, s sizes) (looks []Look) {
	for step := range f.Steps {
		a := pathway.Amount{Pool: math.NaN()}
		if e.Row != nil {
			a = e.Amounts[step]
		}
		l := Look{Radius: s.radius(map[bool]float64{true: a.Relative, false: a.Pool}[s.relative]), Fill: plainFill}
		switch {
		case math.IsNaN(a.Pool):
			l = Look{Radius: smallest * s.room}
		case a.Pool <= 0 || e.Traced && a.Shares == nil:
			l = Look{Radius: zeroSize * s.room, Fill: f.ink.strong}
		case f.chart.Colour == pathway.Fold:
			l.Fill = f.foldColour(a.Log2Fold)
		case len(f.Sectors) > 0 && !e.Traced:
			l.Fill = f.ink.paper
		case len(f.Sectors) > 0:
			l.Fill, l.Shares = "", make([]float64, len(f.Sectors))
			for i, sector := range f.Sectors {
				for _, k := range sector.isotopes {
					l.Shares[i] += math.Round(1e4*a.Shares[k]) / 1e4
				}
			}
		}
		looks = append(looks, l)
	}
	return looks
}

// foldColour runs from blue to vermilion.
func (f *Figure) foldColour(log2 float64) string {
	if math.IsNaN(log2) {
		return f.ink.paper
	}
	return blend(f.ink.even, map[bool]string{true: "#d55e00", false: "#0072b2"}[log2 > 0], min(math.Abs(log2)/mostLog2, 1))
}

func blend(from, to string, share float64) string {
	r, g, b := channelsOf(from)
	toR, toG, toB := channelsOf(to)
	mix := func(a, b int) int { return int(math.Round(float64(a) + share*float64(b-a))) }
	return fmt.Sprintf("#%02x%02x%02x", mix(r, toR), mix(g, toG), mix(b, toB))
}

// around returns the steps on either side of a position, and how far it is from the first.
func around(position float64, steps int) (before, after int, share float64) {
	before = min(int(position), steps-1)
	return before, min(before+1, steps-1), position - float64(before)
}

// at interpolates between two steps. Looks of different kinds change halfway.
func (d *Disc) at(position float64) Look {
	before, after, share := around(position, len(d.Looks))
	a, b, l := d.Looks[before], d.Looks[after], d.Looks[int(math.Round(position))]
	if l.Radius = a.Radius + share*(b.Radius-a.Radius); a.Fill != "" && b.Fill != "" {
		l.Fill = blend(a.Fill, b.Fill, share)
	}
	if a.Shares != nil && b.Shares != nil {
		l.Shares = make([]float64, len(a.Shares))
		for k := range l.Shares {
			l.Shares[k] = a.Shares[k] + share*(b.Shares[k]-a.Shares[k])
		}
	}
	return l
}

// discShapes draws the sectors clockwise from the top.
func (f *Figure) discShapes(x, y float64, l Look) (shapes []Shape) {
	const corners = 64 // of a whole circle
	centre, start := r2.Vec{X: x, Y: y}, 0.0
	for k, share := range l.Shares {
		points, n := []r2.Vec{centre}, math.Ceil(share*corners)
		for i := 0.0; i <= n && n > 0; i++ {
			angle := 2 * math.Pi * (start + share*i/n)
			points = append(points, r2.Vec{X: x + l.Radius*math.Sin(angle), Y: y - l.Radius*math.Cos(angle)})
		}
		// A whole disc as a sector would show its seam.
		if start += share; share > 0.9995 {
			shapes = append(shapes, Shape{Points: flat(centre), Radius: l.Radius, Fill: f.Sectors[k].Colour})
		} else if n > 0 {
			shapes = append(shapes, Shape{Points: flat(points...), Fill: f.Sectors[k].Colour})
		}
	}
	rim := Shape{Points: flat(centre), Radius: l.Radius, Fill: l.Fill, Stroke: f.Rim, Width: 1}
	if l.Fill == "" && l.Shares == nil {
		rim.Dash = math.Round(10*math.Pi*l.Radius/12) / 10
	}
	return append(shapes, rim)
}
