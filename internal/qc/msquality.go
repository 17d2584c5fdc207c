package qc

import (
	"gonum.org/v1/gonum/floats"
)

// The metrics as the MsQuality package computes them (Naake, Rainer and Huber 2023, Bioinformatics 39),
// with the accessions that it attaches. Polarity is ignored, and a precursor's unknown charge or intensity is 0.

func (m *measurer) msQuality() {
	m.add("chromatographyDuration", 53, "", nil, m.all.duration())
	for level := 1; level <= m.deepest; level++ {
		s := m.at(level)
		m.addCounts(s)
		m.msQualitySignal(s)
		mz, intensities := s.of(statedMZ), s.of(statedIntensity)
		if len(mz) < len(s.scans) { // one missing value spoils a range
			mz, intensities = nil, nil
		}
		m.add("mzAcquisitionRange", 69, "", ends, quantiles(mz, 0, 1)...)
		m.add("precursorIntensityRange", 160, "", ends, quantiles(intensities, 0, 1)...)
		m.eachSelection(s, m.msQualitySelected)
	}
	if m.deepest < 3 {
		m.level = 3
		m.add("numberEmptyScans", 101, "", nil, 0)
	}
}

func statedMZ(s *Scan) (float64, bool)        { return s.MZ, s.HasPrecursor }
func statedIntensity(s *Scan) (float64, bool) { return s.Intensity, s.HasPrecursor }
func statedCharge(s *Scan) (float64, bool)    { return float64(s.Charge), s.HasPrecursor }

func (m *measurer) msQualitySignal(s *series) {
	span, times := s.timeQuantiles(0, 1), s.ticTimes()
	m.add("rtAcquisitionRange", 70, "", ends, span...)
	m.add("ticQuartersRtFraction", 54, "relative=TRUE", percents, shares(times, span[0], s.duration())...)
	m.add("ticQuartersRtFraction", 54, "relative=FALSE", percents, times...)
	lasts := []float64{missing, missing, missing, missing}
	for quarter := 0; quarter < 4 && len(s.t) >= 4; quarter++ {
		lasts[quarter] = s.t[s.quarterEnd(quarter+1)-1]
	}
	m.add("rtOverMsQuarters", m.byLevel(55, 56), "", quarters, shares(lasts, span[0], m.all.duration())...)
	m.addLogRatios("TIC_change", 57, differences(s.tic))
	m.addLogRatios("TIC", 58, s.tic)
	area, jumps, falls := missing, missing, missing
	if len(s.tic) > 0 {
		area, jumps, falls = floats.Sum(s.tic), 0, 0
	}
	for i := 1; i < len(s.tic); i++ {
		if ratio := s.tic[i] / s.tic[i-1]; ratio >= 10 {
			jumps++
		} else if ratio <= 0.1 {
			falls++
		}
	}
	m.add("msSignal10xChange", m.byLevel(97), "change=jump", nil, jumps)
	m.add("msSignal10xChange", m.byLevel(98), "change=fall", nil, falls)
	m.add("areaUnderTic", 155, "", nil, area)
	m.add("areaUnderTicRtQuantiles", 156, "", percents[1:], s.ticByQuarter(span[0])...) // which loses the first scan
}

func (m *measurer) msQualitySelected(s *series) {
	m.addSelected("medianPrecursorMz", [3]Term{1: m.byLevel(152)}, nil, median(s.of(statedMZ)))
	length, rate := s.middle()
	m.addSelected("rtIqr", [3]Term{1: 153}, nil, length)
	m.addSelected("rtIqrRate", [3]Term{1: 154}, nil, rate)
	m.addSelected("medianTicRtIqr", [3]Term{1: 158}, nil, median(s.tic[s.quarterEnd(1):s.quarterEnd(3)]))
	from, to := s.densestHalf()
	m.addSelected("medianTicOfRtRange", [3]Term{1: 159}, nil, median(s.tic[from:to]))
	m.addPrecursors(s.of(statedIntensity), s.of(statedCharge))
}
