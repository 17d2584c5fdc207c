// Package quality says how sure a peak is, and ranks features.
package quality

import (
	"math"

	"github.com/elute-ms/elute/internal/peak"
)

// Score rates a shape from 0 to 1. It is the product of three tests, each of
// which gives a half where a person would begin to doubt. noise is the least
// standard deviation to assume, since a thresholded trace shows none.
func Score(s peak.Shape, noise float64) float64 {
	const (
		doubtfulRatio  = 4   // of height to noise
		doubtfulMisfit = 0.3 // one less the correlation with a bell
		doubtfulPoints = 3.2
	)
	return above(s.Height/max(s.Flank, noise), doubtfulRatio) *
		above(doubtfulMisfit, 1-s.Fit) * above(float64(s.Unbroken), doubtfulPoints)
}

// Stands rates a peak's contrast with the rest of its trace, in standard deviations.
func Stands(contrast float64) float64 { return above(contrast, 6) }

// Swell rules out a slow swell of the background: a peak that is both far wider
// than is typical, and low against its baseline.
func Swell(relativeWidth, height, baseline float64) float64 {
	return 1 - above(relativeWidth, 4)*above(baseline, height/1.5)
}

// Focused rates the scatter of a peak's m/z, in tolerances. Points that fill the
// window evenly, as noise does, scatter by 0.58.
func Focused(scatter float64) float64 { return above(0.55*0.55, scatter*scatter) }

// above goes smoothly from 0 to 1 as x passes a limit.
func above(x, limit float64) float64 {
	if x <= 0 {
		return 0
	}
	r := limit / x
	r *= r
	return 1 / (1 + r*r)
}

// Ranking holds the weights of MAVEN's rank.
type Ranking struct {
	Quality   float64 `setting:"rank-quality-weight" range:"0,100" help:"In a feature's rank, the weight of its quality."`
	Intensity float64 `setting:"rank-intensity-weight" range:"0,100" help:"In a feature's rank, the weight of its intensity."`
	RT        float64 `setting:"rank-rt-weight" range:"0,100" help:"In a feature's rank, the weight of its peaks' distance from their expected time."`
}

// DefaultRanking returns El-MAVEN's weights, which leave time out.
func DefaultRanking() Ranking { return Ranking{Quality: 10, Intensity: 10} }

// Rank returns (1.1 - quality)^A x distance^2C / ln(intensity + 1)^B, where A,
// B and C are a tenth of the weights. Lower is better.
func (r Ranking) Rank(quality, intensity, distance float64) float64 {
	return math.Pow(1.1-quality, r.Quality/10) * math.Pow(distance, 2*r.RT/10) /
		math.Pow(max(math.Log1p(intensity), 1e-9), r.Intensity/10)
}
