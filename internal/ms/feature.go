package ms

import "math"

// Origin says where a cell's value came from.
type Origin int8

// The origins.
const (
	Unscanned Origin = iota // the run has no scans of that polarity, m/z or time
	Absent                  // nothing above the baseline in the feature's window
	Filled                  // no peak of its own, so the window was integrated
	Detected                // the sample's own peak
	Edited                  // a person has set its bounds
)

func (o Origin) String() string {
	return [...]string{"", "absent", "filled", "detected", "edited"}[o]
}

// Peak is an apex with bounds in one sample's trace. Its times are aligned ones.
type Peak struct {
	Origin           Origin
	MZ               float64 // 0 unless it has one apart from its feature's, as when imported
	RT, RTMin, RTMax float64
	// Centre is the middle of a detected peak's upper half: a steadier time than the apex.
	Centre float64
	// Height is the highest point, with the baseline under it included.
	Height, Baseline float64
	// BaselineEnds are the baseline's levels at the two bounds.
	BaselineEnds [2]float64
	// Areas are in intensity x seconds of the run's own time.
	Area, AreaNotCorrected float64
	// AreaTop is the mean of the highest point and its two neighbours.
	AreaTop, AreaTopNotCorrected float64
	Points                       int     // how many lie above the baseline
	Quality                      float64 // of a detected peak, judged alone or with its isotopologues; 0 for any other
}

// Quantities returns the names of a peak's quantities.
func Quantities() []string {
	return []string{"area", "area-top", "height", "area-not-corrected", "area-top-not-corrected"}
}

// Quantity returns one of the peak's quantities, by its name as a setting. It is NaN if the run did not scan there.
func (p *Peak) Quantity(name string) float64 {
	if p.Origin == Unscanned {
		return math.NaN()
	}
	switch name {
	case "area-top":
		return p.AreaTop
	case "height":
		return p.Height
	case "area-not-corrected":
		return p.AreaNotCorrected
	case "area-top-not-corrected":
		return p.AreaTopNotCorrected
	}
	return p.Area
}

// Feature is one ion's peaks across the samples.
type Feature struct {
	MZ               float64
	RT, RTMin, RTMax float64
	Width            float64 // at half height
	Polarity         Polarity
	Quality          float64
	Rank             float64 // lower is better
	SignalToBlank    float64 // NaN in a study without blanks
	Peaks            []Peak  // one for each sample
}

// Move moves the feature's apex and window by a time.
func (f *Feature) Move(by float64) { f.RT, f.RTMin, f.RTMax = f.RT+by, f.RTMin+by, f.RTMax+by }

// Detected returns the number of samples with a peak of their own.
func (f *Feature) Detected() (n int) {
	for i := range f.Peaks {
		if f.Peaks[i].Origin == Detected {
			n++
		}
	}
	return n
}

// Reading says how a feature's trace is read from a run. Zero is the tolerance around its m/z, or the nearest transition.
type Reading struct {
	Window Range // of m/z, or of a series' products
	Sum    bool  // adds up a scan's points, whatever the settings say
	// Acquisition counts a transition's among the study's, from 1. It tells apart a pair that was monitored twice.
	Acquisition int
}

// Landmark is a tall, clean peak of one run, by which runs are aligned.
type Landmark struct {
	MZ, RT   float64
	Height   float64
	Width    float64 // at half height
	Polarity Polarity
}

// Noise models how much an intensity varies from one scan to the next.
type Noise struct {
	Level    float64 // the intensity at which signals drown, or stop being recorded
	Relative float64 // the part that grows with the signal, such as an unsteady spray
	Shot     float64 // the part that grows with its root, from counting ions
}

// Variance returns the variance of a point of intensity y.
func (n Noise) Variance(y float64) float64 { return n.SumVariance(y, y, 1) }

// SumVariance returns the variance of the sum of a number of samples' points,
// the largest of which is given.
func (n Noise) SumVariance(sum, largest, samples float64) float64 {
	sum = max(sum, 0)
	// Near the noise level a point is recorded or not as by the toss of a coin.
	dropouts := n.Level / 4 * min(samples*n.Level, sum+n.Level/4)
	return n.Relative*n.Relative*sum*min(sum, largest) + n.Shot*sum + dropouts
}
