package server

import (
	"context"
	"fmt"
	"slices"

	"github.com/elute-ms/elute/internal/annotate"
	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

type spectrum struct {
	MZ        result.Numbers `json:"mz"`
	Intensity brief          `json:"intensity"`
}

func spectrumOf(points []ms.Point) (s spectrum) {
	for _, p := range points {
		s.MZ, s.Intensity = append(s.MZ, p.MZ), append(s.Intensity, float64(p.Intensity))
	}
	return s
}

type scanRequest struct {
	Table    string      `json:"table"`
	Column   int         `json:"column"`
	RT       float64     `json:"rt"`
	Raw      bool        `json:"raw"` // says that the time is the run's own
	Polarity ms.Polarity `json:"polarity"`
	MZ       float64     `json:"mz"` // which the scan must cover, or 0
}

type scanAnswer struct {
	spectrum
	RT        float64     `json:"rt"`
	Polarity  ms.Polarity `json:"polarity"`
	points    []ms.Point
	tolerance ms.Tolerance
}

func (s *session) scan(_ context.Context, r *scanRequest) (a scanAnswer, err error) {
	v, e, err := s.explore(r.Table, 0)
	if err != nil {
		return a, err
	}
	if r.Column < 0 || r.Column >= len(v.Columns) {
		return a, fmt.Errorf("the table has no column %d", r.Column)
	}
	var warp ms.Warp
	if r.Raw {
		warp = v.Columns[r.Column].Warp
	}
	scan, rt, err := e.Scan(r.Column, r.Polarity, r.MZ, warp.Apply(r.RT))
	return scanAnswer{spectrumOf(scan.Points), warp.Inverse().Apply(rt), scan.Polarity, scan.Points, e.Settings.Detect.Traces.Tolerance()}, err
}

type ionRequest struct {
	scanRequest
	Adduct string `json:"adduct"` // nothing is the usual one
}

// ionAnswer says what a point of a scan may be.
type ionAnswer struct {
	Adduct    string     `json:"adduct"`
	Adducts   []string   `json:"adducts"`
	Formulas  []formula  `json:"formulas"`
	Why       string     `json:"why"` // there is no formula
	Relatives []relative `json:"relatives"`
}

type formula struct {
	Formula   string   `json:"formula"`
	PPM       number   `json:"ppm"`
	Compounds []string `json:"compounds"` // of the list
}

type relative struct {
	Name  string  `json:"name"`
	MZ    float64 `json:"mz"`
	Ratio number  `json:"ratio"`
}

func (s *session) ion(ctx context.Context, r *ionRequest) (a ionAnswer, err error) {
	scan, err := s.scan(ctx, &r.scanRequest)
	if err != nil {
		return a, err
	}
	adducts := chem.Adducts(int(scan.Polarity))
	as := adducts[max(0, slices.IndexFunc(adducts, func(a chem.Adduct) bool { return a.Name == r.Adduct }))]
	a = ionAnswer{Adduct: as.Name, Formulas: []formula{}, Relatives: []relative{}}
	for _, adduct := range adducts {
		a.Adducts = append(a.Adducts, adduct.Name)
	}
	own := annotate.Tallest(scan.points, scan.tolerance.Window(r.MZ))
	for _, p := range annotate.Relatives(scan.points, r.MZ, as, scan.tolerance) {
		a.Relatives = append(a.Relatives, relative{p.Name, p.MZ, number(p.Intensity / own.Intensity)})
	}
	if scan.tolerance.IsUnit() {
		a.Why = "At unit resolution an m/z does not tell a formula."
		return a, nil
	}
	// One scan's m/z is no better than this, and its isotopes may hold label, so they do not rank the formulas.
	const leastPPM, most = 5, 30
	predictions, err := chem.Predict(chem.Query{MZ: r.MZ, Window: max(scan.tolerance.At(r.MZ), leastPPM*1e-6*r.MZ), Adduct: as, Elements: chem.MustParse("CHNOPS")})
	if err != nil {
		a.Why = err.Error()
	} else if predictions == nil {
		a.Why = "No formula of C, H, N, O, P and S fits; try another adduct."
	}
	list, err := s.compounds(ctx, nil)
	if err != nil {
		return a, err
	}
	for _, p := range predictions {
		f := formula{p.Formula.String(), number(p.PPM), []string{}}
		for i := range list.all {
			if list.all[i].Formula == p.Formula {
				f.Compounds = append(f.Compounds, list.all[i].Name)
			}
		}
		a.Formulas = append(a.Formulas, f)
	}
	slices.SortStableFunc(a.Formulas, func(x, y formula) int { return min(len(y.Compounds), 1) - min(len(x.Compounds), 1) })
	a.Formulas = a.Formulas[:min(len(a.Formulas), most)]
	return a, nil
}
