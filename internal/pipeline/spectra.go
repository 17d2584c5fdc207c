package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/format/library"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/spectra"
	"github.com/elute-ms/elute/internal/target"
)

// Giving features their MS2 spectra:
//
//  1. A scan belongs to the features whose m/z it isolated, within their window of time.
//  2. Each feature keeps its strongest scans. They are read, run by run, with their purity.
//  3. Their consensus is searched against the library.

const (
	// scansPerSpectrum bounds the memory of a large study. Weaker scans add only noise.
	scansPerSpectrum = 12
	// widestIsolation, in Da, parts a chosen precursor from a window of SWATH.
	widestIsolation = 8
	// usualIsolation, in Da to each side, stands in where a file does not say.
	usualIsolation = 0.5
	// precursorRounding, in Da, allows for precursors that are stored to two decimals.
	precursorRounding = 0.006
)

// spectrum is a row's MS2 spectrum.
type spectrum struct {
	count   int // of all its scans
	scans   []event
	points  []ms.Point
	purity  float64
	matches []spectra.Match
}

// event is one MS2 scan of a row.
type event struct {
	ms.Fragmentation
	row, run int
	scan     int32
	points   []ms.Point
	purity   float64
}

// calibrateFragments fills in the tolerance of fragments.
func (s *study) calibrateFragments() {
	var scatters []float64
	for _, r := range s.runs {
		if !math.IsNaN(r.index.Scatter) {
			scatters = append(scatters, r.index.Scatter)
		}
	}
	settings, unit := &s.Settings.Spectra, s.hasScans() && s.Settings.Detect.Traces.Tolerance().IsUnit()
	fill(&settings.MDa, fragmentMDa(dsp.Median(scatters), unit))
	switch {
	case s.library == nil:
	case s.SearchesScans:
		fill(&settings.PrecursorMDa, fragmentMDa(0, unit))
	default: // the precursors are those that a method or a list names
		fill(&settings.PrecursorMDa, fragmentMDa(dsp.Median(scatters), slices.ContainsFunc(s.list, isNominal)))
	}
}

func isNominal(c chem.Compound) bool {
	return c.Transitions != nil && c.Transitions[0].Rounding > target.AccurateRounding
}

func fragmentMDa(scatter float64, unitSurvey bool) float64 {
	// The tallest fragment of a TOF or an Orbitrap moves by a few mDa at most.
	const unitScatter = 0.01
	if scatter > unitScatter || unitSurvey {
		return spectra.UnitMDa
	}
	return spectra.AccurateMDa
}

func (s *study) hasFragments() bool {
	return slices.ContainsFunc(s.runs, func(r *run) bool { return r.index.HasFragments() })
}

// findSpectra returns each row's spectrum.
func (s *study) findSpectra(ctx context.Context, rows []target.Row) ([]spectrum, error) {
	s.Observer.Begin("Reading MS2 spectra", int64(2*len(s.runs)))
	all, byMZ := make([]spectrum, len(rows)), orderByMZ(rows, func(int) bool { return true })
	attach := func(_, run int) ([]event, error) {
		defer s.Observer.Advance(1)
		return s.attach(run, rows, byMZ)
	}
	err := parallel.Ordered(ctx, s.Threads, len(s.runs), attach, func(events []event) error {
		for _, e := range events {
			all[e.row].keep(e)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	byRun := make([][]*event, len(s.runs))
	for i := range all {
		for k, e := range all[i].scans {
			byRun[e.run] = append(byRun[e.run], &all[i].scans[k])
		}
	}
	buffers := make([]index.Buffer, s.Threads)
	err = parallel.Each(ctx, s.Threads, len(s.runs), func(worker, i int) error {
		defer s.Observer.Advance(1)
		return s.readEvents(s.runs[i], byRun[i], rows, &buffers[worker])
	})
	if err != nil {
		return nil, err
	}
	return all, parallel.Each(ctx, s.Threads, len(all), func(_, i int) error {
		s.merge(&all[i], &rows[i])
		return nil
	})
}

// orderByMZ returns the places of the wanted rows that have a peak.
func orderByMZ(rows []target.Row, wanted func(int) bool) (byMZ []int) {
	for i := range rows {
		if !math.IsNaN(rows[i].RT) && wanted(i) {
			byMZ = append(byMZ, i)
		}
	}
	slices.SortStableFunc(byMZ, func(i, j int) int { return cmp.Compare(rows[i].MZ, rows[j].MZ) })
	return byMZ
}

// attach returns a run's scans with their rows.
func (s *study) attach(run int, rows []target.Row, byMZ []int) (events []event, err error) {
	r, q1 := s.runs[run], s.Settings.Target.Transitions.Q1
	scans, err := r.index.Fragmentations()
	for i, scan := range scans {
		mz, rt := r.fit.Offsets[scan.Polarity].Correct(scan.MZ), r.fit.Warp.Apply(scan.RT)
		// The instrument takes a precursor's m/z from one scan, before the peak's apex.
		near := max(2*s.Settings.Detect.Traces.Tolerance().At(mz), precursorRounding)
		near, reach := min(near, usualIsolation), max(near, q1)
		first := sort.Search(len(byMZ), func(k int) bool { return rows[byMZ[k]].MZ >= mz-reach })
		for k := first; k < len(byMZ) && rows[byMZ[k]].MZ <= mz+reach && scan.Isolation.Width() <= widestIsolation; k++ {
			row, limit := &rows[byMZ[k]], near
			if row.Transition.Q1 > 0 {
				limit = q1
			}
			if math.Abs(row.MZ-mz) <= limit && rt >= row.RTMin && rt <= row.RTMax && row.Polarity*scan.Polarity >= 0 && scan.Intensity > 0 {
				events = append(events, event{Fragmentation: scan, row: byMZ[k], run: run, scan: int32(i)})
			}
		}
	}
	return events, err
}

func (sp *spectrum) keep(e event) {
	sp.count++
	place := sort.Search(len(sp.scans), func(i int) bool { return sp.scans[i].Intensity < e.Intensity })
	sp.scans = slices.Insert(sp.scans, place, e)
	sp.scans = sp.scans[:min(len(sp.scans), scansPerSpectrum)]
}

func (s *study) readEvents(r *run, events []*event, rows []target.Row, buf *index.Buffer) error {
	if len(events) == 0 {
		return nil
	}
	var scans []int32
	for _, e := range events {
		scans = append(scans, e.scan)
	}
	points, err := r.index.Spectra(scans, buf)
	for i := 0; i < len(events) && err == nil; i++ {
		events[i].points = spectra.Clean(slices.Clone(points[i]))
		events[i].purity, err = s.purity(r, events[i], &rows[events[i].row], buf)
	}
	return err
}

// purity returns the share of a row's ion in what a scan isolated, or NaN without survey scans around it.
func (s *study) purity(r *run, e *event, row *target.Row, buf *index.Buffer) (float64, error) {
	for _, st := range r.streams {
		after := sort.SearchFloat64s(st.RT, e.RT)
		if st.Polarity*e.Polarity < 0 || !st.Serves.Contains(e.MZ) || after == 0 || after == len(st.RT) {
			continue
		}
		offset, window := r.fit.Offsets[st.Polarity], e.Isolation
		if window.Width() <= 0 {
			window = ms.Range{Min: e.MZ - usualIsolation, Max: e.MZ + usualIsolation}
		}
		points, err := st.Read(nil, window, offset, buf)
		// A listed precursor may be nominal, and then the instrument's says more.
		own := s.Settings.Detect.Traces.Tolerance().Window(row.MZ)
		if row.Transition.Q1 > 0 {
			own = s.Settings.Spectra.Tolerance().Window(e.MZ)
		}
		return spectra.Purity(points, own, after-1, (e.RT-st.RT[after-1])/(st.RT[after]-st.RT[after-1])), err
	}
	return math.NaN(), nil
}

// merge makes a row's consensus, and searches the library with it.
func (s *study) merge(sp *spectrum, row *target.Row) {
	var scans [][]ms.Point
	var weight, pure float64
	for _, e := range sp.scans {
		if scans = append(scans, e.points); !math.IsNaN(e.purity) {
			weight, pure = weight+float64(e.Intensity), pure+float64(e.Intensity)*e.purity
		}
	}
	settings := &s.Settings.Spectra
	sp.points, sp.purity, sp.scans = spectra.Consensus(scans, settings.Tolerance()), pure/weight, nil
	if s.library == nil || len(sp.points) == 0 {
		return
	}
	sp.matches = s.library.Search(&ms.Reference{Precursor: row.MZ, Polarity: row.Polarity, Points: sp.points}, settings)
}

var matchColumns = []string{"rank", "match", "cosine", "entropy", "hypergeometric", "matched_fragments", "library_fragments", "library_mz", "adduct", "formula", "library_id"}

func writeMatch(out *table.Writer, rank int, m *spectra.Match) {
	out.Int(rank+1).Text(m.Name).Number(m.Cosine, m.Entropy, m.Hypergeometric).Int(m.Matched).Int(len(m.Points)).MZ(result.OrNone(m.Precursor))
	out.Text(m.Adduct, m.Formula, m.ID).End()
}

// writeSpectra writes the consensus spectra, and their matches if there is a library.
func (o *output) writeSpectra(features []result.Feature) {
	var matches *table.Writer
	if o.matches != nil {
		matches = table.NewWriter(o.matches.Writer)
		matches.Text("id", "mz", "rt").Text(matchColumns...).End()
	}
	for i, sp := range o.spectra {
		row := &o.rows[i]
		if len(sp.points) > 0 {
			o.summary.Spectra++
			purity := ""
			if !math.IsNaN(sp.purity) {
				purity = fmt.Sprintf("%.4f", sp.purity)
			}
			reference := ms.Reference{ID: strconv.Itoa(i + 1), Name: features[i].Compound, Adduct: row.Adduct, Precursor: row.MZ, Polarity: row.Polarity, Points: sp.points}
			library.WriteMGF(o.mgf.Writer, &reference, "RTINSECONDS", fmt.Sprintf("%.2f", 60*row.RT), "PRECURSOR_PURITY", purity)
		}
		o.summary.Matched += min(1, len(sp.matches))
		for rank := range sp.matches {
			writeMatch(matches.Int(i+1).MZ(row.MZ).Number(row.RT), rank, &sp.matches[rank])
		}
	}
}
