package qc

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// This file holds the arithmetic that the metrics share. What cannot be known is NaN.

var missing = math.NaN()

// series is some scans in order of time, with their times and total ion currents.
type series struct {
	scans  []*Scan
	t, tic []float64
	// timed says that it has scans, and that each has a time.
	timed bool
}

func newSeries(scans []*Scan) *series {
	s := &series{scans: scans, t: make([]float64, len(scans)), tic: make([]float64, len(scans))}
	s.timed = len(scans) > 0 && !slices.ContainsFunc(scans, func(scan *Scan) bool { return math.IsNaN(scan.Time) })
	if byTime := func(a, b *Scan) int { return cmp.Compare(a.Time, b.Time) }; s.timed && !slices.IsSortedFunc(scans, byTime) {
		slices.SortStableFunc(scans, byTime)
	}
	for i, scan := range scans {
		s.t[i], s.tic[i] = scan.Time, scan.All.Intensity
	}
	return s
}

func (s *series) where(keep func(*Scan) bool) *series {
	return newSeries(slices.DeleteFunc(slices.Clone(s.scans), func(scan *Scan) bool { return !keep(scan) }))
}

// of returns a number of each scan that has one.
func (s *series) of(value func(*Scan) (float64, bool)) (values []float64) {
	for _, scan := range s.scans {
		if x, ok := value(scan); ok {
			values = append(values, x)
		}
	}
	return values
}

// ifTimed guards a metric of so many values that needs the times.
func (s *series) ifTimed(n int, metric func() []float64) []float64 {
	if !s.timed {
		return slices.Repeat([]float64{missing}, n)
	}
	return metric()
}

func (s *series) timeQuantiles(shares ...float64) []float64 {
	return s.ifTimed(len(shares), func() []float64 { return quantiles(s.t, shares...) })
}

func (s *series) duration() float64 {
	ends := s.timeQuantiles(0, 1)
	return ends[1] - ends[0]
}

// ticTimes returns the times at which the cumulative signal reaches each quarter, from none to all.
func (s *series) ticTimes() []float64 {
	return s.ifTimed(5, func() (times []float64) {
		sums := floats.CumSum(make([]float64, len(s.tic)), s.tic)
		for quarter := range 5 {
			k := slices.IndexFunc(sums, func(sum float64) bool { return sum >= float64(quarter)/4*sums[len(sums)-1] })
			times = append(times, s.t[max(k, 0)])
		}
		return times
	})
}

// quarterEnd returns how many scans the first so many quarters hold. The earlier ones take the remainder.
func (s *series) quarterEnd(quarters int) int {
	return quarters*(len(s.t)/4) + min(quarters, len(s.t)%4)
}

// ticByQuarter sums the signal up to each quartile of the times, from after a time.
func (s *series) ticByQuarter(after float64) []float64 {
	return s.ifTimed(4, func() []float64 {
		sums, ends, quarter := make([]float64, 4), s.timeQuantiles(0.25, 0.5, 0.75, 1), 0
		for i, t := range s.t {
			for t > ends[quarter] {
				quarter++
			}
			if t > after {
				sums[quarter] += s.tic[i]
			}
		}
		return sums
	})
}

// ticBetween returns the signal of the scans from one time to another.
func (s *series) ticBetween(from, to float64) []float64 {
	return s.of(func(scan *Scan) (float64, bool) { return scan.All.Intensity, scan.Time >= from && scan.Time <= to })
}

// middle returns the time between the outer quartiles, and the scans a second within it.
func (s *series) middle() (length, rate float64) {
	q := s.timeQuantiles(0.25, 0.75)
	if q[1] == q[0] {
		return 0, missing
	}
	return q[1] - q[0], float64(len(s.ticBetween(q[0], q[1]))) / (q[1] - q[0])
}

// densestHalf returns the places of the half of the scans that take the least time. The first wins a tie.
func (s *series) densestHalf() (from, to int) {
	if !s.timed {
		return 0, 0
	}
	n := (len(s.t) + 1) / 2
	for i := range len(s.t) - n + 1 {
		if s.t[i+n-1]-s.t[i] < s.t[from+n-1]-s.t[from] {
			from = i
		}
	}
	return from, from + n
}

// quantiles are of Hyndman and Fan's type 7, with R's arithmetic.
func quantiles(x []float64, shares ...float64) []float64 {
	if !slices.IsSorted(x) {
		x = slices.Clone(x)
		slices.Sort(x)
	}
	result := slices.Repeat([]float64{missing}, len(shares))
	for i := 0; i < len(shares) && len(x) > 0; i++ {
		whole, part := math.Modf(float64(len(x)-1) * shares[i])
		k := int(whole)
		if result[i] = x[k]; part > 0 && x[k+1] != x[k] {
			result[i] = float64((1-part)*x[k]) + float64(part*x[k+1]) // unfused, as on any processor
		}
	}
	return result
}

func median(x []float64) float64 { return quantiles(x, 0.5)[0] }

func mean(x []float64) float64 { return floats.Sum(x) / float64(len(x)) }

func deviation(x []float64) float64 {
	if len(x) < 2 {
		return missing
	}
	return stat.StdDev(x, nil)
}

// logRatios returns the logs of the later of four quartiles over the one before each, and over the first.
func logRatios(x []float64) (previous, first []float64) {
	q := quantiles(x, 0.25, 0.5, 0.75, 1)
	for i := 1; i < len(q); i++ {
		previous, first = append(previous, math.Log(q[i]/q[i-1])), append(first, math.Log(q[i]/q[0]))
	}
	return previous, first
}

func differences(x []float64) (steps []float64) {
	for i := 1; i < len(x); i++ {
		steps = append(steps, x[i]-x[i-1])
	}
	return steps
}

// shares returns how far each value lies from an origin, as a share of a whole.
func shares(x []float64, origin, whole float64) (parts []float64) {
	for _, v := range x {
		parts = append(parts, (v-origin)/whole)
	}
	return parts
}

func count[T any](items []T, test func(T) bool) (n float64) {
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}
