package server

import (
	"cmp"
	"context"
	"math"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
)

// detail is what stands beside a feature's traces.
type detail struct {
	// Quantities holds each quantity's values by column, with the samples' scaling.
	Quantities map[string]brief `json:"quantities"`
	Origins    []string         `json:"origins"`
	Labelling  *labelling       `json:"labelling"`
	Fragments  *fragments       `json:"fragments"`
}

// labelling has a list for each isotopologue, by column.
type labelling struct {
	Isotopes  []string `json:"isotopes"`
	Measured  []brief  `json:"measured"`
	Corrected []brief  `json:"corrected"` // empty where there is no correction
	Flags     []string `json:"flags"`
	// NoPeak marks the samples whose shares would be those of noise.
	NoPeak []bool `json:"noPeak"`
}

type fragments struct {
	spectrum
	Scans     int       `json:"scans"`
	Purity    number    `json:"purity"`
	Match     string    `json:"match"`
	Score     number    `json:"score"`
	Reference *spectrum `json:"reference"`
}

func (s *session) feature(_ context.Context, r *look) (d detail, err error) {
	v, err := s.view(r.Table)
	if err != nil {
		return d, err
	}
	f, err := find(v, r.ID)
	if err != nil {
		return d, err
	}
	ion := pipeline.IonOf(f, v.Features)
	peaks, err := sumOfRows(v, r.shown(f, ion))
	if err != nil {
		return d, err
	}
	d.Quantities = map[string]brief{}
	for i := range peaks {
		for _, name := range ms.Quantities() {
			d.Quantities[name] = append(d.Quantities[name], peaks[i].Quantity(name)*v.Columns[i].Scaling)
		}
		d.Origins = append(d.Origins, peaks[i].Origin.String())
	}
	if d.Labelling, err = s.labellingOf(v, ion); err != nil || f.Spectrum == nil {
		return d, err
	}
	d.Fragments = &fragments{spectrum: spectrumOf(f.Spectrum), Scans: f.MS2Scans, Purity: number(f.Purity), Match: f.Match, Score: number(f.MatchScore)}
	var reference result.Reference
	found, err := s.file.Part(v.Name, f.ID, &reference)
	if found {
		d.Fragments.Reference = &spectrum{reference.MZ, brief(reference.Intensity)}
	}
	return d, err
}

func sumOfRows(v *result.View, rows []result.Feature) ([]ms.Peak, error) {
	all := make([][]ms.Peak, len(rows))
	for k := range rows {
		var err error
		if all[k], err = v.Peaks(rows[k].ID); err != nil {
			return nil, err
		}
	}
	return sumOfPeaks(all), nil
}

// sumOfPeaks adds up the peaks of some rows in each column. The sum has the bounds and origin of the largest.
func sumOfPeaks(rows [][]ms.Peak) []ms.Peak {
	sums := make([]ms.Peak, len(rows[0]))
	for i := range sums {
		sum, largest := &sums[i], 0.0
		for _, peaks := range rows {
			p := &peaks[i]
			if p.Origin != ms.Unscanned && (sum.Origin == ms.Unscanned || p.Area > largest) { // an imported peak may have no area
				largest, sum.Origin, sum.RT, sum.RTMin, sum.RTMax, sum.Quality = p.Area, p.Origin, p.RT, p.RTMin, p.RTMax, p.Quality
			}
			sum.Area, sum.AreaNotCorrected, sum.Height = sum.Area+p.Area, sum.AreaNotCorrected+p.AreaNotCorrected, sum.Height+p.Height
			sum.AreaTop, sum.AreaTopNotCorrected = sum.AreaTop+p.AreaTop, sum.AreaTopNotCorrected+p.AreaTopNotCorrected
			sum.BaselineEnds = [2]float64{sum.BaselineEnds[0] + p.BaselineEnds[0], sum.BaselineEnds[1] + p.BaselineEnds[1]}
		}
	}
	return sums
}

// labellingOf returns an ion's isotopologues: as they were corrected, or else as its rows have them.
func (s *session) labellingOf(v *result.View, ion []result.Feature) (*labelling, error) {
	var stored result.Labelling
	found, err := s.file.Part(v.Name, ion[0].ID, &stored)
	if err != nil {
		return nil, err
	}
	l := &labelling{Corrected: []brief{}, Flags: make([]string, len(v.Columns)), NoPeak: make([]bool, len(v.Columns))}
	for k := 0; k < len(ion) && !found && len(ion) > 1; k++ {
		if ion[k].Isotope != "" || k == 0 && ion[1].Isotope != "" {
			peaks, err := v.Peaks(ion[k].ID)
			if err != nil {
				return nil, err
			}
			values := make(brief, len(peaks))
			for i := range peaks {
				values[i], l.NoPeak[i] = peaks[i].Quantity(v.Quantity)*v.Columns[i].Scaling, peaks[i].Origin < ms.Detected && (l.Isotopes == nil || l.NoPeak[i])
			}
			l.Isotopes, l.Measured = append(l.Isotopes, cmp.Or(ion[k].Isotope, "M0")), append(l.Measured, values)
		}
	}
	for k, isotope := range stored.Isotopes {
		if isotope.Product != "" {
			continue
		}
		measured, corrected := make(brief, len(v.Columns)), make(brief, len(v.Columns))
		for i := range v.Columns {
			if measured[i], corrected[i] = math.NaN(), math.NaN(); i < len(stored.Samples) && stored.Samples[i].Enrichment != nil {
				one := &stored.Samples[i]
				measured[i], corrected[i], l.Flags[i] = one.Measured[k]*v.Columns[i].Scaling, one.Corrected[k]*v.Columns[i].Scaling, one.Flag
				l.NoPeak[i] = l.NoPeak[i] || math.IsNaN(one.Fraction[k]) && !math.IsNaN(one.Corrected[k])
			}
		}
		l.Isotopes, l.Measured, l.Corrected = append(l.Isotopes, isotope.Name), append(l.Measured, measured), append(l.Corrected, corrected)
	}
	if l.Isotopes == nil {
		return nil, nil
	}
	return l, nil
}
