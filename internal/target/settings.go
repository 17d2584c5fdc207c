package target

import "math"

// Settings say what is looked for, and how.
type Settings struct {
	List        List        `group:"Compounds"`
	Isotopes    Isotopes    `group:"Isotopologues"`
	Transitions Transitions `group:"Transitions"`
}

// Common is the name of the list that elute ships.
const Common = "common"

// List holds the settings of a compound list.
type List struct {
	Compounds  string  `setting:"compounds" path:"common" help:"A list of compounds or transitions (CSV, TSV or xlsx) to look for, in place of the untargeted search; common is the list that elute compounds prints."`
	Untargeted bool    `setting:"untargeted" help:"With a list, run the untargeted search as well: the table then holds every feature, and the list names its own."`
	Candidates int     `setting:"candidates" range:"0," help:"How many peaks to report for each compound, the best first; 0 is all."`
	PPM        float64 `setting:"compound-ppm" measured:"" range:"0,5000" help:"How far a feature's m/z may lie from its compound's, in ppm; mda holds where it is wider. By default it is ppm, and at least 10 unless that was given."`
	MatchRT    bool    `setting:"match-rt" help:"Use the listed times, to prefer the peak that is nearest."`
	RTWindow   float64 `setting:"rt-window" range:"0," help:"How far a peak may lie from its listed time, in minutes; 0 is any distance. A column rt_window overrules it."`
	RTUnit     string  `setting:"rt-unit" choices:"auto|minutes|seconds" help:"The unit of the listed times, where the header names none. With auto they are minutes, unless only seconds would fit the runs."`
	Adduct     string  `setting:"adduct" help:"The ion that compounds are looked for as, or several with commas; by default [M+H]+ and [M-H]-. For electron ionisation it is [M]+. A column adduct overrules it."`
	Related    string  `setting:"search-adducts" help:"Further adducts to look for at each compound's peak, with commas, such as [M+Na]+,[M+NH4]+; or common; or all."`
	Adducts    string  `setting:"adducts" path:"" help:"Your own table of adducts, with the column name and perhaps nmol, charge and mass. Given alone, all of them are looked for."`
}

// Isotopes holds the limits on isotopologues. One that fails a limit in a sample counts as zero there, and is flagged.
type Isotopes struct {
	MaxLabels      int     `setting:"max-labels" range:"0," help:"The most labels in an isotopologue that is measured; 0 is no limit."`
	MinCorrelation float64 `setting:"min-isotope-correlation" range:"0,1" help:"The least correlation of an isotopologue's trace with its parent's, which is M0 or, where that is weak, the strongest; 0 is no limit."`
	MaxDistance    float64 `setting:"max-isotope-rt-diff" range:"0," help:"The furthest that an isotopologue's apex may lie from its parent's, in minutes; 0 is no limit."`
	MinShare       float64 `setting:"min-isotope-percent" range:"0,100" help:"The least share of an isotopologue in its compound's signal, in percent."`
	MaxError       float64 `setting:"max-natural-abundance-error" range:"0," help:"How far an isotopologue's ratio to M0 may lie from the natural one, in percent of that; 0 is no limit. It is for samples without label, as it drops real label too."`
	DeuteriumShift float64 `setting:"deuterium-shift" measured:"" range:"-1,1" help:"How much earlier a compound elutes for each 2H, in minutes. By default it is measured for each compound."`
}

// Transitions says when two transitions are the same.
type Transitions struct {
	Q1     float64 `setting:"q1-tolerance" range:"0,50" help:"How far a precursor may lie from a listed one, or from another run's, in Da. The nearest is taken."`
	Q3     float64 `setting:"q3-tolerance" range:"0,50" help:"The same for a product. In PRM and SWATH the fragment tolerance holds instead, unless the product is listed to fewer than two decimals."`
	Energy float64 `setting:"energy-tolerance" range:"0," help:"The same for a collision energy, where both are known."`
}

// Defaults returns the default settings, with El-MAVEN's tolerances for transitions.
func Defaults() Settings {
	return Settings{
		List:        List{Candidates: 1, PPM: math.NaN(), MatchRT: true, RTUnit: "auto"},
		Isotopes:    Isotopes{DeuteriumShift: math.NaN()},
		Transitions: Transitions{Q1: 0.5, Q3: 0.5, Energy: 0.5},
	}
}
