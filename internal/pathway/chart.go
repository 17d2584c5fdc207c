// Package pathway puts a study's compounds on a map: it matches them to the metabolites, follows their
// pools and labelling through time, and finds a place for each arrow and label. Package report draws that.
package pathway

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/sheet"
	"github.com/elute-ms/elute/internal/result"
)

// Chart is a map with a study's data.
type Chart struct {
	*result.Map
	Settings Settings
	Colour   string   // as in the settings, but never auto
	Sets     []string // that are shown; a fold is the second over the first
	Timed    bool
	Steps    []Step
	// Isotopes names the isotopologues that any metabolite has, M0 first.
	Isotopes []string
	Entries  []Entry // by metabolite
	Warnings []string

	samples            []result.Column
	columns, reference []int
}

// Entry is a metabolite's data.
type Entry struct {
	Match
	Doubts  []string
	Traced  bool
	Amounts []Amount // by step; nil without a row
	// Course holds the labelled share of each sample. It is nil without a tracer, and Kinetics without times too.
	Course   []Observation
	Kinetics *Kinetics
}

// Amount is the mean of a step's samples. What is not known is NaN.
type Amount struct {
	Pool, Relative, Log2Fold float64
	// Shares holds the fraction of each of the chart's isotopologues, over the samples that have a peak. It is nil if none has.
	Shares  []float64
	Samples int
}

// NewChart puts a table on a map. settled is as in result.MapEdits.
func NewChart(m *result.Map, source *Source, settled map[string]string, settings Settings) (*Chart, error) {
	c := &Chart{Map: m, Settings: settings, samples: source.Columns}
	matches, err := source.match(m.Metabolites, settled)
	if err := errors.Join(err, c.chooseSamples(), c.chooseReference()); err != nil {
		return nil, err
	}
	all := make([]measurement, len(matches))
	for i, match := range matches {
		if c.Entries = append(c.Entries, Entry{Match: match}); match.Row != nil {
			if all[i], err = source.measure(match.Row); err != nil {
				return nil, err
			}
		}
	}
	c.Isotopes = isotopesOf(all)
	if err := c.chooseColour(); err != nil {
		return nil, err
	}
	if err := c.makeSteps(); err != nil {
		return nil, err
	}
	for i := range c.Entries {
		if e := &c.Entries[i]; e.Row != nil {
			c.fill(e, &all[i])
			// Without a formula, a name is all that speaks for the match.
			if own := &m.Metabolites[i]; !e.Settled && e.Row.Formula == "" && e.Row.MZ > 0 && own.Formula.Mass() > 0 && !hasFormula(e.Row, own.Formula) {
				e.Doubts = append(e.Doubts, fmt.Sprintf("the m/z of %s is not that of %s with a proton more or less", e.Row.Compound, own.Formula))
			}
		}
	}
	c.doubtSharedPeaks()
	if slices.ContainsFunc(all, func(m measurement) bool { return m.uncorrected }) {
		c.warn("the table's isotopologues are not corrected, so only their sums are shown; run its raw files with a tracer")
	}
	return c, nil
}

func (c *Chart) warn(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}

func (c *Chart) chooseColour() error {
	// Sets that each hold one time are the points of a course, and not conditions.
	steps, _ := c.timeSteps()
	course := len(steps) > 1 && !slices.ContainsFunc(steps, func(s Step) bool { return len(setsOf(c.samples, s.columns)) > 1 })
	switch c.Colour = c.Settings.Colour; {
	case c.Colour == "auto" && c.Isotopes != nil:
		c.Colour = Isotopologues
	case c.Colour == "auto" && len(c.Sets) > 1 && (!course || len(c.Sets) == 2 && c.Settings.Sets != "") && (c.Settings.Steps == "auto" || c.Settings.Steps == "time"):
		c.Colour = Fold
	case c.Colour == "auto":
		c.Colour = Plain
	case c.Colour == Fold && len(c.Sets) < 2:
		return errors.New("a fold needs two sets; give the samples theirs in a sample sheet, and name two in sets")
	case c.Colour != Fold && c.Colour != Plain && c.Isotopes == nil:
		c.Colour = Plain
		c.warn("no metabolite of the map has corrected isotopologues; run the study with a tracer")
	}
	if c.Colour == Fold && len(c.Sets) > 2 {
		c.warn("the fold is %s over %s; name two others in sets", c.Sets[1], c.Sets[0])
	}
	return nil
}

func (c *Chart) fill(e *Entry, m *measurement) {
	reference := m.meanPool(c.reference)
	e.Traced = m.labelling.Isotopes != nil
	for k, step := range c.Steps {
		a := Amount{Pool: m.meanPool(step.columns), Relative: math.NaN(), Log2Fold: math.NaN(), Samples: len(step.columns)}
		if reference > 0 {
			a.Relative = a.Pool / reference
		}
		if c.Colour == Fold {
			a.Log2Fold = math.Log2(m.meanPool(c.inSet(step.columns, c.Sets[1])) / m.meanPool(c.inSet(step.columns, c.Sets[0])))
		}
		var shares [][]float64
		for _, i := range step.columns {
			if own := m.shares(i, c.Isotopes); own != nil {
				shares, e.Course = append(shares, own), append(e.Course, Observation{k, step.Time, max(0, 1-own[0])})
			}
		}
		a.Shares = meanOfRows(shares)
		e.Amounts = append(e.Amounts, a)
	}
	if c.Colour == Fold { // whose two sets are no replicates
		e.Course = nil
	} else if c.Timed && e.Course != nil {
		e.Kinetics = fitKinetics(e.Course)
	}
	if e.Doubts = m.doubts(e.Row, c.columns); c.reference != nil && !(reference > 0) && m.meanPool(c.columns) > 0 {
		e.Doubts = append(e.Doubts, "it has no pool in "+c.Settings.RelativeTo+", so its size says nothing")
	}
}

func meanOfRows(rows [][]float64) (mean []float64) {
	for _, row := range rows {
		if mean == nil {
			mean = make([]float64, len(row))
		}
		for k, x := range row {
			mean[k] += x / float64(len(rows))
		}
	}
	return mean
}

// doubtSharedPeaks finds the isomers that are drawn from one peak.
func (c *Chart) doubtSharedPeaks() {
	for i := range c.Entries {
		for j := range c.Entries {
			a, b := c.Entries[i].Row, c.Entries[j].Row
			if a == nil || b == nil || c.Metabolites[i].ID == c.Metabolites[j].ID {
				continue
			}
			if a == b || a.Polarity == b.Polarity && a.Transition == b.Transition && math.Abs(a.MZ-b.MZ) < offerPPM*1e-6*a.MZ && math.Abs(a.RT-b.RT) < min(a.Width, b.Width)/2 {
				c.Entries[i].Doubts = append(c.Entries[i].Doubts, "its peak is also that of "+c.Metabolites[j].Name)
			}
		}
	}
}

// WhyNoRate says why a metabolite that has a match has no rate, or else what there is to say of that.
func (c *Chart) WhyNoRate(e *Entry) string {
	switch {
	case e.Kinetics != nil:
		return e.Kinetics.Note
	case e.Row == nil:
		return ""
	case c.Colour == Fold && e.Traced:
		return "no rate is fitted beside a fold"
	case e.Course == nil:
		return "it has no labelling"
	}
	return "the steps are no times"
}

// CheckRates says what to do if no rate could even be tried.
func (c *Chart) CheckRates() error {
	switch {
	case slices.ContainsFunc(c.Entries, func(e Entry) bool { return e.Kinetics != nil }):
		return nil
	case c.Colour == Fold:
		return errors.New("no rates are fitted beside a fold; choose one set, and another colour (--colour)")
	case !c.Timed:
		return errors.New(`rates need a time course, with time as the steps; give the sample sheet a column "time", in minutes, and run again with it`)
	}
	return errors.New("there are no rates, as no metabolite on this map has a labelling; choose another map, or run with --compounds and --tracer")
}

// Notable returns the metabolite whose curve says most: the best fit of a large change, without doubts. It is -1 if none has a curve.
func (c *Chart) Notable() int {
	best, most := -1, 0.0
	for i, e := range c.Entries {
		worth := 0.0
		for _, o := range e.Course {
			worth = max(worth, 0.01+o.Share)
		}
		if k := e.Kinetics; k != nil && k.Rate > 0 {
			worth += 2 * k.Low / k.High
		}
		if worth /= float64(1 + 3*len(e.Doubts)); worth > most {
			best, most = i, worth
		}
	}
	return best
}

// Position returns the place among the steps of one's name, or of a time. By default that is the last time, or else the first step.
func (c *Chart) Position(at string) (float64, error) {
	var names []string
	for _, s := range c.Steps {
		names = append(names, s.Name)
	}
	time, _, err := sheet.ParseTime(at)
	switch k := slices.IndexFunc(c.Steps, func(s Step) bool { return s.Time >= time }); {
	case slices.Contains(names, at):
		return float64(slices.Index(names, at)), nil
	case at == "" && c.Timed:
		return float64(len(names) - 1), nil
	case at == "":
		return 0, nil
	case c.Timed && err == nil && k >= 0 && c.Steps[k].Time == time:
		return float64(k), nil
	case c.Timed && err == nil && k > 0:
		return float64(k) - (c.Steps[k].Time-time)/(c.Steps[k].Time-c.Steps[k-1].Time), nil
	}
	return 0, fmt.Errorf("there is no step %q; the steps are %.300s", at, strings.Join(names, ", "))
}
