package report

import (
	"fmt"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"

	"github.com/elute-ms/elute/internal/export"
	"github.com/elute-ms/elute/internal/ms"
)

// Places across a page of A4 on its side, in points: the plots, and their keys.
const (
	pdfLeft, pdfRight      = 72.0, 700.0
	pdfKeyLeft, pdfKeyWide = 712.0, 108.0
	pdfWide                = pdfKeyLeft + pdfKeyWide - pdfLeft
)

type pdfInk struct{ r, g, b int }

func (c pdfInk) paler() pdfInk { return pdfInk{(c.r + 255) / 2, (c.g + 255) / 2, (c.b + 255) / 2} }

func pdfColour(n int) pdfInk {
	c := nthColour(n)
	return pdfInk{int(c.R), int(c.G), int(c.B)}
}

type pdfKey struct {
	name string
	ink  pdfInk
}

// pdfFrame is a plot's place down the page, and the ranges that it shows.
type pdfFrame struct {
	top, bottom float64
	x, y        ms.Range
}

func (f pdfFrame) across(x float64) float64 {
	return pdfLeft + (x-f.x.Min)/f.x.Width()*(pdfRight-pdfLeft)
}

func (f pdfFrame) up(y float64) float64 { return f.bottom - (y-f.y.Min)/f.y.Width()*(f.bottom-f.top) }

// pdfCanvas draws with fpdf itself, as gonum's canvas over it has only the letters of Windows-1252, and compounds have Greek ones.
type pdfCanvas struct{ doc *fpdf.Fpdf }

func newPDFCanvas() *pdfCanvas {
	doc := fpdf.New("L", "pt", "A4", "")
	// The same study gives the same bytes.
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddUTF8FontFromBytes("sans", "", liberationsansregular.TTF)
	doc.SetFont("sans", "", 8)
	doc.SetLineJoinStyle("round")
	return &pdfCanvas{doc}
}

// fit shortens text to a width.
func (c *pdfCanvas) fit(text string, width float64) string {
	letters := []rune(export.OneLine(text))
	for i, letter := range letters {
		if letter >= 0xFFFD { // beyond what fpdf can set
			letters[i] = '?'
		}
	}
	return shortened(string(letters), func(text string) bool { return c.doc.GetStringWidth(text) <= width })
}

// place writes text so that a share of it lies before x.
func (c *pdfCanvas) place(x, y, size, width, share float64, text string) {
	c.doc.SetFontSize(size)
	if text = c.fit(text, width); text != "" {
		c.doc.Text(x-share*c.doc.GetStringWidth(text), y, text)
	}
}

func (c *pdfCanvas) write(x, y, size, width float64, text string) {
	c.place(x, y, size, width, 0, text)
}

func (c *pdfCanvas) centre(x, y, size float64, text string) { c.place(x, y, size, pdfWide, 0.5, text) }

// slant writes text that rises to end at a point.
func (c *pdfCanvas) slant(x, y, size, width float64, text string) {
	c.doc.SetFontSize(size) // outside the transformation, whose end would take it back
	c.doc.TransformBegin()
	c.doc.TransformRotate(45, x, y)
	c.place(x, y+size/3, size, width, 1, text)
	c.doc.TransformEnd()
}

func (c *pdfCanvas) notice(f pdfFrame, text string) {
	c.centre((pdfLeft+pdfRight)/2, (f.top+f.bottom)/2, 11, text)
}

func (c *pdfCanvas) box(left, top, right, bottom float64, ink pdfInk) {
	c.doc.SetFillColor(ink.r, ink.g, ink.b)
	c.doc.Rect(left, top, right-left, bottom-top, "F")
}

func (c *pdfCanvas) pen(ink pdfInk, width float64) {
	c.doc.SetDrawColor(ink.r, ink.g, ink.b)
	c.doc.SetLineWidth(width)
}

func (c *pdfCanvas) curve(f pdfFrame, x, y []float64, ink pdfInk, width float64) {
	if len(x) < 2 {
		return
	}
	c.pen(ink, width)
	c.doc.MoveTo(f.across(x[0]), f.up(y[0]))
	for i := 1; i < len(x); i++ {
		// Inside a stretch of zeros a point adds only bytes.
		if y[i] != 0 || y[i-1] != 0 || i == len(x)-1 || y[i+1] != 0 {
			c.doc.LineTo(f.across(x[i]), f.up(min(y[i], 50*f.y.Max)))
		}
	}
	c.doc.DrawPath("D")
}

// axes draws a plot's title, its two axes and the marks of the upright one.
func (c *pdfCanvas) axes(f pdfFrame, title string) {
	c.write(pdfLeft, f.top-7, 9, pdfWide, title)
	c.pen(pdfInk{90, 90, 90}, 0.5)
	c.doc.Line(pdfLeft, f.top, pdfLeft, f.bottom)
	c.doc.Line(pdfLeft, f.bottom, pdfRight, f.bottom)
	for _, y := range roundTicks(f.y, 5) {
		c.doc.Line(pdfLeft-3, f.up(y), pdfLeft, f.up(y))
		c.place(pdfLeft-5, f.up(y)+3, 8, pdfLeft, 1, shortExponent(fmt.Sprintf("%.4g", y)))
	}
}

func (c *pdfCanvas) timeAxis(f pdfFrame) {
	for _, x := range roundTicks(f.x, 10) {
		c.doc.Line(f.across(x), f.bottom, f.across(x), f.bottom+3)
		c.centre(f.across(x), f.bottom+12, 8, fmt.Sprintf("%.6g", x))
	}
	c.centre((pdfLeft+pdfRight)/2, f.bottom+23, 8, "aligned time (min)")
}

func (c *pdfCanvas) legend(f pdfFrame, key []pdfKey) {
	const step = 11
	for i, k := range key {
		y := f.top + step*float64(i)
		if y > f.bottom && i < len(key)-1 {
			c.write(pdfKeyLeft, y+7, 8, pdfKeyWide, fmt.Sprintf("and %d more", len(key)-i))
			return
		}
		c.box(pdfKeyLeft, y, pdfKeyLeft+8, y+8, k.ink)
		c.write(pdfKeyLeft+12, y+7, 8, pdfKeyWide-12, k.name)
	}
}
