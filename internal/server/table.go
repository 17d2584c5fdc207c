package server

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

type number = result.Number

type tableAnswer struct {
	Name     string   `json:"name"`
	Program  string   `json:"program"`
	Quantity string   `json:"quantity"`
	Columns  []sample `json:"columns"`
	Rows     []row    `json:"rows"`
}

// row is a feature without its cells. What it lacks is left out, or null.
type row struct {
	ID            int         `json:"id"`
	Place         int         `json:"place"`
	Cluster       int         `json:"cluster"`
	MZ            number      `json:"mz"`
	ExpectedMZ    float64     `json:"expectedMz,omitempty"`
	ErrorPPM      number      `json:"errorPpm"`
	RT            number      `json:"rt"`
	ExpectedRT    float64     `json:"expectedRt,omitempty"`
	Width         number      `json:"width"`
	Polarity      ms.Polarity `json:"polarity"`
	Product       float64     `json:"product,omitempty"`
	Acquisition   int         `json:"acquisition,omitempty"`
	Peaks         int         `json:"peaks"`
	GoodPeaks     int         `json:"goodPeaks"`
	AreaTop       number      `json:"areaTop"`
	SignalToNoise number      `json:"signalToNoise"`
	Quality       number      `json:"quality"`
	Rank          number      `json:"rank"`
	Compound      string      `json:"compound,omitempty"`
	Formula       string      `json:"formula,omitempty"`
	Isotope       string      `json:"isotope,omitempty"`
	Adduct        string      `json:"adduct,omitempty"`
	Status        string      `json:"status,omitempty"`
	Candidate     int         `json:"candidate,omitempty"`
	Remark        string      `json:"remark,omitempty"`
	MS2           bool        `json:"ms2,omitempty"`
	Mark          result.Mark `json:"mark,omitempty"`
	Note          string      `json:"note,omitempty"`
	Edited        bool        `json:"edited,omitempty"`
	Bookmarked    bool        `json:"bookmarked,omitempty"`
}

func (s *session) table(_ context.Context, r *tableRequest) (a tableAnswer, err error) {
	v, err := s.view(r.Table)
	if err != nil {
		return a, err
	}
	a = tableAnswer{Name: v.Name, Program: v.Program, Quantity: v.Quantity, Columns: []sample{}, Rows: make([]row, len(v.Features))}
	for i := range v.Columns {
		a.Columns = append(a.Columns, sampleOf(&v.Columns[i].Sample))
	}
	settings, err := pipeline.SettingsOf(&v.Table)
	// El-MAVEN's floor, for its own tables.
	const leastNoise = 10
	noise, bookmarks := settings.Detect.Traces.NoiseLevel, s.bookmarks()
	if math.IsNaN(noise) {
		noise = leastNoise
	}
	for i := range v.Features {
		f := &v.Features[i]
		a.Rows[i] = row{
			ID: f.ID, Place: cmp.Or(f.Place, f.ID), Cluster: cmp.Or(f.Cluster, f.ID), MZ: number(f.MZ), ExpectedMZ: finite(f.ExpectedMZ), ErrorPPM: number(f.Error()),
			RT: number(f.RT), ExpectedRT: finite(f.ExpectedRT), Width: number(cmp.Or(f.Width, math.NaN())), Polarity: f.Polarity, Product: finite(f.Transition.Q3), Acquisition: f.Reading.Acquisition,
			Peaks: f.Detected, GoodPeaks: f.GoodPeaks, AreaTop: number(f.AreaTop), SignalToNoise: number(f.Height / max(f.Baseline, noise)), Quality: number(f.Quality), Rank: number(f.Rank),
			Compound: f.Compound, Formula: f.Formula, Isotope: f.Isotope, Adduct: f.Adduct, Status: f.Status, Candidate: f.Candidate, Remark: f.Remark, MS2: f.Spectrum != nil,
			Mark: f.Mark, Note: f.Note, Edited: f.Edited > 0 || f.Place > 0, Bookmarked: len(bookmarks) > 0 && bookmarks[store.IdentityOf(f)] > 0,
		}
	}
	return a, err
}

func finite(x float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return x
}

// bookmarks returns their ids.
func (s *session) bookmarks() map[store.Identity]int {
	ids := map[store.Identity]int{}
	if v, err := s.view(result.Bookmarks); err == nil { // there may be none yet
		for i := range v.Features {
			ids[store.IdentityOf(&v.Features[i])] = v.Features[i].ID
		}
	}
	return ids
}

type idsRequest struct {
	Table string `json:"table"`
	IDs   []int  `json:"ids"`
}

// cells returns each feature's values, as features.csv has them.
func (s *session) cells(ctx context.Context, r *idsRequest) ([]result.Numbers, error) {
	const mostCells = 5_000_000
	v, err := s.view(r.Table)
	if err != nil {
		return nil, err
	}
	if len(r.IDs)*len(v.Columns) > mostCells {
		return nil, errors.New("those are too many cells for the page; export them instead")
	}
	rows := make([]result.Numbers, len(r.IDs))
	for k, id := range r.IDs {
		if rows[k], err = v.Quantities(id); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		for i := range rows[k] {
			rows[k][i] *= v.Columns[i].Scaling
		}
	}
	return rows, nil
}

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
		sum, largest := &sums[i], -1.0
		for _, peaks := range rows {
			p := &peaks[i]
			if p.Origin != ms.Unscanned && p.Area > largest {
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
			values, err := v.Quantities(ion[k].ID)
			if err != nil {
				return nil, err
			}
			for i := range values {
				values[i] *= v.Columns[i].Scaling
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
