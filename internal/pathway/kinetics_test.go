package pathway

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// courseOf has two replicates at each time.
func courseOf(times []float64, shares ...float64) (course []Observation) {
	for i, share := range shares {
		course = append(course, Observation{i / 2, times[i/2], share})
	}
	return course
}

// The values are those of SciPy's curve_fit, and of brentq on the profile of the sum of squares.
func TestFitsAreSciPys(t *testing.T) {
	rise := fitKinetics(courseOf([]float64{0, 1, 3, 10, 30, 90}, 0, 0, .071, .049, .18, .16, .41, .47, .70, .66, .74, .77))
	chase := fitKinetics(courseOf([]float64{0, 5, 15, 45, 120}, .9, .93, .72, .7, .44, .47, .2, .17, .11, .13))
	for i, pair := range [][2]float64{
		{rise.End, 0.748008186}, {rise.Rate, 0.086414357}, {rise.Low, 0.075265992}, {rise.High, 0.099344853},
		{chase.Start, 0.912311412}, {chase.End, 0.122137535}, {chase.Rate, 0.057720328},
	} {
		if !(math.Abs(pair[0]/pair[1]-1) < 1e-5) {
			t.Errorf("value %d is %v, want %v", i, pair[0], pair[1])
		}
	}
}

func TestIntervalsHoldTheTrueRateAsOftenAsTheySay(t *testing.T) {
	const trials = 1000
	random, times, held := rand.New(rand.NewPCG(3, 4)), []float64{0, 2, 5, 15, 60}, 0
	for range trials {
		rate, shares := 0.05+0.2*random.Float64(), []float64{0, 0}
		for i := 2; i < 2*len(times); i++ {
			shares = append(shares, 0.6*(1-math.Exp(-rate*times[i/2]))+0.02*random.NormFloat64())
		}
		if k := fitKinetics(courseOf(times, shares...)); k.Low <= rate && rate <= k.High {
			held++
		}
	}
	if held < 930 || held > 970 {
		t.Errorf("%d of %d intervals hold it", held, trials)
	}
}

func TestDataThatSupportNoRateGetNone(t *testing.T) {
	times := []float64{0, 5, 10, 20, 40}
	for want, shares := range map[string][]float64{
		"too few times":  {0, 0, .3, .3, .5, .5},
		"hardly changes": {0, 0, .01, 0, .02, .01, .01, .03, .02, .02},
		"too fast":       {0, 0, .9, .92, .91, .9, .89, .92, .9, .91},
		"rate open":      {0, 0, .01, .03, .02, .01, .06, .03, .07, .1},
	} {
		if k := fitKinetics(courseOf(times, shares...)); k.Rate != 0 || !strings.Contains(k.Note, want) {
			t.Errorf("got %+v, want %s", k, want)
		}
	}
	if k := fitKinetics(courseOf([]float64{5, 10, 20, 40}, .4, .4, .2, .2, .05, .05, .003, .003)); math.Abs(HalfTime(k.Rate)-5) > 0.1 {
		t.Errorf("a chase without time zero gets %+v", k)
	}
	if k := fitKinetics(courseOf(times, 0, 0, .02, .02, .3, .3, .8, .8, .9, .9)); !strings.Contains(k.Note, "rough") {
		t.Errorf("a curve with a lag passes for first order: %+v", k)
	}
}
