package detect

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
)

// Reason is why a candidate feature was dropped.
type Reason int

// The reasons, in the order in which they are tested.
const (
	OutOfTime Reason = iota
	Height
	Width
	SignalToBaseline
	SignalMinusBaseline
	Quality
	GoodPeaks
	SignalToBlank
	Rank
	reasons
)

func (r Reason) String() string {
	return [...]string{
		"time", "height", "width", "signal to baseline", "signal minus baseline", "quality", "good peaks", "signal to blank", "rank",
	}[r]
}

// Dropped counts the features dropped for each reason.
type Dropped [reasons]int

// Rejection is a feature that a filter dropped.
type Rejection struct {
	Reason      Reason
	RT, Quality float64
	Area        float64 // of all its cells
}

// filter returns the band's own features that pass the filters.
func (d *Detector) filter(band ms.Range) (features []Feature, dropped Dropped) {
	features = slices.Grow(features, len(d.found))
	for i := range d.found {
		f := &d.found[i].Feature
		if f.MZ < band.Min || f.MZ >= band.Max {
			continue
		}
		if reason, fails := d.test(f); fails {
			dropped[reason]++
			d.Rejected = append(d.Rejected, Rejection{reason, f.RT, f.Quality, d.found[i].signal})
			continue
		}
		d.rank(f)
		features = append(features, *f)
	}
	if len(features) == 0 {
		return nil, dropped
	}
	most := d.Settings.Filters.MaxPerSlice
	if most == 0 {
		return features, dropped
	}
	var kept []Feature
	for len(features) > 0 {
		n := 1
		for n < len(features) && features[n].MZ-features[n-1].MZ < d.tolerance.At(features[n].MZ) {
			n++
		}
		slices.SortStableFunc(features[:n], func(a, b Feature) int { return cmp.Compare(a.Rank, b.Rank) })
		kept, features = append(kept, features[:min(n, most)]...), features[n:]
		dropped[Rank] += max(0, n-most)
	}
	return kept, dropped
}

// test returns the first filter that a feature fails. It sets its ratio to the blanks.
func (d *Detector) test(f *Feature) (reason Reason, fails bool) {
	limits, traces := &d.Settings.Filters, &d.Settings.Traces
	var tallest, inSamples, inBlanks float64
	good, hasBlanks := 0, false
	for i := range f.Peaks {
		p, s := &f.Peaks[i], &d.sources[i]
		tallest = max(tallest, p.Height)
		if p.Origin == ms.Detected && p.Quality >= limits.MinQuality {
			good++
		}
		if s.Role != ms.RoleBlank {
			inSamples = max(inSamples, p.Height*s.Scaling)
		} else if p.Origin != ms.Unscanned {
			inBlanks, hasBlanks = max(inBlanks, p.Height*s.Scaling, d.Noise.Level), true
		}
	}
	if f.SignalToBlank = math.NaN(); hasBlanks {
		f.SignalToBlank = inSamples / inBlanks
	}
	switch {
	case f.RT < traces.MinRT && traces.MinRT > 0 || f.RT > traces.MaxRT && traces.MaxRT > 0:
		return OutOfTime, true
	case tallest > limits.MaxHeight && limits.MaxHeight > 0,
		!d.enough(f, limits.HeightPercent, func(p *ms.Peak, _ *source) bool { return p.Height >= limits.MinHeight }):
		return Height, true
	case !d.enough(f, limits.WidthPercent, func(p *ms.Peak, _ *source) bool { return p.Points >= limits.MinWidth }):
		return Width, true
	case !d.enough(f, limits.BaselinePercent, func(p *ms.Peak, _ *source) bool { return p.Height >= limits.MinSignalToBaseline*p.Baseline }):
		return SignalToBaseline, true
	case !d.enough(f, limits.OverBaselinePercent, func(p *ms.Peak, _ *source) bool { return p.Height-p.Baseline >= limits.MinSignalOverBaseline }):
		return SignalMinusBaseline, true
	case f.Quality < limits.MinQuality,
		limits.QualityPercent > 0 && !d.enough(f, limits.QualityPercent, func(p *ms.Peak, _ *source) bool { return p.Quality >= limits.MinQuality }):
		return Quality, true
	case good < limits.MinGoodPeaks:
		return GoodPeaks, true
	case hasBlanks && limits.MinSignalToBlank > 0 && !d.enough(f, limits.BlankPercent, func(p *ms.Peak, s *source) bool {
		return s.Role != ms.RoleBlank && p.Height*s.Scaling >= limits.MinSignalToBlank*inBlanks
	}):
		return SignalToBlank, true
	}
	return 0, false
}

// enough reports whether a detected peak passes a test, and whether those of a
// percentage of the samples do. Blanks are not counted among the samples.
func (d *Detector) enough(f *Feature, percent float64, passes func(*ms.Peak, *source) bool) bool {
	samples, passed, some := 0, 0, false
	for i := range f.Peaks {
		p, s := &f.Peaks[i], &d.sources[i]
		ok := p.Origin == ms.Detected && passes(p, s)
		if ok && percent == 0 {
			return true
		}
		some = some || ok
		if p.Origin != ms.Unscanned && s.Role != ms.RoleBlank {
			samples++
			if ok {
				passed++
			}
		}
	}
	return some && 100*float64(passed) >= percent*float64(samples)
}

// rank sets a feature's rank. Without a listed time, a peak is expected at its feature's.
func (d *Detector) rank(f *Feature) {
	var intensity, distance float64
	for i := range f.Peaks {
		p := &f.Peaks[i]
		intensity = max(intensity, d.Settings.Results.Of(p)*d.sources[i].Scaling)
		if p.Origin == ms.Detected {
			distance += math.Abs(p.RT - f.RT)
		}
	}
	// No time is known better than to a fraction of a scan.
	f.Rank = d.Settings.Ranking.Rank(f.Quality, intensity, max(distance/float64(f.Detected()), d.grid.step/4))
}
