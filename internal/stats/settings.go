// Package stats compares sets of samples, feature by feature.
//
// Compare does the whole job on a view of a study. The tests, Adjust and PCA
// work on plain numbers, where NaN is a cell that was not measured.
package stats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Settings describe a comparison.
type Settings struct {
	Testing       `group:"Test"`
	Normalisation `group:"Normalisation"`
	Before        `group:"Filters before the test, which are blind to the sets"`
	After         `group:"Filters after the correction"`
}

// Testing says what is compared, and how.
type Testing struct {
	Sets       string  `setting:"sets" help:"The sets to compare, with commas. The fold is the second over the first, so name the control first."`
	Test       string  `setting:"test" choices:"auto|welch|paired|mann-whitney|anova" help:"The test. Auto is Welch's for two sets, the paired one with --pairs, and ANOVA for more sets."`
	Pairs      string  `setting:"pairs" help:"The samples that belong together, as in a1:b1,a2:b2. Without it the paired test takes each set in order of name."`
	NoLog      bool    `setting:"no-log" help:"Test the values as they are, and not their logarithms. Means are then arithmetic, and not geometric."`
	Missing    string  `setting:"missing" help:"What becomes of a zero: half-min makes it half the feature's least value; auto does too, but keeps p honest where a set is nearly all zeros; omit leaves it out; a number raises all lower values to that."`
	Correction string  `setting:"correction" choices:"bh|holm|bonferroni|none" help:"How q allows for the number of tests; bh is Benjamini and Hochberg's false discovery rate."`
	Alpha      float64 `setting:"alpha" range:"1e-300,1" help:"The q up to which the summary and the pictures call a feature different."`
}

// Normalisation says how samples are made comparable.
type Normalisation struct {
	Normalise string  `setting:"normalise" choices:"scaling|none|standard|total|median|quotient" help:"By the sample sheet's scaling, as in features.csv; by that and an internal standard; or else by total signal, median or probabilistic quotient."`
	Standard  string  `setting:"standard" help:"The internal standard to normalise by: a feature's id, or its compound."`
	Drift     bool    `setting:"drift" help:"First take each feature's drift out, by a curve through the pooled QCs in order of injection."`
	Span      float64 `setting:"drift-span" range:"0.01,1" help:"The share of the QCs that each point of that curve rests on; it is never fewer than five."`
}

// Before holds the filters that do not know a sample's set, and so may lessen the number of tests.
type Before struct {
	MinIntensity float64 `setting:"min-intensity" range:"0," help:"Test only features whose normalised quantity reaches this in some compared sample."`
	MinGood      int     `setting:"min-good-samples" range:"0," help:"Test only features with a good peak in so many of the compared samples."`
	GoodQuality  float64 `setting:"good-quality" range:"0,1" help:"The quality from which a detected peak is good. One that was drawn by hand always is."`
}

// After holds the filters that use the outcome. They change no q.
type After struct {
	MinFold float64 `setting:"min-fold" range:"1," help:"Keep only features that change so many times, up or down; 2 is a log2_fold of 1."`
	MaxP    float64 `setting:"max-p" range:"0,1" help:"Keep only features with at most this p."`
	MaxQ    float64 `setting:"max-q" range:"0,1" help:"Keep only features with at most this q."`
}

// Defaults returns the usual settings, which lack only the sets.
func Defaults() Settings {
	return Settings{
		Testing{Test: "auto", Missing: "auto", Correction: "bh", Alpha: 0.05},
		Normalisation{Normalise: "scaling", Span: 0.75},
		Before{GoodQuality: 0.5},
		After{MinFold: 1, MaxP: 1, MaxQ: 1},
	}
}

// Resolved returns the settings with the test and the normalisation that they imply, or says how they contradict each other.
func (s Settings) Resolved() (Settings, error) {
	sets := commaList(s.Sets)
	if s.Test == "auto" {
		switch s.Test = "welch"; {
		case s.Pairs != "":
			s.Test = "paired"
		case len(sets) > 2:
			s.Test = "anova"
		}
	}
	if s.Standard != "" && s.Normalise == "scaling" {
		s.Normalise = "standard"
	}
	switch {
	case len(sets) < 2:
		return s, errors.New("name two sets or more, as in --sets control,treated")
	case len(slices.Compact(slices.Sorted(slices.Values(sets)))) < len(sets):
		return s, fmt.Errorf("--sets %s names a set twice", s.Sets)
	case len(sets) > 2 && s.Test != "anova":
		return s, fmt.Errorf("the %s test compares two sets, not %d; name two, or use --test anova", s.Test, len(sets))
	case s.Pairs != "" && s.Test != "paired":
		return s, fmt.Errorf("--pairs is for the paired test, not for --test %s", s.Test)
	case s.Normalise == "standard" && s.Standard == "":
		return s, errors.New("name the internal standard with --standard, by its id or its compound")
	case s.Normalise != "standard" && s.Standard != "":
		return s, fmt.Errorf("--standard and --normalise %s exclude each other; keep one", s.Normalise)
	case !slices.Contains([]string{"auto", "half-min", "omit"}, s.Missing) && !(s.floor() > 0 || s.Missing == "0" && s.NoLog):
		return s, fmt.Errorf("--missing must be auto, half-min, omit or a number above 0 (or 0 with --no-log), not %q", s.Missing)
	}
	return s, nil
}

// floor returns the number that Missing gives, or NaN.
func (t *Testing) floor() float64 {
	x, err := strconv.ParseFloat(t.Missing, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// Method says in words what resolved settings do.
func (s *Settings) Method() string {
	words := map[string]string{
		"welch": "Welch's t-test", "paired": "Paired t-test", "mann-whitney": "Mann-Whitney test", "anova": "One-way ANOVA",
		"bh": "Benjamini-Hochberg", "holm": "Holm", "bonferroni": "Bonferroni",
		"scaling": "scaling factor", "standard": "scaling factor and the internal standard " + s.Standard,
		"total": "total signal", "median": "median", "quotient": "probabilistic quotient",
	}
	text := words[s.Test] + " on log2 values"
	if s.NoLog {
		text = words[s.Test] + " on untransformed values"
	}
	if s.Drift {
		text += ", corrected for the QCs' drift"
	}
	if s.Normalise != "none" {
		text += ", normalised by " + words[s.Normalise]
	}
	return text + "; " + cmp.Or(words[s.Correction], "no") + " correction"
}

func commaList(text string) (items []string) {
	for item := range strings.SplitSeq(text, ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}
