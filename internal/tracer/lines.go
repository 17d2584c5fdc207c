package tracer

import (
	"cmp"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
)

const (
	// leastShare is the weakest line that is kept. All that are lost so come to less than a ten-thousandth.
	leastShare = 1e-7
	// sameMass, in Da, is rounding: lines this close hold the same isotopes.
	sameMass = 1e-7
)

// convolve returns the lines of a molecule made of two parts, lightest first.
func convolve(a, b []chem.Line) []chem.Line {
	lines := make([]chem.Line, 0, len(a)+len(b))
	for _, x := range a {
		for _, y := range b {
			if share := x.Share * y.Share; share >= leastShare {
				lines = append(lines, chem.Line{Shift: x.Shift + y.Shift, Share: share})
			}
		}
	}
	slices.SortFunc(lines, func(x, y chem.Line) int { return cmp.Compare(x.Shift, y.Shift) })
	merged := lines[:0]
	for _, line := range lines {
		if n := len(merged); n > 0 && line.Shift-merged[n-1].Shift < sameMass {
			merged[n-1].Share += line.Share
		} else {
			merged = append(merged, line)
		}
	}
	return merged
}

// powers returns the lines of 0, 1 and so on up to n atoms alike.
func powers(atom []chem.Line, n int) [][]chem.Line {
	all := [][]chem.Line{{{Share: 1}}}
	for range n {
		all = append(all, convolve(all[len(all)-1], atom))
	}
	return all
}

func naturalLines(f chem.Formula) []chem.Line {
	lines := []chem.Line{{Share: 1}}
	for isotopes, atoms := range f.Isotopes {
		lines = convolve(lines, powers(isotopes, atoms)[atoms])
	}
	return lines
}

// labelledLines returns the lines of a tracer's sites, with 0, 1 and so on of them labelled.
func (e *Experiment) labelledLines(tracer, sites int) [][]chem.Line {
	t, purity := e.Tracers[tracer], e.purity[tracer]
	natural := powers(naturalLines(t.Light()), sites)
	lines := powers([]chem.Line{{Share: 1 - purity}, {Shift: t.Shift(), Share: purity}}, sites)
	for k := 0; k <= sites && e.core; k++ {
		lines[k] = convolve(lines[k], natural[sites-k])
	}
	return lines
}
