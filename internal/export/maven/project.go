package maven

import (
	"cmp"
	"math"
	"strconv"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// This file holds what the two kinds of project share.

// listName is the compound list that a project's groups refer to.
const listName = "elute"

// stored is a value with its names in .mzroll and in .emDB.
type stored struct {
	attribute, column string
	value             any
}

// storedPeak gives a peak without an m/z of its own that of its group, as a project keeps a group's m/z nowhere else.
func storedPeak(g *group, p *ms.Peak, c *result.Column) []stored {
	mz := cmp.Or(p.MZ, g.mz)
	return []stored{
		{"rt", "rt", p.RT}, {"rtmin", "rtmin", p.RTMin}, {"rtmax", "rtmax", p.RTMax},
		{"peakArea", "peak_area", p.AreaNotCorrected}, {"peakAreaCorrected", "peak_area_corrected", p.Area},
		{"peakAreaTop", "peak_area_top", p.AreaTopNotCorrected}, {"peakAreaTopCorrected", "peak_area_top_corrected", p.AreaTop},
		{"peakIntensity", "peak_intensity", p.Height}, {"peakBaseLineLevel", "peak_baseline_level", p.Baseline},
		{"peakMz", "peak_mz", mz}, {"medianMz", "median_mz", mz}, {"baseMz", "base_mz", mz},
		{"quality", "quality", p.Quality}, {"noNoiseObs", "no_noise_obs", p.Points}, {"fromBlankSample", "from_blank_sample", isBlank(c)},
	}
}

// compoundsOf returns the first group of each compound.
func compoundsOf(groups []*group) (first []*group) {
	seen := map[[2]string]bool{}
	for _, g := range groups {
		if key := [2]string{g.id, g.name}; g.Compound != "" && !seen[key] {
			seen[key], first = true, append(first, g)
		}
	}
	return first
}

// storedCompound has the neutral mass of a compound with a formula, and otherwise the listed m/z.
func storedCompound(g *group) []stored {
	mass := g.ExpectedMZ
	if g.Formula != "" {
		mass = g.NeutralMass
	}
	return []stored{
		{"id", "compound_id", g.id}, {"name", "name", g.name}, {"mz", "mass", result.OrNone(mass)}, {"rt", "expected_rt", result.OrNone(g.ExpectedRT)},
		{"Formula", "formula", g.Formula}, {"precursorMz", "precursor_mz", result.OrNone(g.Transition.Q1)},
		{"productMz", "product_mz", result.OrNone(g.Transition.Q3)}, {"collisionEnergy", "collision_energy", result.OrNone(g.Transition.Energy)},
	}
}

// colourOf returns red, green and blue from 0 to 1. A sample without a colour is black.
func colourOf(c *result.Column) (red, green, blue float64) {
	rgb, _ := strconv.ParseUint(c.Colour[min(1, len(c.Colour)):], 16, 24)
	return float64(rgb>>16) / 255, float64(rgb>>8&255) / 255, float64(rgb&255) / 255
}

// orUnknown gives the -1 that a project has for an unknown expectation.
func orUnknown(x float64) float64 {
	if math.IsNaN(x) {
		return -1
	}
	return x
}
