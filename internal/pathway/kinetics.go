package pathway

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// First-order labelling kinetics (as in Yuan, Bennett and Rabinowitz, Nat Protoc 3:1328, 2008, but with no precursor's curve):
//
//  1. The labelled share is y = end + (start - end) exp(-rate t), with end between 0 and 1. start is 0, unless the samples of time zero are labelled or the share falls.
//  2. For a given rate that is linear in the rest, so least squares leave one number to search for.
//  3. The 95 % interval holds the rates that an F-test does not reject (Bates and Watts, Nonlinear Regression Analysis, 1988, chapter 6).
//  4. A rate is given only if that interval is closed and narrow.

const (
	// leastChange of the labelled share is more than an imperfect correction leaves.
	leastChange = 0.05
	// widestInterval is the most that the ends of an interval may differ by, as a factor.
	widestInterval = 10
	// worstMiss, as a share of the change, is how far the mean of a time may lie from a curve that describes the data.
	worstMiss = 0.1
	// leastScatter keeps a perfect fit from claiming more than any measurement can.
	leastScatter = 1e-3
)

// Observation is one sample's labelled share.
type Observation struct {
	Step        int
	Time, Share float64
}

// Kinetics is a fitted curve. Without a fit its Rate is 0, and its Note says why.
type Kinetics struct {
	Rate, Low, High float64 // per minute
	Start, End      float64
	Note            string
}

// At returns the labelled share at a time.
func (k *Kinetics) At(time float64) float64 {
	return k.End + (k.Start-k.End)*math.Exp(-k.Rate*max(time, 0))
}

// HalfTime returns the time in which half of the change is made at a rate.
func HalfTime(rate float64) float64 { return math.Ln2 / rate }

// curve is the data that are fitted.
type curve struct {
	points    []Observation
	freeStart bool
}

// fitKinetics fits a course, which is in order of time.
func fitKinetics(course []Observation) *Kinetics {
	begun := slices.IndexFunc(course, func(o Observation) bool { return o.Time > 0 })
	if begun < 0 {
		begun = len(course)
	}
	c, unknowns, low, high := curve{points: course[begun:]}, 2, 0.0, 0.0
	all := byStep(course)
	if c.freeStart = meanShare(course[:begun]) > leastChange || meanShare(all[0]) > meanShare(all[len(all)-1])+leastChange; c.freeStart {
		c.points, unknowns, low = course, 3, 1
	}
	times := byStep(c.points)
	for _, replicates := range times {
		low, high = min(low, meanShare(replicates)), max(high, meanShare(replicates))
	}
	switch {
	case len(times) <= unknowns || len(c.points) < unknowns+2 || begun == len(course):
		return &Kinetics{Note: "too few times have a peak for a fit"}
	case high-low < leastChange:
		return &Kinetics{Note: "its labelling hardly changes"}
	}
	// Beyond these the curve is a line or a step at the times that were taken.
	slowest, fastest := math.Log(0.01/course[len(course)-1].Time), math.Log(50/course[begun].Time)
	best := c.bestLogRate(slowest, fastest)
	k, least := c.solve(best)
	free := float64(len(c.points) - unknowns)
	t := distuv.StudentsT{Sigma: 1, Nu: free}.Quantile(0.975)
	limit := least + t*t*max(least/free, leastScatter*leastScatter)
	k.Low, k.High = c.reach(best, slowest, limit), c.reach(best, fastest, limit)
	misses := slices.ContainsFunc(times, func(replicates []Observation) bool {
		return math.Abs(meanShare(replicates)-k.At(replicates[0].Time)) > worstMiss*(high-low)
	})
	switch {
	case k.High == 0 && k.Low > 0 && !misses:
		return &Kinetics{Note: "it is too fast for these times: the half-time is under " + Digits(HalfTime(k.Low)) + " min"}
	case k.Low == 0 || k.High == 0 || k.High > widestInterval*k.Low:
		return &Kinetics{Note: "the data leave its rate open; later times or more replicates would settle it"}
	case misses:
		k.Note = "the curve misses some times, so the rate is rough"
	}
	return &k
}

func meanShare(points []Observation) (mean float64) {
	for _, o := range points {
		mean += o.Share / float64(len(points))
	}
	return mean
}

func byStep(points []Observation) (groups [][]Observation) {
	for i, o := range points {
		if i == 0 || o.Step != points[i-1].Step {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], o)
	}
	return groups
}

// solve returns the best curve of a rate, and its sum of squares.
func (c *curve) solve(logRate float64) (k Kinetics, squares float64) {
	k.Rate = math.Exp(logRate)
	var oo, on, nn, oy, ny float64 // sums of products of the old share, the new share and y
	for _, p := range c.points {
		old := math.Exp(-k.Rate * max(p.Time, 0))
		oo, on, nn, oy, ny = oo+old*old, on+old*(1-old), nn+(1-old)*(1-old), oy+old*p.Share, ny+(1-old)*p.Share
	}
	if k.End = min(ny/nn, 1); c.freeStart {
		k.End = min(max((ny*oo-oy*on)/(nn*oo-on*on), 0), 1)
		k.Start = (oy - k.End*on) / oo
	}
	for _, p := range c.points {
		squares += math.Pow(p.Share-k.At(p.Time), 2)
	}
	return k, squares
}

// bestLogRate searches ever finer grids.
func (c *curve) bestLogRate(from, to float64) (best float64) {
	const rounds, points = 5, 60
	least := math.Inf(1)
	for range rounds {
		step := (to - from) / points
		for i := range points + 1 {
			if _, squares := c.solve(from + float64(i)*step); squares < least {
				best, least = from+float64(i)*step, squares
			}
		}
		from, to = max(from, best-step), min(to, best+step)
	}
	return best
}

// reach returns the rate on the way out to a bound at which the sum of squares passes a limit, or 0 if it never does.
func (c *curve) reach(inside, outside, limit float64) float64 {
	if _, squares := c.solve(outside); squares <= limit {
		return 0
	}
	for range 40 {
		if _, squares := c.solve((inside + outside) / 2); squares <= limit {
			inside = (inside + outside) / 2
		} else {
			outside = (inside + outside) / 2
		}
	}
	return math.Exp(inside)
}
