// Package simulate makes LC-MS studies whose truth is known, for tests,
// benchmarks and the demo. The same settings give the same bytes.
//
// A study is drawn in two steps. New draws the truth: the compounds, their ions,
// and each run's drift and amounts. Scans then draws one run's spectra from it,
// with noise, background ions and a detection floor.
package simulate

// Settings describe a study.
type Settings struct {
	Seed       int     `setting:"seed" help:"The seed of the random numbers."`
	Runs       int     `setting:"runs" range:"1,100000" help:"The number of runs, blanks included."`
	Blanks     int     `setting:"blanks" range:"0,100000" help:"How many of the runs are blanks."`
	Faults     int     `setting:"faults" range:"0,100000" help:"How many samples go wrong, in turn by a failed injection, spray dropouts, a jump in time, a drift of m/z and an early end."`
	Scans      int     `setting:"scans" range:"100,200000" help:"The scans in each run."`
	Interval   float64 `setting:"interval" range:"0.01,10" help:"The time from one scan to the next, in seconds."`
	Compounds  int     `setting:"compounds" range:"1,100000" help:"The number of compounds, before isomers."`
	Background int     `setting:"background" range:"0,100000" help:"The number of background ions, present in every scan."`
	Spikes     int     `setting:"spikes" range:"0,1000000" help:"The noise spikes in each scan."`
	Polarity   string  `setting:"polarity" choices:"positive|negative|switching" help:"The polarity of the scans."`
	Floor      float64 `setting:"floor" range:"0.001,1e9" help:"The least intensity that is recorded."`
	PPM        float64 `setting:"ppm" range:"0,1000" help:"The standard deviation of a strong point's m/z; weak points scatter up to twice as much."`
	Tracer     string  `setting:"tracer" help:"Make the study a time course with this tracer, or two with a comma. With 13C it is one of glucose, whose label goes from glycolysis into the TCA cycle."`
	Purity     float64 `setting:"purity" range:"0.51,1" help:"The tracer's purity."`
	Resolution float64 `setting:"resolution" range:"1000,1e7" help:"With a tracer, the Orbitrap's resolution at m/z 200."`
	Profile    string  `setting:"profile" choices:"clean|hard|messy" help:"How difficult the data is. Hard data has widths from 0.7 to 9 s, many close isomers, strong drift, 15 % noise and wandering backgrounds. Messy data differs with every seed, and has much that looks like a peak but is none."`
}

// Defaults returns a study of the size of MAVEN's benchmark: 16 runs of 1,800
// scans and about a million points.
func Defaults() Settings {
	return Settings{
		Seed: 1, Runs: 16, Blanks: 2, Scans: 1800, Interval: 0.5, Compounds: 1200, Background: 280, Spikes: 150,
		Polarity: "positive", Floor: 1000, PPM: 1, Purity: 0.99, Resolution: 140_000, Profile: "clean",
	}
}

// The m/z range of the scans.
const scanFrom, scanTo = 70, 1000

type span struct{ low, high float64 }

// profile is what sets the difficulty of a study. Times are seconds.
type profile struct {
	sigma      span    // of a peak's Gaussian part
	tail       span    // its exponential tail, in sigmas
	isomers    float64 // the share of compounds with an isomer
	isomerGap  span    // in sigmas
	drift      float64 // the typical largest drift of a run
	jitter     float64 // the standard deviation of one compound's time in one run
	noise      float64 // from scan to scan, as a share of the intensity
	dropouts   float64 // the chance that a point at the floor is lost
	lone       float64 // the share of compounds in one run only
	wander     float64 // of a background ion, as a share of its level
	underneath float64 // the share of background ions at the m/z of a real ion
	biological float64 // the spread between samples of a set, on the log scale
	// The heights of compounds and of background ions, in floors.
	heights, backgrounds span
	mess
}

func (s Settings) profile() profile {
	switch s.Profile {
	case "messy":
		return messyProfile(s.Seed, s.Interval)
	case "hard":
		return profile{
			sigma: span{0.7, 9}, tail: span{0, 1.2}, isomers: 1.0 / 3, isomerGap: span{4, 8},
			drift: 30, jitter: 1.5, noise: 0.15, dropouts: 0.4, lone: 0.08, wander: 0.2, underneath: 0.25,
			biological: 0.25, heights: span{4, 4e4}, backgrounds: span{1.5, 300},
		}
	}
	return profile{
		sigma: span{1.5, 3.5}, tail: span{0.1, 0.8}, isomers: 0.1, isomerGap: span{8, 30},
		drift: 10, jitter: 0.5, noise: 0.05, lone: 0.02, wander: 0.05,
		biological: 0.25, heights: span{4, 4e4}, backgrounds: span{1.5, 300},
	}
}
