package report

import (
	"bufio"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/export"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// Formats returns every format of export, with those that are drawn.
func Formats() export.Registry {
	return append(export.Formats(), export.Format{Name: "pdf", Extension: ".pdf", Write: writePDF, OneQuantity: true, About: "a page for each feature: its traces, isotopes and bars by sample"})
}

// mostPDFTraces limits a document, which waits in memory until it is complete.
const mostPDFTraces = 200_000

// pdfReport draws a page for each feature.
type pdfReport struct {
	*export.Source
	*pdfCanvas
	isotopologues map[int][]*result.Feature
	order         []int    // the columns, class by class
	inks          []pdfInk // by column
	names         []string // by column, and short
	key           []pdfKey
	traces        *export.OptionalTraces
}

func writePDF(w *bufio.Writer, s *export.Source) error {
	if len(s.Features)*len(s.Columns) > mostPDFTraces {
		return fmt.Errorf("%d features are too many for a PDF of %d samples; choose up to %d, with --features or --ids", len(s.Features), len(s.Columns), mostPDFTraces/len(s.Columns))
	}
	r := &pdfReport{Source: s, pdfCanvas: newPDFCanvas(), isotopologues: s.Isotopologues(), traces: s.OptionalTraces()}
	r.arrange()
	for i := range s.Features {
		if err := r.page(&s.Features[i]); err != nil {
			return err
		}
	}
	r.traces.Warn("no traces are drawn")
	return r.doc.Output(w)
}

// arrange gives each class its colour, or each sample if they are few and of one class.
func (r *pdfReport) arrange() {
	var names []string
	for i := range r.Columns {
		names, r.names = append(names, export.Class(&r.Columns[i])), append(r.names, r.Columns[i].Name)
	}
	r.names = shortNames(r.names)
	if len(slices.Compact(slices.Clone(names))) == 1 && len(names) <= paletteSize {
		names = r.names
	}
	places := make([]int, len(names))
	for i, name := range names {
		if places[i] = slices.IndexFunc(r.key, func(k pdfKey) bool { return k.name == name }); places[i] < 0 {
			places[i], r.key = len(r.key), append(r.key, pdfKey{name, pdfColour(len(r.key))})
		}
		r.order, r.inks = append(r.order, i), append(r.inks, pdfColour(places[i]))
	}
	slices.SortStableFunc(r.order, func(a, b int) int { return places[a] - places[b] })
}

func (r *pdfReport) page(f *result.Feature) error {
	peaks, err := r.Peaks(f.ID)
	if err != nil {
		return err
	}
	values, err := r.Values(f.ID)
	if err != nil {
		return err
	}
	r.doc.AddPage()
	r.heading(f)
	if err := r.drawTraces(pdfFrame{top: 88, bottom: 262}, f, peaks); err != nil {
		return err
	}
	bars := pdfFrame{top: 312, bottom: 516}
	if rows := r.isotopologues[f.ID]; rows != nil {
		if err := r.drawIsotopes(pdfFrame{top: 312, bottom: 392}, rows); err != nil {
			return err
		}
		bars.top = 420
	}
	r.drawBars(bars, values, peaks)
	return r.doc.Error()
}

func (r *pdfReport) heading(f *result.Feature) {
	var facts []string
	add := func(applies bool, format string, values ...any) {
		if applies {
			facts = append(facts, fmt.Sprintf(format, values...))
		}
	}
	add(f.MZ > 0, "m/z %.4f", f.MZ)
	add(f.Transition.Q3 > 0, "product %.4f", f.Transition.Q3)
	add(!math.IsNaN(f.RT), "%.2f min", f.RT)
	add(f.Polarity != ms.UnknownPolarity, "%s", f.Polarity.Word())
	add(f.Quality > 0, "quality %.2f", f.Quality)
	for _, fact := range []string{f.Formula, f.Adduct, f.Status} {
		add(fact != "", "%s", fact)
	}
	add(f.Mark != result.Unmarked, "marked %s", f.Mark)
	title := fmt.Sprintf("Feature %d   %s", f.ID, export.Title(f))
	r.doc.SetFontSize(14)
	r.doc.Bookmark(r.fit(title, pdfWide), 0, 0)
	r.write(pdfLeft, 34, 14, pdfWide, title)
	r.write(pdfLeft, 49, 9, pdfWide, strings.Join(facts, "  ·  "))
	r.write(pdfLeft, 62, 9, pdfWide, f.Note)
}

func (r *pdfReport) drawTraces(frame pdfFrame, f *result.Feature, peaks []ms.Peak) (err error) {
	r.legend(frame, r.key)
	bounds := ms.Range{Min: f.RTMin, Max: f.RTMax}
	if math.IsNaN(bounds.Width()) {
		why := "No peak was found"
		if slices.ContainsFunc(peaks, func(p ms.Peak) bool { return p.Origin > ms.Absent }) { // as in some of MAVEN's projects
			why = "The peaks have no times"
		}
		r.notice(frame, why+", so there are no traces to show.")
		return nil
	}
	for i := range peaks {
		if p := &peaks[i]; p.Origin > ms.Absent {
			bounds = ms.Range{Min: min(bounds.Min, p.RTMin), Max: max(bounds.Max, p.RTMax)}
		}
	}
	margin := max(bounds.Width(), 0.05)
	frame.x = ms.Range{Min: max(bounds.Min-margin, min(bounds.Min, 0)), Max: bounds.Max + margin}
	traces := make([]result.Trace, len(r.Columns))
	for i := range traces {
		if traces[i], err = r.traces.Read(i, f, frame.x); err != nil {
			return err
		}
	}
	if r.traces.Unread() == len(traces) {
		r.notice(frame, "No traces: the raw files cannot be read. Find them again with elute locate.")
		return nil
	}
	title := "Intensity; the feature's window is shaded, and a trace is bold between its own bounds"
	if r.traces.Unread() > 0 {
		title += fmt.Sprintf(". Raw files missing: %d of %d", r.traces.Unread(), len(traces))
	}
	frame.y.Max = 1.1 * pdfCeiling(traces, bounds)
	r.box(frame.across(f.RTMin), frame.top, frame.across(f.RTMax), frame.bottom, pdfInk{238, 238, 238})
	r.axes(frame, title)
	r.timeAxis(frame)
	r.doc.ClipRect(pdfLeft, frame.top, pdfRight-pdfLeft, frame.bottom-frame.top+1, false)
	weight := max(0.3, min(1, 4/math.Sqrt(float64(len(traces)))))
	for i, t := range traces {
		r.curve(frame, t.RT, t.Intensity, r.inks[i].paler(), 0.5*weight)
	}
	for i, t := range traces {
		if p := &peaks[i]; p.Origin > ms.Absent {
			const slack = 1e-4 // minutes: bounds are stored with fewer digits than times
			from, _ := slices.BinarySearch(t.RT, p.RTMin-slack)
			to, _ := slices.BinarySearch(t.RT, max(p.RTMin, p.RTMax)+slack)
			r.curve(frame, t.RT[from:to], t.Intensity[from:to], r.inks[i], 1.3*weight)
		}
	}
	r.doc.ClipEnd()
	return nil
}

// pdfCeiling returns the highest intensity to show. A tall neighbour is cut off, lest it flatten the peak.
func pdfCeiling(traces []result.Trace, bounds ms.Range) float64 {
	inside, all := 0.0, 0.0
	for _, t := range traces {
		for k, y := range t.Intensity {
			if all = max(all, y); bounds.Contains(t.RT[k]) {
				inside = max(inside, y)
			}
		}
	}
	return cmp.Or(min(all, 2*inside), all, 1)
}
