package stats

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/elute-ms/elute/internal/result"
)

// Comparison is the outcome for all features that passed the blind filters.
type Comparison struct {
	Settings Settings // resolved
	Sets     []Set
	Factors  []float64 // what each sample was multiplied by, set after set
	Rows     []Row     // in the order of the view
	Warnings []string
}

// Row is the outcome for a feature. What could not be worked out is NaN.
type Row struct {
	*result.Feature
	// Log2Fold is the second set's mean over the first's or, of more sets, the highest over the lowest.
	Log2Fold        float64
	Statistic, P, Q float64
	// N and Means are those of the values tested, for each set. The means are geometric, unless logs are off.
	N     []int
	Means []float64
	// Values are the normalised quantities, set after set, with their zeros.
	Values []float64
	// Remarks say why there is no p, or what else is unusual.
	Remarks []string
	// Kept says that it passes the filters after the correction.
	Kept bool
}

// Compare compares sets of samples, in the chosen features of a table:
//  1. Correct the drift, and normalise. Both rest on the whole table, so that choosing fewer features changes no p.
//  2. Drop the features that fail the blind filters.
//  3. Replace zeros, take logs, and test.
//  4. Correct for the number of tests, and only then filter by the outcome.
func Compare(ctx context.Context, table *result.View, chosen []result.Feature, settings Settings) (*Comparison, error) {
	s, err := settings.Resolved()
	if err != nil {
		return nil, err
	}
	c := &Comparison{Settings: s}
	r, err := c.begin(ctx, table)
	if err != nil {
		return nil, err
	}
	var ranker Ranker
	var p []float64
	drifting := 0
	for i := range chosen {
		cells, err := r.row(chosen[i].ID)
		if err != nil {
			return nil, err
		}
		floats.Mul(cells.values, c.Factors)
		if passes, err := r.passes(chosen[i].ID, cells.values, &s.Before); err != nil {
			return nil, err
		} else if !passes {
			continue
		}
		row := Row{Feature: &chosen[i], Values: cells.values}
		if cells.drifting {
			drifting, row.Remarks = drifting+1, []string{"too few QCs to correct drift"}
		}
		c.test(&row, &ranker)
		c.Rows, p = append(c.Rows, row), append(p, row.P)
	}
	if c.Rows == nil {
		return nil, errors.New("no feature is left to test; choose more, or lower --min-intensity or --min-good-samples")
	}
	if !s.NoLog && s.floor() > 0 {
		c.Warnings = append(c.Warnings, "on logs, one number for all missing cells can give tiny p values to features that vanish from a set by chance; --missing auto does not")
	}
	if drifting > 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("drift is not corrected for %d of the features, as fewer than %d QCs have them", drifting, leastQCs))
	}
	for i, q := range Adjust(p, s.Correction) {
		row := &c.Rows[i]
		row.Q = q
		row.Kept = (s.MinFold <= 1 || math.Abs(row.Log2Fold) >= math.Log2(s.MinFold)) && (s.MaxP == 1 || row.P <= s.MaxP) && (s.MaxQ == 1 || q <= s.MaxQ)
	}
	return c, nil
}

// begin finds the sets and their factors.
func (c *Comparison) begin(ctx context.Context, table *result.View) (r *reader, err error) {
	if c.Sets, err = chooseSets(table.Columns, &c.Settings.Testing); err != nil {
		return nil, err
	}
	r = &reader{ctx: ctx, table: table, rows: map[int]cells{}}
	for _, set := range c.Sets {
		if r.compared = append(r.compared, set.columns...); set.LeftOut != nil {
			c.Warnings = append(c.Warnings, fmt.Sprintf("left out of %s, by choice, for their role or for want of a partner: %s", set.Name, strings.Join(set.LeftOut, ", ")))
		}
	}
	if c.Settings.Drift {
		if r.drift, err = newDrift(table.Columns, r.compared, c.Settings.Span); err != nil {
			return nil, err
		}
		if n := r.drift.outside(r.compared); n > 0 {
			c.Warnings = append(c.Warnings, fmt.Sprintf("%d of the samples ran before the first QC or after the last, and take the drift of that QC", n))
		}
	}
	c.Factors, err = r.factors(&c.Settings.Normalisation)
	return r, err
}

// Split parts a value for each compared sample by set.
func (c *Comparison) Split(values []float64) (sets [][]float64) {
	for _, set := range c.Sets {
		sets, values = append(sets, values[:len(set.Samples)]), values[len(set.Samples):]
	}
	return sets
}

// Differs reports whether a row is kept, and has a q of at most alpha.
func (c *Comparison) Differs(row *Row) bool { return row.Kept && row.Q <= c.Settings.Alpha }

// Fold names the two means whose ratio is the fold.
func (c *Comparison) Fold() (over, under string) {
	if len(c.Sets) > 2 {
		return "the highest set", "the lowest set"
	}
	return c.Sets[1].Name, c.Sets[0].Name
}

// FoldMeans returns those two means of a row.
func (r *Row) FoldMeans() (over, under float64) {
	if len(r.Means) > 2 {
		return slices.Max(r.Means), slices.Min(r.Means)
	}
	return r.Means[1], r.Means[0]
}

func (c *Comparison) test(row *Row, ranker *Ranker) {
	s := &c.Settings
	sets := c.Split(s.prepare(row.Values))
	if s.Test == "paired" {
		for i := range sets[0] {
			if math.IsNaN(sets[0][i] + sets[1][i]) {
				sets[0][i], sets[1][i] = math.NaN(), math.NaN()
			}
		}
	}
	for k := range sets {
		sets[k] = slices.DeleteFunc(sets[k], math.IsNaN)
		mean, _ := moments(sets[k])
		if !s.NoLog {
			mean = math.Exp2(mean)
		}
		row.N, row.Means = append(row.N, len(sets[k])), append(row.Means, mean)
	}
	if over, under := row.FoldMeans(); over > 0 && under > 0 {
		row.Log2Fold = math.Log2(over / under)
	} else {
		row.Log2Fold = math.NaN()
	}
	switch {
	case slices.Min(row.N) < 2:
		row.Statistic, row.P, row.Remarks = math.NaN(), math.NaN(), append(row.Remarks, "too few values")
		return
	case s.Test == "mann-whitney":
		row.Statistic, row.P = ranker.MannWhitney(sets[0], sets[1])
		return
	case s.Test == "paired":
		row.Statistic, row.P = Paired(sets[0], sets[1])
	case s.Test == "anova":
		row.Statistic, row.P = ANOVA(sets...)
	default:
		row.Statistic, row.P = Welch(sets[0], sets[1])
	}
	if math.IsNaN(row.P) {
		row.Remarks = append(row.Remarks, "no spread")
	} else if least := leastP(c.Split(row.Values)); s.Missing == "auto" && row.P < least {
		row.P, row.Remarks = least, append(row.Remarks, "p from the count of zeros")
	}
}
