// Package quality says how sure a peak is, by a small neural network as in MAVEN
// (Melamud, Vastag and Rabinowitz 2010, doi:10.1021/ac1021166), and ranks features.
//
// Every input is a ratio, so that a model carries over between instruments.
// Every input also has a direction: a better fit can never lower a score. That
// keeps the network sensible on data unlike any that it was trained on.
package quality

import (
	"math"

	"github.com/elute-ms/elute/internal/peak"
)

// Evidence is what is known of a feature, or of one peak taken alone.
type Evidence struct {
	Maven      Maven      // of the tallest peak
	NoiseLevel float64    // of the study
	Template   peak.Shape // of the peaks' sum, with their centres on one point
	Baseline   float64    // under the template
	Prominence float64    // of the template, as a share of its height
	Members    Members
	Samples    float64 // how many could have shown it
	Contrast   float64 // with the rest of its trace, in standard deviations
	Width      float64 // as against the study's typical one
	Scatter    float64 // of its m/z, in tolerances
	Isotope    float64 // the correlation of its tallest peak with the 13C neighbour's
	Rivals     int     // other peaks of its trace that are of its size
	AtEdge     bool    // the start or end of the run cuts it
}

// Members averages over a feature's peaks, each held against the template's shape.
type Members struct {
	Count                                  int
	weight, fit, clarity, raggedness, gaps float64
	unbroken                               int
}

// Add takes in one peak. Tall ones count for more: they show the shape better.
func (m *Members) Add(s peak.Shape) {
	w := math.Sqrt(s.Height) + 1e-12
	m.Count, m.weight, m.unbroken = m.Count+1, m.weight+w, max(m.unbroken, s.Unbroken)
	m.fit += w * s.Fit
	m.clarity += w * s.Height / (s.Residual + s.Height/100 + 1e-12)
	m.raggedness += w * s.Raggedness
	m.gaps += w * s.Gaps
}

// Input describes one input of the network.
type Input struct {
	Name string
	// Direction is +1 if more of it is better, and -1 if worse.
	Direction float64
	// Least is the least weight of its direct link. Training alone would not rank
	// peaks that are all surely real, and people do: by shape and clarity.
	Least float64
}

// MavenInputs is how many of the inputs, from the first, are MAVEN's.
const MavenInputs = 9

// Values holds the inputs of one feature, in the order of Inputs.
type Values [27]float64

// Inputs lists the inputs.
func Inputs() [len(Values{})]Input {
	return [...]Input{
		{"area_fraction", 1, 0}, {"width_fraction", 1, 0}, {"symmetry", 1, 0}, {"overlap", 1, 0}, {"gauss_error", -1, 0},
		{"log_signal_to_noise", 1, 0}, {"rank_fraction", -1, 0}, {"log_intensity", 1, 0}, {"skinny", -1, 0},
		{"template_fit", 1, 0.25}, {"template_clarity", 1, 0}, {"template_flank", 1, 0.1}, {"over_baseline", 1, 0.25}, {"prominence", 1, 0.1},
		{"member_fit", 1, 0.4}, {"member_clarity", 1, 0.25}, {"raggedness", -1, 0.2}, {"gaps", -1, 0.1}, {"unbroken", 1, 0},
		{"members", 1, 0}, {"member_share", 1, 0}, {"contrast", 1, 0.2}, {"narrowness", -1, 0}, {"wideness", -1, 0},
		{"mz_scatter", -1, 0}, {"isotope_fit", 1, 0}, {"rivals", -1, 0},
	}
}

// Values turns the evidence into inputs. Ratios go in as logarithms, within
// bounds beyond which they say no more.
func (e *Evidence) Values() Values {
	logOf := func(ratio, low, high float64) float64 {
		if !(ratio > low) {
			ratio = low
		}
		return math.Log(min(ratio, high))
	}
	fitOf := func(correlation float64) float64 { return -logOf(1-correlation, 0.003, 1) }
	t, m, maven := &e.Template, &e.Members, &e.Maven
	// The level that noise alone would give the template: that of a thresholded trace shows nowhere.
	floor := e.NoiseLevel * math.Sqrt(float64(m.Count))
	prominence := e.Prominence
	if e.AtEdge {
		prominence /= 2
	}
	return Values{
		math.Sqrt(maven.AreaFraction), math.Sqrt(maven.WidthFraction), maven.symmetry(), max(maven.Overlap, -2), logOf(maven.GaussError, 1e-5, 1),
		logOf(maven.Height/max(maven.Noise, e.NoiseLevel/2), 0.5, 300), maven.rank(), logOf(maven.Height/e.NoiseLevel, 0.5, 1000), maven.skinny(),

		fitOf(t.Fit), logOf(t.Height/t.Residual, 0.5, 100), logOf(t.Height/max(t.Flank, floor/4), 0.5, 300),
		logOf(t.Height/(e.Baseline+floor/4), 0.05, 100), prominence,

		fitOf(m.fit / m.weight), logOf(m.clarity/m.weight, 0.5, 100), logOf(1+m.raggedness/m.weight, 1, 20), m.gaps / m.weight,
		logOf(float64(m.unbroken), 1, 12),

		logOf(float64(m.Count), 1, 12), float64(m.Count) / e.Samples, logOf(e.Contrast, 1, 300),
		logOf(1/e.Width, 1, 10), logOf(e.Width/2, 1, 15),

		min(e.Scatter, 1), fitOf(e.Isotope), logOf(1+float64(e.Rivals), 1, 10),
	}
}
