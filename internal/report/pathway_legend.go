package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/pathway"
	"github.com/elute-ms/elute/internal/result"
)

// column is a drawing beside a map, which grows downward.
type column struct {
	Drawing
	*Figure
}

func (f *Figure) newColumn() *column { return &column{Drawing{Width: sideWidth, Shapes: []Shape{}}, f} }

func (c *column) put(shapes ...Shape) { c.Drawing.Shapes = append(c.Drawing.Shapes, shapes...) }

func (c *column) text(text string, x, y, before float64) {
	c.put(Shape{Points: []float64{x, y}, Text: text, Size: 11, Before: before, Fill: c.ink.muted})
}

// paragraph breaks its text into lines.
func (c *column) paragraph(text string, size float64, colour string) {
	for words := strings.Fields(text); len(words) > 0; {
		n := 1
		for n < len(words) && c.ruler.width(strings.Join(words[:n+1], " "), size) <= sideWidth {
			n++
		}
		c.put(Shape{Points: []float64{0, c.Height + 0.65*size}, Text: c.ruler.shortened(strings.Join(words[:n], " "), size, sideWidth), Size: size, Fill: colour})
		c.Height, words = c.Height+1.3*size, words[n:]
	}
}

func (c *column) heading(text string) {
	c.Height += 8
	c.paragraph(text, 12, c.ink.strong)
	c.Height += 3
}

func rectangle(x, y, width, height float64, fill string) Shape {
	return Shape{Points: []float64{x, y, x + width, y, x + width, y + height, x, y + height}, Fill: fill}
}

// drawLegend draws its discs at a share of their size, so that they are the map's when it is enlarged.
func (f *Figure) drawLegend(share float64) Drawing {
	c, s := f.newColumn(), f.sizes
	s.room *= share
	switch {
	case f.chart.Colour == pathway.Fold:
		c.foldKey()
	case len(f.Sectors) > 0:
		c.sectorKey()
	}
	if !s.fixed {
		c.sizeKey(s)
	}
	c.Height += 8
	c.otherKeys(s)
	return c.Drawing
}

func (c *column) sectorKey() {
	const row = 17
	c.heading("Isotopologue fractions, corrected")
	// The unlabelled closes a disc, but opens its legend.
	sectors, widest := append(slices.Clone(c.Sectors[len(c.Sectors)-1:]), c.Sectors[:len(c.Sectors)-1]...), 0.0
	sectors = slices.DeleteFunc(sectors, func(s Sector) bool { return s.Name == "" })
	for _, s := range sectors {
		widest = max(widest, c.ruler.width(s.Name, 11))
	}
	across := max(1, int(sideWidth/(widest+30)))
	for i, s := range sectors {
		x, y := float64(i%across)*sideWidth/float64(across), c.Height+float64(i/across)*row
		c.put(rectangle(x, y+2, 12, 12, s.Colour))
		c.text(c.ruler.shortened(s.Name, 11, sideWidth-17), x+17, y+8, 0)
	}
	c.Height += float64((len(sectors)+across-1)/across) * row
}

func (c *column) foldKey() {
	const bands, left, width = 48, 14.0, 216.0
	c.heading(fmt.Sprintf("Fold change, %s over %s", c.chart.Sets[1], c.chart.Sets[0]))
	for i := range bands {
		from := width * float64(i) / bands // each reaches under the next, which leaves no seam
		c.put(rectangle(left+from, c.Height, min(2*width/bands, width-from), 12, c.foldColour(mostLog2*((2*float64(i)+1)/bands-1))))
	}
	for power := -mostLog2; power <= mostLog2; power++ {
		c.text(foldName(power), left+width*float64(power+mostLog2)/(2*mostLog2), c.Height+22, 0.5)
	}
	c.Height += 30
}

func foldName(power int) string {
	name := map[int]string{-mostLog2: "≤", mostLog2: "≥"}[power] + map[bool]string{true: "1/"}[power < 0]
	return fmt.Sprint(name, 1<<max(power, -power))
}

func (c *column) sizeKey(s sizes) {
	var values []float64
	var names []string
	if s.relative {
		c.heading("Pool, relative to " + c.chart.Settings.RelativeTo)
		for _, power := range []int{-mostLog2, -1, 0, 1, mostLog2} {
			values, names = append(values, math.Exp2(float64(power))), append(names, foldName(power))
		}
	} else {
		c.heading("Pool (signal, not concentration)")
		for v := s.low; v < 2*s.high; v *= 10 {
			values, names = append(values, v), append(names, shortExponent(fmt.Sprintf("%.0e", v)))
		}
		names[0] = "≤" + names[0]
	}
	for i, v := range values {
		x := 16 + 54*float64(i)
		c.put(Shape{Points: []float64{x, c.Height + s.room}, Radius: s.radius(v), Stroke: c.Rim, Width: 1})
		c.text(names[i], x, c.Height+2*s.room+10, 0.5)
	}
	c.Height += 2*s.room + 18
}

// otherKeys explains the signs that the map has.
func (c *column) otherKeys(s sizes) {
	const row, x = 22, 13
	line := func(meaning string, sign ...Shape) {
		c.put(sign...)
		c.text(meaning, 2*x+6, c.Height+row/2, 0)
		c.Height += row
	}
	for _, key := range []struct {
		meaning string
		look    Look
	}{
		{"not measured", Look{Radius: smallest * s.room}},
		{"measured, with no peak", Look{Radius: zeroSize * s.room, Fill: c.ink.strong}},
		{map[bool]string{true: "measured in one set only", false: "its labelling is not known"}[c.chart.Colour == pathway.Fold], Look{Radius: smallest * s.room, Fill: c.ink.paper}},
	} {
		if slices.ContainsFunc(c.Discs, func(d Disc) bool {
			return slices.ContainsFunc(d.Looks, func(l Look) bool { return l.Shares == nil && l.Fill == key.look.Fill })
		}) {
			line(key.meaning, c.discShapes(x, c.Height+row/2, key.look)...)
		}
	}
	if slices.ContainsFunc(c.chart.Reactions, func(r result.Reaction) bool { return r.Lumped }) {
		line("several steps", Shape{Points: []float64{1, c.Height + row/2, 2 * x, c.Height + row/2}, Stroke: c.ink.arrow, Width: 1.6, Dash: 4})
	}
	if slices.ContainsFunc(c.chart.Entries, func(e pathway.Entry) bool { return e.Doubts != nil }) {
		line("in doubt: ambiguous, faint or flagged", Shape{Points: []float64{x, c.Height + row/2 + 3}, Text: "*", Size: 16, Before: 0.5, Fill: c.ink.strong})
	}
}
