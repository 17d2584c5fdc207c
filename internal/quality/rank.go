package quality

import "math"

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
