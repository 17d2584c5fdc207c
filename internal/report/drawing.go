// Package report draws results: the page of quality control (qc.go), a PDF of features (pdf*.go), the plots
// of a comparison (stats*.go) and of SFA-MS (sfams.go), pathway maps (pathway*.go), and any plot of the workbench (drawing.go).
package report

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"codeberg.org/go-pdf/fpdf"
)

// Drawing is a picture as plain shapes, which web/shared/shapes.ts puts on the screen and this puts into files.
// Lengths are CSS pixels, and y runs down.
type Drawing struct {
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
	// Frame is the left, top, width and height of the part that clipped shapes show in.
	Frame  [4]float64 `json:"frame"`
	Shapes []Shape    `json:"shapes"`
}

// Shape is a line through Points, a polygon if it has a Fill, a disc if it has a Radius, or a Text.
type Shape struct {
	Points  []float64 `json:"points"`          // x and y by turns
	Stroke  string    `json:"stroke,omitzero"` // #rrggbb, or nothing
	Fill    string    `json:"fill,omitzero"`
	Width   float64   `json:"width,omitzero"`
	Dash    float64   `json:"dash,omitzero"`
	Opacity float64   `json:"opacity,omitzero"` // 0 is opaque
	Radius  float64   `json:"radius,omitzero"`
	Clipped bool      `json:"clipped,omitzero"`

	Text string  `json:"text,omitzero"`
	Size float64 `json:"size,omitzero"`
	// Before is the share of the text that lies before its point, which is at its middle height.
	Before float64 `json:"before,omitzero"`
	Angle  float64 `json:"angle,omitzero"` // in degrees, against the clock
}

var hexColour = regexp.MustCompile(`^(#[0-9a-fA-F]{6})?$`)

// IsColour reports whether text is #rrggbb, or nothing.
func IsColour(text string) bool { return hexColour.MatchString(text) }

// Check says what is wrong with a drawing that came from outside.
func (d *Drawing) Check() error {
	const largest = 14_000 // of a page in PDF
	if !(d.Width > 0 && d.Height > 0 && max(d.Width, d.Height) < largest) || slices.ContainsFunc(d.Shapes, func(s Shape) bool {
		return len(s.Points) < 2 || len(s.Points)%2 != 0 || !IsColour(s.Stroke) || !IsColour(s.Fill) || s.Opacity < 0 || s.Opacity > 1
	}) {
		return errors.New("the picture is not one that can be drawn")
	}
	return nil
}

// middleHeight is how far the baseline of text lies below its middle, as a share of its size.
const middleHeight = 0.35

func (s *Shape) opacity() float64 {
	if s.Opacity == 0 {
		return 1
	}
	return s.Opacity
}

// WriteSVG writes the drawing with its text as text.
func (d *Drawing) WriteSVG(out io.Writer) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" font-family="Arial, Helvetica, sans-serif" stroke-linejoin="round">`+"\n", d.Width, d.Height)
	fmt.Fprintf(w, `<clipPath id="frame"><rect x="%.2f" y="%.2f" width="%.2f" height="%.2f"/></clipPath>`+"\n", d.Frame[0], d.Frame[1], d.Frame[2], d.Frame[3])
	fmt.Fprintf(w, `<rect width="%g" height="%g" fill="#ffffff"/>`+"\n", d.Width, d.Height)
	for i := range d.Shapes {
		d.Shapes[i].writeSVG(w)
	}
	_, _ = w.WriteString("</svg>\n")
	return w.Flush()
}

func (s *Shape) writeSVG(w *bufio.Writer) {
	style := fmt.Sprintf(`fill="%s" opacity="%.3g"`, orNoPaint(s.Fill), s.opacity())
	if s.Stroke != "" {
		style += fmt.Sprintf(` stroke="%s" stroke-width="%g"`, s.Stroke, s.Width)
	}
	if s.Dash > 0 {
		style += fmt.Sprintf(` stroke-dasharray="%g"`, s.Dash)
	}
	if s.Clipped {
		style += ` clip-path="url(#frame)"`
	}
	switch x, y := s.Points[0], s.Points[1]; {
	case s.Text != "":
		anchor := map[float64]string{0.5: "middle", 1: "end"}[s.Before]
		if anchor == "" {
			anchor = "start"
		}
		fmt.Fprintf(w, `<text x="%.2f" y="%.2f" font-size="%g" text-anchor="%s" transform="rotate(%g %.2f %.2f)" %s>`, x, y+middleHeight*s.Size, s.Size, anchor, -s.Angle, x, y, style)
		_ = xml.EscapeText(w, []byte(s.Text))
		_, _ = w.WriteString("</text>\n")
	case s.Radius > 0:
		fmt.Fprintf(w, `<circle cx="%.2f" cy="%.2f" r="%.2f" %s/>`+"\n", x, y, s.Radius, style)
	default:
		fmt.Fprintf(w, `<%s %s points="`, map[bool]string{true: "polygon", false: "polyline"}[s.Fill != ""], style)
		for _, v := range s.Points {
			_, _ = w.Write(append(strconv.AppendFloat(w.AvailableBuffer(), v, 'f', 2, 64), ' '))
		}
		_, _ = w.WriteString("\"/>\n")
	}
}

func orNoPaint(colour string) string {
	if colour == "" {
		return "none"
	}
	return colour
}

// WritePDF writes the drawing as one page of its own size, with a point for each pixel.
func (d *Drawing) WritePDF(w io.Writer) error {
	c := newPDFCanvas()
	c.doc.SetAutoPageBreak(false, 0)
	c.doc.AddPageFormat("P", fpdf.SizeType{Wd: d.Width, Ht: d.Height})
	for i := range d.Shapes {
		s := &d.Shapes[i]
		// Set outside the clip, whose end would take them back unknown to fpdf.
		c.doc.SetAlpha(s.opacity(), "Normal")
		c.doc.SetDrawColor(channelsOf(s.Stroke))
		c.doc.SetFillColor(channelsOf(s.Fill))
		c.doc.SetTextColor(channelsOf(s.Fill))
		c.doc.SetLineWidth(s.Width)
		if c.doc.SetDashPattern(nil, 0); s.Dash > 0 {
			c.doc.SetDashPattern([]float64{s.Dash, s.Dash}, 0)
		}
		if s.Text != "" {
			c.doc.SetFontSize(s.Size)
		}
		if s.Clipped {
			c.doc.ClipRect(d.Frame[0], d.Frame[1], d.Frame[2], d.Frame[3], false)
		}
		if s.drawPDF(c, d.Width+d.Height); s.Clipped {
			c.doc.ClipEnd()
		}
	}
	return c.doc.Output(w)
}

func (s *Shape) drawPDF(c *pdfCanvas, room float64) {
	style := map[bool]string{true: "F"}[s.Fill != ""] + map[bool]string{true: "D"}[s.Stroke != ""]
	switch x, y := s.Points[0], s.Points[1]; {
	case s.Text != "":
		c.doc.TransformBegin()
		c.doc.TransformRotate(s.Angle, x, y)
		c.place(x, y+middleHeight*s.Size, s.Size, room, s.Before, s.Text)
		c.doc.TransformEnd()
	case s.Radius > 0:
		c.doc.Circle(x, y, s.Radius, style)
	default:
		c.doc.MoveTo(x, y)
		for i := 2; i < len(s.Points); i += 2 {
			c.doc.LineTo(s.Points[i], s.Points[i+1])
		}
		if s.Fill != "" {
			c.doc.ClosePath()
		}
		c.doc.DrawPath(style)
	}
}

func channelsOf(colour string) (r, g, b int) {
	_, _ = fmt.Sscanf(colour, "#%02x%02x%02x", &r, &g, &b) // no colour is never painted with
	return r, g, b
}
