package report

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/pathway"
)

// MapFormats lists the extensions of the files that a figure is written as.
func MapFormats() []string { return []string{"svg", "pdf", "png", "gif", "csv"} }

// Write writes a page in one of MapFormats: as it is at a position among its steps, its animation, or its rates.
func (p *Page) Write(ctx context.Context, w *bufio.Writer, format string, position float64) error {
	switch format {
	case "svg":
		return p.At(position).WriteSVG(w)
	case "pdf":
		return p.At(position).WritePDF(w)
	case "png":
		return p.At(position).writePNG(w)
	case "gif":
		return p.writeGIF(ctx, w)
	case "csv":
		if err := p.figure.chart.CheckRates(); err != nil {
			return err
		}
		writeRates(table.NewWriter(w), p.figure.chart)
		return nil
	}
	return fmt.Errorf("a map cannot be saved as %q; there are %s", format, strings.Join(MapFormats(), ", "))
}

func writeRates(w *table.Writer, c *pathway.Chart) {
	w.Text("metabolite", "metabolite_id", "compound", "id", "rate", "rate_low", "rate_high", "half_time", "half_time_low", "half_time_high", "plateau", "note").End()
	for i, e := range c.Entries {
		compound, id, notes, k := "", "", append([]string{e.Why}, e.Doubts...), cmp.Or(e.Kinetics, new(pathway.Kinetics))
		if e.Row != nil {
			compound, id = e.Row.Compound, fmt.Sprint(e.Row.ID)
		}
		numbers := []float64{k.Rate, k.Low, k.High, pathway.HalfTime(k.Rate), pathway.HalfTime(k.High), pathway.HalfTime(k.Low), k.End}
		if k.Rate == 0 {
			numbers = slices.Repeat([]float64{math.NaN()}, len(numbers))
		}
		notes = slices.DeleteFunc(append(notes, c.WhyNoRate(&e)), func(note string) bool { return note == "" })
		w.Text(c.Metabolites[i].Name, c.Metabolites[i].ID, compound, id).Number(numbers...).Text(strings.Join(notes, "; ")).End()
	}
}

const (
	// The encoder holds all frames at once, at a byte for each pixel.
	mostFrames, longestSide = 150, 1800
	framesPerStep           = 16
	// These are hundredths of a second: the way from one step to the next, and the rests at a step and at the ends.
	stepTime, stepRest, endRest = 96, 30, 150
)

// writeGIF gives each frame only the pixels that change.
func (p *Page) writeGIF(ctx context.Context, w *bufio.Writer) error {
	r, ways := newRaster(&p.Drawing, 1.5, longestSide), len(p.figure.Steps)-1
	r.paint(p.Shapes)
	still := slices.Clone(r.pixels.Pix)
	draw := func(position float64) {
		copy(r.pixels.Pix, still)
		r.paint(p.moving(position))
	}
	counts := map[[3]uint8]int{}
	for _, share := range []float64{0, 0.3, 0.65, 1} {
		draw(share * float64(ways))
		countColours(counts, r.pixels)
	}
	colours, perStep := newPalette(counts), min(framesPerStep, max(1, mostFrames/max(ways, 1)))
	film, frames := gif.GIF{}, min(ways*perStep, mostFrames)
	var before []uint8
	for i := 0; i <= frames && ctx.Err() == nil; i++ {
		position, delay := float64(i)/float64(perStep), max(stepTime/perStep, 6)
		if frames < ways { // some steps are passed over, but none is made up
			position = math.Round(float64(i * ways / frames))
		}
		if i == 0 || i == frames {
			delay = endRest
		} else if i%perStep == 0 && perStep > 1 {
			delay = stepRest
		}
		draw(position)
		film.Image, film.Delay, film.Disposal = append(film.Image, colours.changes(r.pixels, before)), append(film.Delay, delay), append(film.Disposal, gif.DisposalNone)
		before = append(before[:0], r.pixels.Pix...)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	film.Config = image.Config{ColorModel: colours.Palette, Width: r.pixels.Rect.Dx(), Height: r.pixels.Rect.Dy()}
	return gif.EncodeAll(w, &film)
}

func countColours(counts map[[3]uint8]int, pixels *image.RGBA) {
	const white = 255
	for pixel := range slices.Chunk(pixels.Pix, 4) {
		if c := [3]uint8(pixel); c != [3]uint8{white, white, white} {
			counts[c]++
		}
	}
}

// palette has the transparent colour first.
type palette struct {
	color.Palette
	nearest map[[3]uint8]uint8
}

// newPalette takes the commonest colours that differ enough from those before.
func newPalette(counts map[[3]uint8]int) *palette {
	const size, apart = 256, 7
	p, taken := &palette{color.Palette{color.RGBA{}, color.RGBA{255, 255, 255, 255}}, map[[3]uint8]uint8{}}, map[[3]uint8]bool{}
	for _, c := range slices.SortedFunc(maps.Keys(counts), func(a, b [3]uint8) int { return cmp.Or(counts[b]-counts[a], slices.Compare(a[:], b[:])) }) {
		if cell := [3]uint8{c[0] / apart, c[1] / apart, c[2] / apart}; !taken[cell] && len(p.Palette) < size {
			taken[cell], p.Palette = true, append(p.Palette, color.RGBA{c[0], c[1], c[2], 255})
		}
	}
	return p
}

// changes returns a frame that is transparent where it is as before.
func (p *palette) changes(pixels *image.RGBA, before []uint8) *image.Paletted {
	frame := image.NewPaletted(pixels.Rect, p.Palette)
	for i := range frame.Pix {
		c := [3]uint8(pixels.Pix[4*i:])
		if before != nil && c == [3]uint8(before[4*i:]) {
			continue
		}
		if p.nearest[c] == 0 {
			p.nearest[c] = uint8(1 + p.Palette[1:].Index(color.RGBA{c[0], c[1], c[2], 255}))
		}
		frame.Pix[i] = p.nearest[c]
	}
	return frame
}
