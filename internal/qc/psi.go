package qc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/elute-ms/elute/internal/ms"
)

// MsQuality's metrics as the PSI-MS vocabulary defines them. A term is given
// only where the value is what the term means, and so at most once for a run.

func (m *measurer) psi() {
	m.level = 0
	span := m.all.timeQuantiles(0, 1)
	if rt := m.Monitored.RT; len(m.all.scans) == 0 && len(rt) > 0 {
		span = []float64{60 * rt[0], 60 * rt[len(rt)-1]}
	}
	m.add("chromatographyDuration", 53, "", nil, span[1]-span[0])
	m.add("rtAcquisitionRange", 70, "", ends, span...)
	for level := 1; level <= m.deepest; level++ {
		s := m.at(level)
		if m.addCounts(s); len(s.scans) == 0 {
			continue
		}
		if m.psiSignal(s); level == 1 {
			continue
		}
		first := len(m.values)
		m.add("mzAcquisitionRange", 69, "", ends, quantiles(s.of(knownMZ), 0, 1)...)
		m.add("precursorIntensityRange", 160, "", ends, quantiles(s.of(knownIntensity), 0, 1)...)
		m.eachSelection(s, m.psiSelected)
		for i := first; i < len(m.values) && level > 2; i++ { // these terms are of MS2
			m.values[i].Term = none
		}
	}
}

func knownMZ(s *Scan) (float64, bool)        { return s.MZ, s.MZ > 0 }
func knownIntensity(s *Scan) (float64, bool) { return s.Intensity, s.Intensity > 0 }
func knownCharge(s *Scan) (float64, bool)    { return math.Abs(float64(s.Charge)), s.Charge != 0 }

// intervals returns the share of the whole that lies between each time and the next.
func intervals(times []float64) []float64 {
	return shares(differences(times), 0, times[len(times)-1]-times[0])
}

func (s *series) quarterIntervals() []float64 {
	return intervals(s.timeQuantiles(0, 0.25, 0.5, 0.75, 1))
}

func (m *measurer) psiSignal(s *series) {
	span, times := s.timeQuantiles(0, 1), s.ticTimes()
	if floats.Sum(s.tic) == 0 {
		times = slices.Repeat([]float64{missing}, len(times))
	}
	m.add("rtAcquisitionRange", none, "", ends, span...)
	m.add("ticQuartersRtFraction", m.byLevel(183), "relative=TRUE", quarters, intervals([]float64{span[0], times[1], times[2], times[3], span[1]})...)
	m.add("ticQuartersRtFraction", none, "relative=FALSE", percents, times...)
	m.add("rtOverMsQuarters", m.byLevel(184, 185), "", quarters, s.quarterIntervals()...)
	// Each scan is held against the last of its own polarity.
	var changes []float64
	var jumps, falls float64
	last := map[ms.Polarity]float64{}
	for i, y := range s.tic {
		if before, ok := last[s.scans[i].Polarity]; ok {
			if changes = append(changes, math.Abs(y-before)); y > 10*before {
				jumps++
			} else if before > 10*y {
				falls++
			}
		}
		last[s.scans[i].Polarity] = y
	}
	m.addLogRatios("TIC_change", 186, changes)
	m.addLogRatios("TIC", 187, s.tic)
	m.add("msSignal10xChange", m.byLevel(97), "change=jump", nil, jumps)
	m.add("msSignal10xChange", m.byLevel(98), "change=fall", nil, falls)
	m.add("areaUnderTic", m.byLevel(155, 30), "", nil, floats.Sum(s.tic))
	m.add("areaUnderTicRtQuantiles", m.byLevel(156), "", percents[1:], s.ticByQuarter(math.Inf(-1))...)
	if m.level == 1 {
		m.addMiddle(s, s)
	}
}

func (m *measurer) psiSelected(s *series) {
	m.addSelected("medianPrecursorMz", [3]Term{1: 152}, nil, median(s.of(knownMZ)))
	// The signal at the time of the identifications is that of the survey scans.
	if m.addMiddle(s, m.levels[1]); m.selection == identifiedScans {
		m.addSelected("numberSpectra", [3]Term{}, nil, float64(len(s.scans)))
		m.addSelected("rtOverMsQuarters", [3]Term{1: 188}, quarters, s.quarterIntervals()...)
	}
	m.addPrecursors(s.of(knownIntensity), s.of(knownCharge))
}

// addMiddle adds the metrics of the times at which half of some scans are taken.
func (m *measurer) addMiddle(s, survey *series) {
	length, rate := s.middle()
	m.addSelected("rtIqr", [3]Term{1: 153}, nil, length)
	m.addSelected("rtIqrRate", [3]Term{1: 154}, nil, rate)
	q, densest := s.timeQuantiles(0.25, 0.75), missing
	m.addSelected("medianTicRtIqr", [3]Term{1: 158}, nil, median(survey.ticBetween(q[0], q[1])))
	if from, to := s.densestHalf(); to > from {
		densest = median(survey.ticBetween(s.t[from], s.t[to-1]))
	}
	m.addSelected("medianTicOfRtRange", [3]Term{1: 159}, nil, densest)
}
