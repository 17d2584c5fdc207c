package target

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

const (
	// leastCalibrants is the fewest compounds whose median error says anything.
	leastCalibrants = 5
	// searchPPM is the largest error of an instrument that is looked for.
	searchPPM = 30
)

// Calibrate measures how far the instrument is off in each polarity, by the
// compounds that are among the runs' landmarks. It reorders those.
func (s *Study) Calibrate(groups [][]*Target, landmarks []ms.Landmark) {
	slices.SortStableFunc(landmarks, func(a, b ms.Landmark) int { return cmp.Compare(a.MZ, b.MZ) })
	errors := map[ms.Polarity][]float64{}
	for _, group := range groups {
		t := group[0] // its isomers would only repeat it
		for _, n := range t.ions {
			var tallest ms.Landmark
			window := max(n.window, searchPPM*1e-6*n.mz)
			first := sort.Search(len(landmarks), func(i int) bool { return landmarks[i].MZ >= n.mz-window })
			for i := first; i < len(landmarks) && landmarks[i].MZ <= n.mz+window; i++ {
				if landmarks[i].Polarity == n.polarity && landmarks[i].Height > tallest.Height {
					tallest = landmarks[i]
				}
			}
			if tallest.Height > 0 && n.stream != monitored && isExact(t.compound) {
				errors[n.polarity] = append(errors[n.polarity], n.ppm(tallest.MZ))
			}
		}
	}
	s.Calibration = map[ms.Polarity]float64{}
	all := slices.Concat(errors[ms.Positive], errors[ms.Negative], errors[ms.UnknownPolarity])
	for polarity, e := range errors {
		if len(e) < leastCalibrants {
			e = all
		}
		// Chance matches scatter over the whole window.
		centre := dsp.Median(e)
		agree := slices.DeleteFunc(slices.Clone(e), func(x float64) bool { return math.Abs(x-centre) > calibratedPPM })
		if len(agree) >= leastCalibrants && 3*len(agree) >= 2*len(e) {
			s.Calibration[polarity] = centre
		}
	}
}

func isExact(c *chem.Compound) bool { return c.Formula != chem.Formula{} || c.Rounding < 1e-3 }

func (n *ion) ppm(mz float64) float64 { return 1e6 * (mz - n.mz) / n.mz }

// miss returns how far a peak's m/z lies from its ion's, in Da, beyond what the instrument is off by.
func (s *Study) miss(n *ion, mz float64) float64 { return mz - n.mz*(1+1e-6*s.Calibration[n.polarity]) }
