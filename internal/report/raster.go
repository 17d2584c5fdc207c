package report

import (
	"image"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/elute-ms/elute/internal/export"
)

// This file measures text, and turns shapes into pixels.

// typeface is Liberation Sans, whose letters are as wide as Arial's. One goroutine may use it at a time.
type typeface struct {
	font  *opentype.Font
	faces map[float64]font.Face
}

func newTypeface() *typeface {
	parsed, _ := opentype.Parse(liberationsansregular.TTF) // it is embedded
	return &typeface{parsed, map[float64]font.Face{}}
}

func (t *typeface) face(size float64) font.Face {
	if t.faces[size] == nil {
		face, _ := opentype.NewFace(t.font, &opentype.FaceOptions{Size: size, DPI: 72}) // which never fails
		t.faces[size] = unkerned{face}
	}
	return t.faces[size]
}

// unkerned sets text as it is set in PDF. The kerning of package opentype is too strong for small letters.
type unkerned struct{ font.Face }

func (unkerned) Kern(_, _ rune) fixed.Int26_6 { return 0 }

func (t *typeface) width(text string, size float64) float64 {
	return float64(font.MeasureString(t.face(size), text)) / 64
}

func (t *typeface) shortened(text string, size, width float64) string {
	return shortened(export.OneLine(text), func(text string) bool { return t.width(text, size) <= width })
}

// shortened cuts the middle out of text until it fits, since names tend to differ at their ends.
func shortened(text string, fits func(string) bool) string {
	const longest = 400
	letters := []rune(text)
	for keep := min(len(letters), longest) / 2; keep > 0 && !fits(text); keep-- {
		text = string(letters[:keep-1]) + "…" + string(letters[len(letters)-keep:])
	}
	return text
}

// raster is a canvas with so many pixels for each of a drawing's.
type raster struct {
	pixels *image.RGBA
	pen    *gg.Context
	scale  float64
	*typeface
}

// newRaster is white. It has less than the scale that is asked for if its longer side would otherwise pass a limit.
func newRaster(d *Drawing, scale, longest float64) *raster {
	scale = min(scale, longest/max(d.Width, d.Height))
	pixels := image.NewRGBA(image.Rect(0, 0, int(math.Ceil(scale*d.Width)), int(math.Ceil(scale*d.Height))))
	r := &raster{pixels, gg.NewContextForRGBA(pixels), scale, newTypeface()}
	r.pen.SetColor(color.White)
	r.pen.Clear()
	r.pen.SetLineCapButt()
	return r
}

func (r *raster) ink(colour string, opacity float64) {
	red, green, blue := channelsOf(colour)
	r.pen.SetRGBA255(red, green, blue, int(255*opacity))
}

// paint does not clip, which no map needs.
func (r *raster) paint(shapes []Shape) {
	for i := range shapes {
		s := &shapes[i]
		x, y := r.scale*s.Points[0], r.scale*s.Points[1]
		if r.ink(s.Fill, s.opacity()); s.Text != "" {
			size := r.scale * s.Size
			r.pen.Push()
			r.pen.SetFontFace(r.face(size))
			r.pen.RotateAbout(-gg.Radians(s.Angle), x, y)
			r.pen.DrawString(s.Text, x-s.Before*r.width(s.Text, size), math.Round(y+middleHeight*size))
			r.pen.Pop()
			continue
		}
		if s.Radius > 0 {
			r.pen.DrawCircle(x, y, r.scale*s.Radius)
		}
		for k := 0; k < len(s.Points) && s.Radius == 0; k += 2 {
			r.pen.LineTo(r.scale*s.Points[k], r.scale*s.Points[k+1])
		}
		if s.Fill != "" {
			r.pen.FillPreserve()
		}
		if r.pen.SetDash(); s.Dash > 0 {
			r.pen.SetDash(r.scale*s.Dash, r.scale*s.Dash)
		}
		if r.ink(s.Stroke, s.opacity()); s.Stroke != "" {
			r.pen.SetLineWidth(r.scale * s.Width)
			r.pen.StrokePreserve()
		}
		r.pen.ClearPath()
	}
}

// writePNG writes the drawing with enough pixels for print.
func (d *Drawing) writePNG(w io.Writer) error {
	const scale, longest = 2, 6000 // the second, in pixels, bounds the memory
	r := newRaster(d, scale, longest)
	r.paint(d.Shapes)
	return r.pen.EncodePNG(w)
}
