package peak

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Grouping decides which feature a sample's peak belongs to.
type Grouping struct {
	MaxRTDiff       float64 `setting:"max-rt-diff" measured:"" range:"0.0001," help:"The furthest that a sample's peak may lie from its feature, in minutes of aligned time. Half of the feature's width is always allowed."`
	RTWeight        float64 `setting:"group-rt-weight" range:"0," help:"In the grouping score, the weight of the distance in time."`
	IntensityWeight float64 `setting:"group-intensity-weight" range:"0," help:"In the grouping score, the weight of the distance in intensity."`
	OverlapWeight   float64 `setting:"group-overlap-weight" range:"0," help:"In the grouping score, the weight of the overlap of the bounds."`
}

// neutralWeight is the default of every weight, as in El-MAVEN.
const neutralWeight = 10

// DefaultGrouping returns the default weights, with the largest difference left to be measured.
func DefaultGrouping() Grouping {
	return Grouping{MaxRTDiff: math.NaN(), RTWeight: neutralWeight, IntensityWeight: neutralWeight, OverlapWeight: neutralWeight}
}

// Place is a peak's place in aligned time, and its size.
type Place struct {
	Bounds ms.Range
	Centre float64
	Width  float64 // at half height
	Height float64
}

// Limit returns how far a peak may lie from a feature of a width.
func (g *Grouping) Limit(width float64) float64 { return max(g.MaxRTDiff, width/2) }

// Score rates a peak as a member of a feature; 0 rules it out. It is MAVEN's
// score, overlap over the distances in time and intensity, but on relative
// scales: in raw counts the intensity would outweigh the position.
func (g *Grouping) Score(feature, peak *Place) float64 {
	distance := math.Abs(peak.Centre - feature.Centre)
	if distance > g.Limit(feature.Width) {
		return 0
	}
	distance /= max(g.MaxRTDiff/3, feature.Width/2)
	shared := feature.Bounds.Overlap(peak.Bounds)
	overlap := shared / (feature.Bounds.Width() + peak.Bounds.Width() - shared)
	// The root of the ratio is 1 for equal heights, and grows slowly.
	unequal := math.Sqrt(max(feature.Height/peak.Height, peak.Height/feature.Height)) - 1
	return (1 + g.OverlapWeight/neutralWeight*overlap) /
		((1 + g.RTWeight/neutralWeight*distance*distance) * (1 + g.IntensityWeight/neutralWeight*unequal))
}

// Assigner pairs a sample's peaks with features, reusing its buffer.
type Assigner struct {
	best []float64
}

// Assign sets chosen[f] to the peak of feature f, or -1. Both lists are in order
// of time, and the pairing is the one with the highest total score that keeps
// that order, so isomers never swap.
func (a *Assigner) Assign(g *Grouping, features, peaks []Place, chosen []int) {
	// best[f][p] is the best total for the first f features and p peaks.
	columns := len(peaks) + 1
	a.best = dsp.Zeros(a.best, (len(features)+1)*columns)
	for f := range features {
		above, row := a.best[f*columns:], a.best[(f+1)*columns:]
		for p := range peaks {
			row[p+1] = max(row[p], above[p+1], above[p]+g.Score(&features[f], &peaks[p]))
		}
	}
	for f, p := len(features), len(peaks); f > 0; {
		switch here := a.best[f*columns+p]; {
		case p == 0 || here == a.best[(f-1)*columns+p]:
			f--
			chosen[f] = -1
		case here == a.best[f*columns+p-1]:
			p--
		default:
			f, p = f-1, p-1
			chosen[f] = p
		}
	}
}
