package qc

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/elute-ms/elute/internal/ms"
)

// The metrics of chromatograms, as later versions of MsQuality have them. None has a term.

// transitionArg begins the argument of a value that is of one transition.
const transitionArg = "transition="

// Transition is the metrics of one chromatogram.
type Transition struct {
	Name   string
	Values []Value
}

// ofTransition reports whether a value is of one transition, and not of the run.
func (v *Value) ofTransition() bool { return strings.HasPrefix(v.Args, transitionArg) }

func (r *Recorder) recordTransitions() {
	record, seen := r.record, map[string]int{}
	for _, c := range r.chromatograms {
		name := fmt.Sprintf("%g/%g%s", c.Q1, c.Q3, c.Polarity)
		if c.Energy > 0 {
			name += fmt.Sprintf(" CE %g", c.Energy)
		}
		if seen[name]++; seen[name] > 1 {
			name += fmt.Sprintf(" (%d)", seen[name])
		}
		record.Transitions = append(record.Transitions, Transition{name, measureChromatogram(c.RT, c.Intensity)})
	}
	found := r.surveyor.Traces(r.chromatograms, 0)
	record.Monitored = sumOf(r.chromatograms, found.Interval)
	if record.Streams != nil {
		return
	}
	record.Noise = found.Noise.Level
	for _, l := range found.Landmarks {
		c := &r.chromatograms[int(l.MZ)]
		l.MZ = c.Q1
		record.Markers = append(record.Markers, Marker{l, c.Q3})
	}
}

// sumOf adds chromatograms up, at even steps.
func sumOf(chromatograms []ms.Chromatogram, step float64) (sum Trace) {
	const mostSteps = 20_000
	from, to := math.Inf(1), math.Inf(-1)
	for _, c := range chromatograms {
		from, to = min(from, c.RT[0]), max(to, c.RT[len(c.RT)-1])
	}
	step = max(step, (to-from)/mostSteps, 1e-6)
	n := int(math.Round((to-from)/step)) + 1
	sum = Trace{RT: []float64{from}, Y: make([]float64, n)}
	if n > 1 {
		sum.RT = floats.Span(make([]float64, n), from, to)
	}
	for _, c := range chromatograms {
		first, _ := slices.BinarySearch(sum.RT, c.RT[0])
		for i, k := first, 0; i < n && sum.RT[i] <= c.RT[len(c.RT)-1]; i++ {
			for c.RT[k] < sum.RT[i] {
				k++
			}
			if sum.Y[i] += c.Intensity[k]; k > 0 {
				sum.Y[i] += (c.Intensity[k-1] - c.Intensity[k]) * (c.RT[k] - sum.RT[i]) / (c.RT[k] - c.RT[k-1])
			}
		}
	}
	return sum
}

func (m *measurer) transitions() {
	m.add("numberTransitions", none, "", nil, float64(len(m.Transitions)))
	scans := make([]*Scan, len(m.Monitored.RT))
	for i, rt := range m.Monitored.RT {
		scans[i] = &Scan{Figures: Figures{Time: 60 * rt, Totals: ms.Totals{All: ms.Points{Intensity: m.Monitored.Y[i]}}}}
	}
	m.scope = "of=transitions"
	sum := newSeries(scans)
	m.psiSignal(sum)
	m.addMiddle(sum, sum)
	for _, t := range m.Transitions {
		for _, v := range t.Values {
			v.Args = transitionArg + t.Name
			m.values = append(m.values, v)
		}
	}
}
