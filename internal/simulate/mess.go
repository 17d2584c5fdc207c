package simulate

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
)

// mess is what real runs have beyond noise from scan to scan, and what passes
// for a peak when it is none. The zero mess is none of it.
type mess struct {
	ripple   float64 // the largest slow unrest of a background ion, on the log scale
	spray    float64 // the unrest that all ions of a scan share
	crowding float64 // how many times the floor rises where much elutes, as in an Orbitrap
	flicker  float64 // the largest share of an ion's points that go missing at any height
	longTail float64 // the largest height of a slow, ragged tail, as a share of its peak's
	patchy   float64 // the share of compounds that only some samples hold
}

// messyProfile draws one of the many kinds of study that the quality model is trained on.
func messyProfile(seed int, interval float64) profile {
	r := newRandom(seed, -1)
	some := func(most float64) float64 { return max(0, r.uniform(span{-0.4, 1})) * most }
	sigma, spread := interval*r.logUniform(span{1.3, 14}), r.logUniform(span{1.3, 3.5})
	return profile{
		sigma: span{max(sigma/spread, interval), sigma * spread}, tail: span{0, r.uniform(span{0.5, 2.5})},
		isomers: r.uniform(span{0.05, 0.4}), isomerGap: span{4, 12}, drift: some(8 * sigma), jitter: some(0.8 * sigma),
		noise: r.logUniform(span{0.03, 0.25}), biological: r.uniform(span{0.05, 0.9}), dropouts: some(0.8), lone: some(0.15),
		wander: some(0.4), underneath: some(0.3), heights: span{2, 3000}, backgrounds: span{0.4, r.logUniform(span{10, 300})},
		mess: mess{ripple: r.uniform(span{0.05, 0.5}), spray: some(0.12), crowding: some(6), flicker: some(0.4), longTail: some(0.12), patchy: some(0.4)},
	}
}

// unrest returns a series of unit variance that changes over about so many scans.
func (r random) unrest(n int, scans float64) []float64 {
	series := make([]float64, n)
	keep, x := math.Exp(-1/scans), r.NormFloat64()
	for i := range series {
		x = keep*x + math.Sqrt(1-keep*keep)*r.NormFloat64()
		series[i] = x
	}
	if r.chance(0.5) { // some instruments smooth what they record
		series = new(dsp.Smoother).Apply(dsp.Gaussian(int(min(scans, 20))), series, series)
	}
	return series
}

// bumps returns a series that is 0 but for a few bells up to 1 high.
func (r random) bumps(n, count int, width span) []float64 {
	series := make([]float64, n)
	for range count {
		centre, sigma, height := r.Float64()*float64(n), r.logUniform(width), r.Float64()
		for i := range series {
			series[i] = max(series[i], height*math.Exp(-math.Pow((float64(i)-centre)/sigma, 2)/2))
		}
	}
	return series
}

// course returns the factor by which the mess moves one background ion in each
// scan of a run. Part of it is the same in every run, as the gradient is.
func (s *Study) course(ion int, own random, suppression []float64) []float64 {
	p, n := s.profile, s.Settings.Scans
	shared := newRandom(s.Settings.Seed, -10-ion)
	width := math.Sqrt(p.sigma.low*p.sigma.high) / s.Settings.Interval
	size, repeatable := p.ripple*shared.Float64(), shared.Float64()
	common, private := shared.unrest(n, width*shared.logUniform(span{3, 40})), own.unrest(n, width*shared.logUniform(span{0.2, 8}))
	// Many backgrounds come or go with the gradient.
	edge, steepness := shared.Float64()*float64(n), float64(2*shared.IntN(2)-1)/(width*shared.logUniform(span{0.5, 15}))
	stepped, suppressed := shared.chance(0.4), shared.Float64()
	for i := range common {
		common[i] = math.Exp(size*(1.5*repeatable*common[i]+(1-repeatable)*private[i])) * (1 - 0.9*suppressed*suppression[i])
		if stepped {
			common[i] /= 1 + math.Exp(steepness*(edge-float64(i)))
		}
	}
	return common
}
