package chem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Isotopologue is one line of an isotope pattern.
type Isotopologue struct {
	Name      string  // "M0", "13C2" or "13C1 15N1"
	Shift     float64 // its mass above the monoisotopic one
	Abundance float64 // as against the monoisotopic line
}

// mostLines bounds a fine structure. Organic molecules stay far below it, but
// clusters of metals with many isotopes have billions.
const mostLines = 30_000

// Pattern returns a formula's natural isotopologues down to a least abundance,
// lightest first. Lines closer than gap, in Da, merge at their centre of mass
// under the name of the strongest, as they do in an instrument. It returns nil
// for a pattern too fine to list.
func (f Formula) Pattern(least, gap float64) []Isotopologue {
	lines := []Isotopologue{{Abundance: 1}}
	for i, e := range &elements {
		var next []Isotopologue
		for _, line := range lines {
			// Weak lines are kept for now, as they may merge into one that counts.
			next = substitute(next, line, e.isotopes[0], e.isotopes[1:], f[i], least/100)
		}
		if lines = next; len(lines) > mostLines {
			return nil
		}
	}
	slices.SortFunc(lines, func(a, b Isotopologue) int { return cmp.Compare(b.Abundance, a.Abundance) })
	var merged []Isotopologue
	for _, line := range lines {
		j := slices.IndexFunc(merged, func(m Isotopologue) bool { return max(m.Shift-line.Shift, line.Shift-m.Shift) < gap })
		if j < 0 {
			line.Name = cmp.Or(strings.TrimSpace(line.Name), Monoisotopic)
			merged = append(merged, line)
			continue
		}
		m := &merged[j]
		m.Abundance += line.Abundance
		m.Shift += (line.Shift - m.Shift) * line.Abundance / m.Abundance
	}
	merged = slices.DeleteFunc(merged, func(m Isotopologue) bool { return m.Abundance < least })
	slices.SortFunc(merged, func(a, b Isotopologue) int { return cmp.Compare(a.Shift, b.Shift) })
	return merged
}

// substitute appends each way to swap some of a line's light atoms for heavy
// ones. The abundances are multinomial.
func substitute(dst []Isotopologue, line Isotopologue, light isotope, heavy []isotope, atoms int, least float64) []Isotopologue {
	if len(heavy) == 0 {
		return append(dst, line)
	}
	h, name := heavy[0], line.Name
	for k := 0; k <= atoms && line.Abundance >= least && len(dst) <= mostLines; k++ {
		dst = substitute(dst, line, light, heavy[1:], atoms-k, least)
		line.Name = fmt.Sprintf("%s %s%d", name, h.name, k+1)
		line.Shift += h.mass - light.mass
		line.Abundance *= float64(atoms-k) / float64(k+1) * h.abundance / light.abundance
	}
	return dst
}

// PartingWidths is how many peak widths apart two lines must lie to be parted
// (Su, Lu and Rabinowitz 2017, doi:10.1021/acs.analchem.7b00396).
const PartingWidths = 1.66

// OrbitrapGap returns the least distance in m/z at which an Orbitrap parts two
// lines, given its resolution at m/z 200. Resolution falls with the root of m/z.
func OrbitrapGap(mz, resolution float64) float64 {
	return PartingWidths * mz * math.Sqrt(mz/200) / resolution
}
