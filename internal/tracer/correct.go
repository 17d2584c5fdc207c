package tracer

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
)

// Labelling is what one sample's isotopologues come to.
type Labelling struct {
	// Corrected is the amount of each channel's molecules, with all their lines
	// counted in. It is NaN for a channel that was not measured.
	Corrected []float64
	Pool      float64 // their sum; NaN if none was measured
	// Misfit is the share of the measured signal that no labelling explains.
	Misfit float64
}

// Correct fits the amounts to the signals of the channels. A signal that is NaN
// was not measured, and its channel takes no part. faint is the share of the signal
// that a channel may lack for being too low to be recorded.
//
// The matrix is sparse and close to diagonal, so it fits one amount at a time,
// holding it at zero or above, until none moves.
func (m *Model) Correct(measured []float64, faint float64) Labelling {
	const settled, mostSweeps = 1e-11, 20_000
	l := Labelling{Corrected: make([]float64, len(measured)), Pool: math.NaN(), Misfit: math.NaN()}
	residual, total := slices.Clone(measured), 0.0
	for j, y := range measured {
		if math.IsNaN(y) {
			l.Corrected[j] = y
		} else {
			total, l.Pool = total+math.Abs(y), 0
		}
	}
	for sweep, moved := 0, total; moved > settled*total && sweep < mostSweeps; sweep++ {
		moved = 0
		for j, x := range l.Corrected {
			if !math.IsNaN(x) {
				step := max(bestStep(m.columns[j], residual), -x)
				for _, c := range m.columns[j] {
					residual[c.row] -= step * c.share
				}
				l.Corrected[j], moved = x+step, moved+math.Abs(step)
			}
		}
	}
	unexplained := 0.0
	for j, x := range l.Corrected {
		if x < 100*settled*total { // what is left of the steps, and no amount
			l.Corrected[j] = 0
		}
		if !math.IsNaN(x) {
			l.Pool, unexplained = l.Pool+l.Corrected[j], unexplained+max(residual[j], -residual[j]-faint*total, 0)
		}
	}
	l.Misfit = unexplained / total
	return l
}

func bestStep(column []cell, residual []float64) float64 {
	var fit, norm float64
	for _, c := range column {
		if r := residual[c.row]; !math.IsNaN(r) {
			fit, norm = fit+c.share*r, norm+c.share*c.share
		}
	}
	if norm == 0 {
		return 0
	}
	return fit / norm
}

// Enrichment returns the mean share of a tracer's sites that are labelled. It is
// NaN where that depends on which of some merged counts is there.
func (m *Model) Enrichment(l *Sample, tracer int) float64 {
	const mostDoubt = 0.01
	var labels, doubt float64
	for j, c := range m.Channels {
		if x := l.Corrected[j]; x > 0 {
			byTracer := func(a, b chem.Labels) int { return a[tracer] - b[tracer] }
			labels += x * float64(c.Labels[0][tracer])
			doubt += x * float64(byTracer(slices.MaxFunc(c.Labels, byTracer), slices.MinFunc(c.Labels, byTracer)))
		}
	}
	if all := l.Pool * float64(m.Sites[tracer]); doubt <= mostDoubt*all {
		return l.Fraction(labels) / float64(m.Sites[tracer])
	}
	return math.NaN()
}
