package pipeline

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/survey"
	"github.com/elute-ms/elute/internal/target"
)

// This file measures what runs monitored, as against what they scanned: SRM, PRM and SWATH.

// acquisitions lists a run's transitions, and then its series of MS2 scans.
func (r *run) acquisitions() (all []target.Acquisition) {
	for _, t := range r.index.Transitions {
		all = append(all, target.Acquisition{Transition: t.Transition, Polarity: t.Polarity, Span: t.Span})
	}
	for _, s := range r.index.Series {
		all = append(all, target.Acquisition{
			Transition: ms.Transition{Q1: s.MZ, Energy: s.Energy}, Polarity: s.Polarity, Isolation: s.Isolation,
			Span: ms.Range{Min: s.RT[0], Max: s.RT[len(s.RT)-1]},
		})
	}
	return all
}

// trace returns the run's trace of one of its acquisitions. Of a series it
// takes a range of products, or all of them if that is zero.
func (r *run) trace(place int, products ms.Range, buf *index.Buffer) (t detect.Trace, err error) {
	if place < len(r.index.Transitions) {
		var c ms.Chromatogram
		c.RT, c.Intensity, err = r.index.Chromatogram(&r.index.Transitions[place])
		return detect.Trace{RT: c.RT, Points: c.AppendPoints(nil, r.index.Transitions[place].Q3)}, err
	}
	series := &r.index.Series[place-len(r.index.Transitions)]
	if t.RT = series.RT; products != (ms.Range{}) {
		t.Points, err = r.index.Products(series, products, buf)
		return t, err
	}
	scans, err := r.index.Fragmentations()
	if err != nil {
		return t, err
	}
	total := totalOf(series, scans)
	t.Points = total.AppendPoints(nil, series.MZ)
	return t, nil
}

func totalOf(series *ms.Series, scans []ms.Fragmentation) ms.Chromatogram {
	c := ms.Chromatogram{Polarity: series.Polarity, RT: series.RT}
	for _, scan := range series.Scans {
		c.Intensity = append(c.Intensity, float64(scans[scan].Intensity))
	}
	return c
}

// gatherAcquisitions finds the same acquisitions in every run, and decides what is searched.
func (s *study) gatherAcquisitions() {
	lists := make([][]target.Acquisition, len(s.runs))
	for i, r := range s.runs {
		lists[i] = r.acquisitions()
	}
	s.acquisitions = s.Settings.Target.Transitions.Gather(lists)
	for i, r := range s.runs {
		if r.monitored == nil {
			continue
		}
		// Alignment tells landmarks apart by m/z, so each acquisition gets a whole number of its own.
		numbers := make([]float64, len(lists[i]))
		for k, a := range s.acquisitions {
			if a.Places[i] >= 0 {
				numbers[a.Places[i]] = float64(k + 1)
			}
		}
		for k := range r.monitored.Landmarks {
			l := &r.monitored.Landmarks[k]
			l.MZ, l.Polarity = numbers[int(l.MZ)], ms.UnknownPolarity
		}
	}
	s.MonitoredNoise, s.HasSpectra = s.combineMonitored().Noise, s.hasFragments()
	listsIons := slices.ContainsFunc(s.list, func(c chem.Compound) bool { return c.Transitions == nil })
	s.SearchesScans = s.hasScans() && (s.isUntargeted() || listsIons || s.acquisitions == nil)
}

func (s *study) hasScans() bool { return len(s.polarities()) > 0 }

func (s *study) isUntargeted() bool { return s.list == nil || s.Settings.Target.List.Untargeted }

func (s *study) combineMonitored() survey.Result {
	var results []survey.Result
	for _, r := range s.runs {
		if r.monitored != nil {
			results = append(results, *r.monitored)
		}
	}
	return survey.Combine(results)
}

// monitoredStudy returns how transitions are searched. Beside survey scans, to which
// the settings then belong, they keep their own noise level, and a least height in proportion.
func (s *study) monitoredStudy() detect.Study {
	study := detect.Study{Settings: s.Settings.Detect, Noise: s.MonitoredNoise, Model: s.model, LeastHeight: s.LeastHeight, Injection: s.Injection}
	traces := &study.Settings.Traces
	if s.SearchesScans {
		scale := cmp.Or(study.Noise.Level, 1) / traces.NoiseLevel
		study.Settings.Filters.MinHeight *= scale
		study.LeastHeight = math.Min(study.LeastHeight*scale, heightOverNoise*study.Noise.Level)
	} else {
		study.Noise.Level = traces.NoiseLevel
	}
	// A transition's points all have one m/z.
	traces.PPM, traces.MDa = 0, nominalMDa
	return study
}

// nominalMDa is the tolerance where m/z is not measured.
const nominalMDa = 100
