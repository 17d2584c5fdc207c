package raw

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Settings choose what is kept of a file as it is read.
type Settings struct {
	Centroid        bool    `setting:"centroid" help:"Centroid profile spectra on reading."`
	Polarity        string  `setting:"polarity" choices:"both|positive|negative" help:"Read only the scans of this polarity."`
	Level           int     `setting:"ms-level" range:"0,100" help:"Read only the scans of this MS level, and find features in them; 0 reads all, and finds features in MS1."`
	FilterLine      string  `setting:"filter-line" help:"Read only the scans whose filter line holds this text, or whose kind does, as elute info shows it (such as \"function 2\")."`
	MinIntensity    float64 `setting:"scan-min-intensity" range:"0," help:"Drop points below this intensity on reading."`
	DropPercentWeak float64 `setting:"scan-min-quantile" range:"0,100" help:"Drop the weakest points of each scan on reading, in percent."`
}

// Defaults returns the settings that keep every scan, centroided.
func Defaults() Settings { return Settings{Centroid: true, Polarity: "both"} }

func (s *Settings) keepsPolarity(p ms.Polarity) bool {
	return s.Polarity == "both" || s.Polarity == p.Word()
}

func (s *Settings) keeps(scan *ms.Scan) bool {
	return s.keepsPolarity(scan.Polarity) && (s.Level == 0 || s.Level == scan.Level) &&
		(strings.Contains(scan.Filter, s.FilterLine) || strings.Contains(scan.Mode, s.FilterLine))
}

// The limits of a believable point. They also keep m/z within the index's keys,
// and sums of squared intensities finite.
const (
	lowestMZ         = 0.1
	highestMZ        = 1e7
	highestIntensity = 1e30
)

// tally is what a spectrum held as the file stored it.
type tally struct {
	points, senseless int
	intensity         float64
	centroided        bool
}

// tidy sorts a spectrum's points, drops those that are not believable, and sets its Totals.
func tidy(s *ms.Spectrum) tally {
	t := tally{points: len(s.MZ)}
	n, sorted, positive, last := 0, true, true, 0.0
	intensity := s.Intensity[:len(s.MZ)]
	// Nearly always there is nothing to mend.
	if len(s.MZ) > 0 && s.MZ[len(s.MZ)-1] <= highestMZ {
		sum, sound := sumOfSound(s.MZ, intensity)
		if sound {
			t.intensity = sum
			setTotals(s, t, true)
			return t
		}
	}
	for i, mz := range s.MZ {
		y := intensity[i]
		if !(mz >= lowestMZ && mz <= highestMZ && math.Abs(y) <= highestIntensity) {
			if y != 0 { // an empty point is mere padding
				t.senseless++
			}
			if math.Abs(y) <= highestIntensity {
				t.intensity += y
			}
			continue
		}
		if mz < last {
			sorted = false
		}
		if y <= 0 {
			positive = false
		}
		t.intensity += y
		s.MZ[n], intensity[n], last = mz, y, mz
		n++
	}
	s.MZ, s.Intensity = s.MZ[:n], intensity[:n]
	if !sorted {
		sortPoints(s.MZ, s.Intensity)
	}
	setTotals(s, t, positive && n == t.points)
	return t
}

// sumOfSound sums the intensities, if all are positive and believable, and m/z ascends.
func sumOfSound(mzs, intensity []float64) (sum float64, sound bool) {
	last := lowestMZ
	for i, y := range intensity[:len(mzs)] {
		if !(mzs[i] >= last && y > 0) {
			return 0, false
		}
		sum, last = sum+y, mzs[i]
	}
	return sum, sum <= highestIntensity
}

// setTotals goes through the points again only where it must: allPositive spares most centroided spectra that.
func setTotals(s *ms.Spectrum, t tally, allPositive bool) {
	totals := ms.Totals{All: ms.Points{Count: t.points, Intensity: t.intensity}}
	if n := len(s.MZ); n > 0 {
		totals.All.MZ = ms.Range{Min: s.MZ[0], Max: s.MZ[n-1]}
	}
	if allPositive {
		totals.Positive = totals.All
	} else if first := slices.IndexFunc(s.Intensity, func(y float64) bool { return y > 0 }); first >= 0 {
		count, sum, last := 0, 0.0, first
		for i, y := range s.Intensity {
			if y > 0 {
				count, sum, last = count+1, sum+y, i
			}
		}
		totals.Positive = ms.Points{Count: count, Intensity: sum, MZ: ms.Range{Min: s.MZ[first], Max: s.MZ[last]}}
	}
	for i := 0; s.Stated.Charge == 0 && i < len(s.MZ) && s.MZ[i] < s.Precursor.MZ; i++ {
		totals.Below += s.Intensity[i]
	}
	s.Totals = totals
}

func sortPoints(mz, intensity []float64) {
	// Quadrupoles that scan downward store their points so.
	if slices.IsSortedFunc(mz, func(a, b float64) int { return cmp.Compare(b, a) }) {
		slices.Reverse(mz)
		slices.Reverse(intensity)
		return
	}
	points := make([][2]float64, len(mz))
	for i := range mz {
		points[i] = [2]float64{mz[i], intensity[i]}
	}
	slices.SortFunc(points, func(a, b [2]float64) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	for i, p := range points {
		mz[i], intensity[i] = p[0], p[1]
	}
}

// refine centroids a spectrum and applies the limits on intensity.
// It reports whether the spectrum was a profile.
func (s *Settings) refine(spectrum *ms.Spectrum) bool {
	isProfile := s.Centroid && dsp.LooksLikeProfile(spectrum.MZ, spectrum.Intensity, spectrum.Shape == ms.Centroid)
	if isProfile {
		spectrum.MZ, spectrum.Intensity = dsp.Centroid(spectrum.MZ, spectrum.Intensity)
		spectrum.Shape = ms.Centroid
	}
	least := s.MinIntensity
	if s.DropPercentWeak > 0 {
		least = max(least, dsp.Quantile(slices.Clone(spectrum.Intensity), s.DropPercentWeak/100))
	}
	if least > 0 {
		n := 0
		for i, y := range spectrum.Intensity {
			if y >= least {
				spectrum.MZ[n], spectrum.Intensity[n] = spectrum.MZ[i], y
				n++
			}
		}
		spectrum.MZ, spectrum.Intensity = spectrum.MZ[:n], spectrum.Intensity[:n]
	}
	return isProfile
}
