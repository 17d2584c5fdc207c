package stats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// viewOf has a column for each letter, which is its set. Q is a QC.
func viewOf(sets string, rows ...[]float64) *result.View {
	v := &result.View{Quantities: func(id int) ([]float64, error) { return slices.Clone(rows[id-1]), nil }}
	for i, set := range sets {
		var c result.Column
		c.Name, c.Set, c.Role, c.Order, c.Scaling = fmt.Sprint("s", i+1), string(set), ms.RoleSample, i+1, 1
		if set == 'Q' {
			c.Role = ms.RoleQC
		}
		v.Columns = append(v.Columns, c)
	}
	v.Features = make([]result.Feature, len(rows))
	for i := range rows {
		v.Features[i].ID = i + 1
	}
	return v
}

func compared(t *testing.T, v *result.View, change func(*Settings)) *Comparison {
	t.Helper()
	s := Defaults()
	s.Sets = "A,B"
	change(&s)
	c, err := Compare(t.Context(), v, v.Features, s)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestZerosAndUnscannedCells(t *testing.T) {
	v := viewOf("AAABBB", []float64{0, 8, 16, nan, 32, 128}, []float64{0, 0, 0, 100, 101, 102}, make([]float64, 6))
	for missing, want := range map[string][]float64{"auto": {8, 64}, "half-min": {8, 64}, "omit": {math.Sqrt(128), 64}, "16": {16, 64}} {
		rows := compared(t, v, func(s *Settings) { s.Missing = missing }).Rows
		expect(t, missing, append(rows[0].Means, rows[0].Log2Fold, rows[2].P), append(want, math.Log2(want[1]/want[0]), nan), 1e-12)
		if missing == "auto" { // 2 of the 20 ways to choose three samples part them so
			expect(t, "on and off", []float64{rows[1].P}, []float64{0.1}, 1e-9)
		}
	}
	row := compared(t, v, func(s *Settings) { s.NoLog, s.Missing = true, "0" }).Rows[0]
	expect(t, "no log", append(row.Means, row.Log2Fold), []float64{8, 80, math.Log2(10)}, 1e-12)
}

func TestPairsGoByNameOrList(t *testing.T) {
	v := viewOf("AAAABBBB", []float64{1, 10, 100, nan, 2, 40, 800, 5})
	row := compared(t, v, func(s *Settings) { s.Test = "paired" }).Rows[0]
	expect(t, "by name", both(row.Log2Fold, row.Statistic), both(2, 2*math.Sqrt(3)), 1e-12)
	c := compared(t, v, func(s *Settings) { s.Pairs = "s7:s3, s1:s5" })
	expect(t, "by list", both(c.Rows[0].Log2Fold, c.Rows[0].Statistic), both(2, 2), 1e-12)
	if !slices.Equal(c.Sets[1].LeftOut, []string{"s6", "s8"}) {
		t.Errorf("left out: %v", c.Sets[1].LeftOut)
	}
}

func TestOnlyBlindFiltersChangeQ(t *testing.T) {
	v := viewOf("AAABBB", []float64{10, 11, 12, 40, 44, 47}, []float64{1, 2, 3, 1, 2, 4})
	v.Peaks = func(id int) ([]ms.Peak, error) {
		return []ms.Peak{{Origin: ms.Edited}, {Origin: ms.Detected, Quality: 0.8 / float64(id)}, {Origin: ms.Filled}, {}, {}, {}}, nil
	}
	rows := compared(t, v, func(s *Settings) { s.MinFold = 2 }).Rows
	if !rows[0].Kept || rows[1].Kept || rows[0].Q != 2*rows[0].P {
		t.Errorf("by fold: %+v", rows)
	}
	for _, before := range []Before{{MinIntensity: 45}, {MinGood: 2, GoodQuality: 0.5}} {
		if rows := compared(t, v, func(s *Settings) { s.Before = before }).Rows; len(rows) != 1 || rows[0].Q != rows[0].P {
			t.Errorf("%+v: %+v", before, rows)
		}
	}
}

func TestNormalisationsUndoADilution(t *testing.T) {
	// The samples are diluted by 1, 2, 4 and 8, and the last but one feature truly rises in B.
	v := viewOf("AABB", []float64{1, 2, 4, 8}, []float64{2, 4, 8, 16}, []float64{3, 6, 48, 96}, []float64{900, nan, 1, 1})
	v.Features[0].Compound, v.Columns[2].Scaling, v.Columns[3].Scaling = "IS", 0.5, 0.5
	for name, want := range map[string]float64{"none": 16, "scaling": 8, "standard": 2, "total": 1.6, "median": 4, "quotient": 4} {
		s := Defaults()
		if s.Sets, s.Normalise = "A,B", name; name == "standard" {
			s.Standard = "is"
		}
		c, err := Compare(t.Context(), v, v.Features[2:3], s)
		if err != nil {
			t.Fatal(err)
		}
		expect(t, name, []float64{math.Exp2(c.Rows[0].Log2Fold)}, []float64{want}, 1e-12)
	}
}

func TestDriftIsTakenOutDespiteAFailedQC(t *testing.T) {
	sets := strings.Repeat("QAAA", 5) + strings.Repeat("QBBB", 5) + "Q"
	for failed := 0; failed < len(sets); failed += 4 {
		row, rare := make([]float64, len(sets)), make([]float64, len(sets))
		for i := range row {
			x := float64(i) / 40
			row[i] = 1000 * math.Exp(-x+0.2*x*x+0.01*math.Sin(float64(7*i)))
		}
		row[failed] /= 20
		rows := compared(t, viewOf(sets, row, rare), func(s *Settings) { s.Drift = true }).Rows
		if spread := slices.Max(rows[0].Values) / slices.Min(rows[0].Values); spread > 1.07 || !strings.Contains(rows[1].Remarks[0], "QCs") {
			t.Errorf("with QC %d failed, the samples still differ %.3f times; remarks %v", failed, spread, rows[1].Remarks)
		}
	}
}

func TestWhatCannotBeComparedIsRefused(t *testing.T) {
	for want, change := range map[string]func(*Settings, *result.View){
		"the sets are A, B, C, Q": func(s *Settings, _ *result.View) { s.Sets = "A,b" },
		"twice":                   func(s *Settings, _ *result.View) { s.Sets = "A,B,A" },
		"has only s6":             func(s *Settings, _ *result.View) { s.Sets = "A,C" },
		"compares two sets":       func(s *Settings, _ *result.View) { s.Sets, s.Test = "A,B,Q", "welch" },
		"do not pair up":          func(s *Settings, _ *result.View) { s.Test = "paired" },
		"like s1:s3":              func(s *Settings, _ *result.View) { s.Pairs = "s1:s2" },
		"use each once":           func(s *Settings, _ *result.View) { s.Pairs = "s1:s3,s2:s3" },
		"--missing must":          func(s *Settings, _ *result.View) { s.Missing = "0" },
		"s2 cannot be normalised": func(s *Settings, _ *result.View) { s.Standard = "1" },
		"neither the id":          func(s *Settings, _ *result.View) { s.Standard = "valine" },
		"no feature is left":      func(s *Settings, _ *result.View) { s.MinIntensity = 99 },
		"there are 4":             func(s *Settings, v *result.View) { s.Drift, v.Columns[6].Role = true, ms.RoleBlank },
		"s1 has none":             func(s *Settings, v *result.View) { s.Drift, v.Columns[0].Order = true, 0 },
		"both have the order 2":   func(s *Settings, v *result.View) { s.Drift, v.Columns[0].Order = true, 2 },
	} {
		s, v := Defaults(), viewOf("AABBBCQQQQQ", []float64{1, 0, 3, 4, 5, 6, 7, 8, 9, 10, 11})
		s.Sets = "A,B"
		change(&s, v)
		if _, err := Compare(t.Context(), v, v.Features, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// TestFalseDiscoveryRateHolds gives the figures of docs/statistics.md, with -v.
func TestFalseDiscoveryRateHolds(t *testing.T) {
	const matrices, features, changed = 200, 300, 30
	for _, c := range []struct {
		sets, test, missing string
		n                   int
		limit, dropouts     float64
		power               float64 // the least share found, as a test that finds nothing has no false discovery either
	}{
		{"A,B", "welch", "auto", 6, 0, 0, 0.9}, {"A,B", "welch", "auto", 3, 0, 0, 0.1},
		{"A,B", "paired", "auto", 6, 0, 0, 0.9}, {"A,B", "mann-whitney", "auto", 6, 0, 0, 0.9}, {"A,B,C", "anova", "auto", 6, 0, 0, 0.9},
		{"A,B", "welch", "auto", 6, 8, 0, 0.7}, {"A,B", "welch", "auto", 3, 8, 0, 0}, {"A,B", "welch", "auto", 3, 0, 0.3, 0}, {"A,B,C", "anova", "auto", 3, 0, 0.3, 0},
		{"A,B", "welch", "1", 3, 0, 0.3, 0},
	} {
		random, sets := rand.New(rand.NewPCG(3, 4)), strings.Repeat(strings.ReplaceAll(c.sets, ",", ""), c.n)
		var shares []float64
		found := 0.0
		for range matrices {
			rows := make([][]float64, features)
			for i := range rows {
				level, fold := 7+5*random.Float64(), (1+2*random.Float64())*float64(i%2*2-1)
				for _, set := range sets {
					y := level + 0.36*random.NormFloat64()
					if set == 'B' && i < changed {
						y += fold
					}
					if y < c.limit || random.Float64() < c.dropouts {
						y = math.Inf(-1)
					}
					rows[i] = append(rows[i], math.Exp2(y))
				}
			}
			var right, wrong float64
			for i, row := range compared(t, viewOf(sets, rows...), func(s *Settings) { s.Sets, s.Test, s.Missing = c.sets, c.test, c.missing }).Rows {
				if row.Q <= 0.05 && i < changed {
					right++
				} else if row.Q <= 0.05 {
					wrong++
				}
			}
			shares, found = append(shares, wrong/max(right+wrong, 1)), found+right
		}
		rate, variance := meanAndError(shares)
		t.Logf("%+v: %.1f ± %.1f %% false, %.0f %% found", c, 100*rate, 100*math.Sqrt(variance), 100*found/changed/matrices)
		// One number for all zeros must break the rate, as the warning says; that shows too that this test can fail.
		if holds := rate <= 0.05+2*math.Sqrt(variance); holds != (c.missing == "auto") || found < c.power*changed*matrices {
			t.Errorf("%+v: the rate is %.3f, and %g changes were found", c, rate, found)
		}
	}
}

// Nothing drifts: half as much was injected of the later QCs, and their scaling says so.
func TestScalingOfQCsIsNoDrift(t *testing.T) {
	sets := strings.Repeat("QAA", 4) + strings.Repeat("QBB", 4) + "Q"
	row := slices.Repeat([]float64{1000}, len(sets))
	v := viewOf(sets, row)
	for i := 12; i < len(sets); i += 3 {
		row[i], v.Columns[i].Scaling = 500, 2
	}
	got := compared(t, v, func(s *Settings) { s.Drift = true }).Rows[0].Values
	expect(t, "values", got, slices.Repeat([]float64{1000}, 16), 1e-9)
}
