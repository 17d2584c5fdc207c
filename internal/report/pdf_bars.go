package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/export"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// This file draws the two plots of a page that have a bar for each sample, one above the other.

// slot returns the middle of a bar, and half its width.
func (r *pdfReport) slot(place int) (middle, half float64) {
	step := (pdfRight - pdfLeft) / float64(len(r.order))
	return pdfLeft + step*(float64(place)+0.5), min(0.4*step, 30)
}

func (r *pdfReport) drawBars(frame pdfFrame, values []float64, peaks []ms.Peak) {
	for _, v := range values {
		if !math.IsNaN(v) {
			frame.y = ms.Range{Min: min(frame.y.Min, v), Max: max(frame.y.Max, 1.05*v)}
		}
	}
	frame.y.Max = cmp.Or(frame.y.Max, 1)
	r.axes(frame, "By sample: "+r.Unit()+", times its scaling")
	for place, i := range r.order {
		x, half := r.slot(place)
		ink := r.inks[i]
		if peaks[i].Origin < ms.Detected {
			ink = ink.paler()
		}
		switch {
		case math.IsNaN(values[i]):
			r.centre(x, frame.up(0)-2, 7, "×")
		case values[i] != 0:
			r.box(x-half, frame.up(values[i]), x+half, frame.up(0), ink)
		}
		if peaks[i].Origin == ms.Edited && !math.IsNaN(values[i]) {
			r.centre(x, frame.up(values[i]), 9, "*")
		}
	}
	for k, line := range []string{"pale: no peak of its own", "*  edited by hand", "×  not scanned"} {
		r.write(pdfKeyLeft, frame.top+8+11*float64(k), 8, pdfKeyWide, line)
	}
	r.nameBars(frame.bottom)
}

// nameBars names each sample or, where they would not be legible, each class.
func (r *pdfReport) nameBars(top float64) {
	const leastSize, room = 5, 85
	step := (pdfRight - pdfLeft) / float64(len(r.order))
	if step >= leastSize {
		r.doc.SetFontSize(8)
		level := !slices.ContainsFunc(r.names, func(name string) bool { return r.doc.GetStringWidth(r.fit(name, pdfWide)) > step-4 })
		for place, i := range r.order {
			if x, _ := r.slot(place); level {
				r.centre(x, top+12, 8, r.names[i])
			} else {
				r.slant(x, top+6, min(8, 0.8*step), room, r.names[i])
			}
		}
		return
	}
	for first, last := 0, 0; first < len(r.order); first = last {
		class := export.Class(&r.Columns[r.order[first]])
		for last < len(r.order) && export.Class(&r.Columns[r.order[last]]) == class {
			last++
		}
		left, right := pdfLeft+step*float64(first), pdfLeft+step*float64(last)
		r.box(left+0.1*step, top+3, right-0.1*step, top+5, r.inks[r.order[first]])
		name := fmt.Sprintf("%s (%d)", class, last-first)
		if r.doc.SetFontSize(8); r.doc.GetStringWidth(r.fit(name, pdfWide)) <= right-left-4 {
			r.centre((left+right)/2, top+15, 8, name)
		} else if right-left >= 9 {
			r.slant((left+right)/2, top+12, 8, room-10, name)
		}
	}
}

// pdfLayer is an isotopologue's part of a stack.
type pdfLayer struct {
	name   string
	values []float64
	total  float64
}

// layers sums the rows of each isotopologue, as it may have several transitions. A sample in which any was not scanned has no total.
func (r *pdfReport) layers(rows []*result.Feature) (layers []pdfLayer, totals []float64, err error) {
	byName := map[string][]*result.Feature{}
	for _, f := range rows {
		name := cmp.Or(f.Isotope, chem.Monoisotopic)
		if byName[name] == nil {
			layers = append(layers, pdfLayer{name: name})
		}
		byName[name] = append(byName[name], f)
	}
	totals = make([]float64, len(r.Columns))
	for k := range layers {
		if layers[k].values, err = r.Sum(byName[layers[k].name]); err != nil {
			return nil, nil, err
		}
		for i, v := range layers[k].values {
			totals[i] += max(v, 0)
		}
	}
	for k := range layers {
		for i, v := range layers[k].values {
			if totals[i] > 0 {
				layers[k].total += max(v, 0)
			}
		}
	}
	return layers, totals, nil
}

// withPeak tells which columns have a peak of their own in any of the rows.
func (r *pdfReport) withPeak(rows []*result.Feature) ([]bool, error) {
	own := make([]bool, len(r.Columns))
	for _, f := range rows {
		peaks, err := r.Peaks(f.ID)
		if err != nil {
			return nil, err
		}
		for i := range peaks {
			own[i] = own[i] || peaks[i].Origin >= ms.Detected
		}
	}
	return own, nil
}

func (r *pdfReport) drawIsotopes(frame pdfFrame, rows []*result.Feature) error {
	layers, totals, err := r.layers(rows)
	if err != nil {
		return err
	}
	own, err := r.withPeak(rows)
	if err != nil {
		return err
	}
	frame.y.Max = 100
	r.axes(frame, "Isotopologues by sample: per cent as measured, not corrected for natural abundance")
	inks, key := pdfLayerInks(layers)
	r.legend(frame, key)
	for place, i := range r.order {
		x, half := r.slot(place)
		if math.IsNaN(totals[i]) {
			r.centre(x, frame.bottom-2, 7, "×")
		}
		below := 0.0
		for k := range layers {
			if share := 100 * layers[k].values[i] / totals[i]; share > 0 {
				ink := inks[k]
				if !own[i] { // its shares may be those of noise
					ink = ink.paler()
				}
				r.box(x-half, frame.up(below+share), x+half, frame.up(below), ink)
				below += share
			}
		}
	}
	return nil
}

// pdfLayerInks colours the largest layers, and names them with their share of all samples together. The rest are grey.
func pdfLayerInks(layers []pdfLayer) (inks []pdfInk, key []pdfKey) {
	// From dark to light, so that they are not taken for the colours of the classes.
	ramp := []pdfInk{{48, 18, 89}, {65, 88, 160}, {33, 145, 140}, {122, 209, 81}, {245, 220, 40}, {250, 150, 90}, {185, 50, 100}}
	all, rest, grey := 0.0, 0.0, pdfInk{190, 190, 190}
	for k := range layers {
		all += layers[k].total
	}
	for _, l := range layers {
		larger := 0
		for k := range layers {
			if layers[k].total > l.total {
				larger++
			}
		}
		if larger >= len(ramp) || len(key) == len(ramp) || l.total == 0 {
			inks, rest = append(inks, grey), rest+l.total
			continue
		}
		inks = append(inks, ramp[len(key)])
		key = append(key, pdfKey{fmt.Sprintf("%s   %.1f %%", l.name, 100*l.total/all), ramp[len(key)]})
	}
	if rest > 0 {
		key = append(key, pdfKey{fmt.Sprintf("others   %.1f %%", 100*rest/all), grey})
	}
	return inks, key
}
