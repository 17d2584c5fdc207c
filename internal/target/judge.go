package target

import (
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// A choice is sure unless another is nearly as good, or the peak is poor or far off.

const (
	// rivalry is how many times less a peak must have to offer than the chosen one, to be no rival.
	rivalry = 10
	// swapOdds is how much better an assignment of isomers must be than the reverse.
	swapOdds = 4
	// sureQuality is the least quality of a sure peak.
	sureQuality = 0.8
	// A peak is far from its listed time beyond both of these: minutes, and peak widths.
	farTime, farWidths = 0.3, 4
	// calibratedPPM is the error of m/z that any instrument may have.
	calibratedPPM = 5
	// dwarfs is how many times larger a peak that failed for its shape must be, to cast doubt on the chosen one.
	dwarfs = 3
	// steepBaseline is the rise of a baseline, in heights of its peak, from which the area hangs on the bounds: as beside a dip of suppression.
	steepBaseline = 1.0 / 3
	// mostNotes keeps the note on one of many isomers short.
	mostNotes = 3
)

type assignment struct {
	claims []claim
	costs  [][]float64
	chosen []int       // each compound's peak
	owners map[int]int // each chosen peak's compound
}

// own returns a compound's chosen candidate, or nil.
func (a *assignment) own(i int) *candidate {
	if k := slices.IndexFunc(a.claims[i].candidates, func(c candidate) bool { return c.peak == a.chosen[i] }); k >= 0 {
		return &a.claims[i].candidates[k]
	}
	return nil
}

func (c *claim) doubt(format string, args ...any) {
	if c.status = Ambiguous; len(c.notes) < mostNotes {
		c.notes = append(c.notes, fmt.Sprintf(format, args...))
	}
}

// judgeFound gives a compound with a peak its status, and the reasons for it.
func (s *Study) judgeFound(a *assignment, i int, own *candidate) {
	c := &a.claims[i]
	if c.status = Sure; c.doubtful {
		c.status = Ambiguous
	}
	for _, other := range c.candidates {
		if _, taken := a.owners[other.peak]; !taken && math.Log(rivalry*other.area/own.area) > other.offset-own.offset {
			if math.Abs(other.RT-own.RT) > own.Width {
				c.doubt("another peak lies at %.2f min", other.RT)
			} else {
				c.doubt("another peak lies at %.2f min and m/z %.4f", other.RT, other.MZ)
			}
			break
		}
	}
	if p := c.passedOver; p.Area > dwarfs*own.area {
		c.doubt("a far larger peak at %.2f min is filtered out by its quality of %.2f", p.RT, p.Quality)
	}
	listed, windowed := s.listedTime(c.Target), c.compound.RTWindow+s.Settings.List.RTWindow > 0
	if far := max(farTime, farWidths*own.Width); listed > 0 && !windowed && math.Abs(own.RT-listed) > far && own.search.plan.Injection == (ms.Range{}) {
		c.doubt("it lies %.2f min from its listed time", math.Abs(own.RT-listed))
	}
	if n := own.ion; n.stream != monitored && isExact(c.compound) &&
		math.Abs(s.miss(n, own.MZ)) > max(calibratedPPM*1e-6*n.mz, own.search.plan.Settings.Traces.Tolerance().At(n.mz)) {
		c.doubt("its m/z is %.1f ppm off", n.ppm(own.MZ))
	}
	if own.isotope {
		c.doubt("it may be an isotope of the ion at m/z %.4f", own.MZ-own.ion.step())
	}
	if own.pedigree == unproven {
		c.doubt("no sample has its M0, so it may be another compound's ion")
	}
	if own.Quality < sureQuality {
		c.doubt("its peak is poor")
	} else if own.slope() > steepBaseline {
		c.doubt("its baseline is steep, so check its bounds")
	}
	for j := range a.claims {
		if j != i && s.couldSwap(a, i, j) {
			c.doubt("it may as well be %s", a.claims[j].compound.Name)
		}
	}
	// One odd sample of many is no doubt of the compound, so this leaves the status alone.
	if sample, distance := own.outlier(); sample >= 0 && len(c.notes) < mostNotes {
		c.notes = append(c.notes, fmt.Sprintf("in %s its peak lies %.2f min from the others'", own.search.plan.Source(sample).Name, distance))
	}
}

// slope returns how far the baseline rises or falls under the samples' own peaks, against their height above it.
func (c *candidate) slope() float64 {
	var rise, height float64
	for _, p := range c.Peaks {
		if p.Origin == ms.Detected {
			rise, height = rise+p.BaselineEnds[1]-p.BaselineEnds[0], height+p.Height-p.Baseline
		}
	}
	return math.Abs(rise) / height
}

// outlier returns the sample whose peak lies furthest from the others', if that is too far for drift, or else -1.
func (c *candidate) outlier() (sample int, distance float64) {
	const (
		leastPeaks = 4
		solid      = 0.1 // of the mean area; the time of a fainter peak is mostly noise
		spreads    = 8   // median distances, which is over five standard deviations
	)
	var samples []int
	var times []float64
	for i, p := range c.Peaks {
		if p.Origin == ms.Detected && p.Area >= solid*c.area/float64(len(c.Peaks)) {
			samples, times = append(samples, i), append(times, p.Centre)
		}
	}
	if len(times) < leastPeaks {
		return -1, 0
	}
	usual := dsp.Median(slices.Clone(times))
	for k := range times {
		times[k] = math.Abs(times[k] - usual)
	}
	distance = slices.Max(times)
	if sample = samples[slices.Index(times, distance)]; distance < max(c.Width, spreads*dsp.Median(times)) {
		return -1, 0
	}
	return sample, distance
}

// judgeMissing does the same for a compound without a peak. Any candidates of its own have gone to others.
func (a *assignment) judgeMissing(i int) {
	c := &a.claims[i]
	c.status = Absent
	for _, lost := range c.candidates {
		owner := a.owners[lost.peak]
		if rival := &a.claims[owner]; rival.status != Sure && lost.offset < a.own(owner).offset+math.Log(rivalry*rivalry) {
			c.doubt("the peak at %.2f min is given to %s, and may be this", lost.RT, rival.compound.Name)
			return
		}
	}
	if len(c.candidates) > 0 {
		c.notes = append(c.notes, fmt.Sprintf("the peak at %.2f min is %s", c.candidates[0].RT, a.claims[a.owners[c.candidates[0].peak]].compound.Name))
	}
	c.notes = append(c.notes, c.missed)
}

// couldSwap reports whether two compounds could as well have each other's peak, or lack of one.
func (s *Study) couldSwap(a *assignment, i, j int) bool {
	p, q := a.chosen[i], a.chosen[j]
	more := a.costs[i][q] + a.costs[j][p] - a.costs[i][p] - a.costs[j][q]
	if more < math.Log(swapOdds) {
		return true
	}
	// Isomers that elute in the reverse of their listed order show that the list is off.
	first, second := a.own(i), a.own(j)
	ti, tj := s.listedTime(a.claims[i].Target), s.listedTime(a.claims[j].Target)
	return first != nil && second != nil && more < none && ti > 0 && tj > 0 && (ti-tj)*(first.RT-second.RT) < 0
}
