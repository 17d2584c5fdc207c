package qc

import (
	"cmp"
	"math"
	"slices"
)

// The ID-free metrics of QuaMeter (Ma and others 2012, Anal. Chem. 84) that MsQuality lacks, and the m/z range of the peaks.

var (
	chargeStates = []string{"1", "2", "3", "4", "5", "more"}
	likelyStates = []string{"1", "multi"}
)

func (m *measurer) beyondMsQuality() {
	for level := 1; level <= m.deepest; level++ {
		s := m.at(level).where(func(s *Scan) bool { return s.All.Count > 0 })
		if len(s.scans) == 0 {
			continue
		}
		lows := s.of(func(s *Scan) (float64, bool) { return s.All.MZ.Min, s.All.MZ.Max > 0 })
		highs := s.of(func(s *Scan) (float64, bool) { return s.All.MZ.Max, s.All.MZ.Max > 0 })
		if len(lows) > 0 {
			m.add("peakMzRange", none, "", ends, slices.Min(lows), slices.Max(highs))
		}
		densities := quantiles(s.of(func(s *Scan) (float64, bool) { return float64(s.All.Count), true }), 0.25, 0.5, 0.75)
		for i, n := range densities { // the vocabulary has whole numbers
			densities[i] = math.Round(n)
		}
		m.add("peakDensityQuartiles", m.byLevel(61, 62), "", quartiles, densities...)
		m.add("fastestScanRate", m.byLevel(65, 66), "", nil, s.fastestRate())
		if level == 2 {
			m.addChargeShares(s)
		}
	}
	if m.level = 0; len(m.Precursors) > 0 && m.scope == "" {
		m.addElutions()
	}
}

// fastestRate returns the most scans a second, over any minute or the whole run.
func (s *series) fastestRate() float64 {
	if !(s.duration() > 0) {
		return missing
	}
	fastest := float64(len(s.t)) / s.duration()
	for from, to := 0, 0; to < len(s.t); {
		if passed := s.t[to] - s.t[from]; passed >= 60 {
			fastest, from = max(fastest, float64(to-from)/passed), from+1
		} else {
			to++
		}
	}
	return fastest
}

func (m *measurer) addChargeShares(s *series) {
	// A singly charged ion has no fragment above its own m/z.
	const mostlyBelow = 0.9
	known, likely := make([]float64, len(chargeStates)), make([]float64, len(likelyStates))
	for _, scan := range s.scans {
		switch z, ok := knownCharge(scan); {
		case ok:
			known[min(int(z), len(known))-1]++
		case scan.Below >= mostlyBelow*scan.All.Intensity:
			likely[0]++
		default:
			likely[1]++
		}
	}
	m.add("precursorChargeFractions", 63, "", chargeStates, shares(known, 0, float64(len(s.scans)))...)
	m.add("likelyChargeFractions", 64, "", likelyStates, shares(likely, 0, float64(len(s.scans)))...)
}

// addElutions describes the widest peaks of precursors: those that make up half of the summed width.
func (m *measurer) addElutions() {
	peaks := slices.Clone(m.Precursors)
	slices.SortStableFunc(peaks, func(a, b Elution) int { return cmp.Compare(b.Width, a.Width) })
	left := 0.0
	for _, p := range peaks {
		left += p.Width / 2
	}
	var widths, heights []float64
	for i := 0; i < len(peaks) && left >= 0; i++ {
		widths, heights, left = append(widths, peaks[i].Width), append(heights, peaks[i].Height), left-peaks[i].Width
	}
	ratios, _ := logRatios(heights)
	m.add("xicWideFraction", 50, "", nil, float64(len(widths))/float64(len(peaks)))
	m.add("xicFwhmQuartiles", 51, "", quartiles, quantiles(widths, 0.25, 0.5, 0.75)...)
	m.add("xicHeightLogRatio", 182, "", overPrevious, ratios...)
}
