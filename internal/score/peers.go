package score

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
)

// MZmine counts the features of an MZmine export that a table has, within
// 10 ppm and 3 s. It returns the rows of the export that are missing, too.
func MZmine(export, features *Table) (found Share, missing []Target) {
	mz, rt := export.Numbers("mz"), export.Numbers("rt")
	targets := make([]Target, len(mz))
	for i := range targets {
		targets[i] = Target{MZ: mz[i], RT: rt[i], MZWindow: 10e-6 * mz[i], RTWindow: 3.0 / 60}
	}
	return found.count(targets, Match(targets, features))
}

func (s Share) count(targets []Target, rows []int) (_ Share, missing []Target) {
	for i, row := range rows {
		if s.Add(row >= 0); row < 0 {
			missing = append(missing, targets[i])
		}
	}
	return s, missing
}

// XCMSResult compares a table with the peaks that xcms found in each run.
type XCMSResult struct {
	Found   Share // of the strong peaks that xcms has in most runs
	Missing []Target
	// Before and After are the median distance of those peaks from their group's median time.
	Before, After float64
	// AreaCorrelation is between the logarithms of xcms's areas and the table's.
	AreaCorrelation float64
}

type xcmsPeak struct {
	mz, raw, rt, height, area float64
	sample                    string
}

// XCMS groups xcms's unit-resolution peaks across runs, the tallest first, and
// looks in the table for the groups that are strong and in more than half of the runs.
func XCMS(export, features *Table, warps map[string]ms.Warp, strong float64) XCMSResult {
	const mzWindow, rtWindow = 0.3, 20.0 / 60
	mz, rt, height, area := export.Numbers("mz"), export.Numbers("rt"), export.Numbers("maxo"), export.Numbers("into")
	var peaks []xcmsPeak
	for i, file := range export.Texts("file") {
		sample := strings.TrimSuffix(file, filepath.Ext(file))
		peaks = append(peaks, xcmsPeak{mz[i], rt[i] / 60, warps[sample].Apply(rt[i] / 60), height[i], area[i], sample})
	}
	slices.SortStableFunc(peaks, func(a, b xcmsPeak) int { return cmp.Compare(b.height, a.height) })
	var targets []Target
	var groups [][]xcmsPeak
	var before, after []float64
	for len(peaks) > 0 {
		seed := peaks[0]
		var group []xcmsPeak
		peaks = slices.DeleteFunc(peaks, func(p xcmsPeak) bool {
			near := math.Abs(p.mz-seed.mz) <= mzWindow && math.Abs(p.rt-seed.rt) <= 2*rtWindow
			if near && !slices.ContainsFunc(group, func(o xcmsPeak) bool { return o.sample == p.sample }) {
				group = append(group, p)
			}
			return near
		})
		median := func(of func(xcmsPeak) float64) float64 {
			var values []float64
			for _, p := range group {
				values = append(values, of(p))
			}
			return Quantile(values, 0.5)
		}
		if 2*len(group) <= len(warps) || median(func(p xcmsPeak) float64 { return p.height }) < strong {
			continue
		}
		target := Target{median(func(p xcmsPeak) float64 { return p.mz }), median(func(p xcmsPeak) float64 { return p.rt }), mzWindow, rtWindow, ""}
		targets, groups = append(targets, target), append(groups, group)
		for _, p := range group {
			before = append(before, math.Abs(p.raw-median(func(p xcmsPeak) float64 { return p.raw })))
			after = append(after, math.Abs(p.rt-target.RT))
		}
	}
	r := XCMSResult{Before: Quantile(before, 0.5), After: Quantile(after, 0.5)}
	rows := Match(targets, features)
	r.Found, r.Missing = r.Found.count(targets, rows)
	var theirs, ours []float64
	columns := map[string][]float64{}
	for sample := range warps {
		columns[sample] = features.Numbers(sample)
	}
	for i, row := range rows {
		for j := 0; j < len(groups[i]) && row >= 0; j++ {
			p := groups[i][j]
			theirs, ours = append(theirs, math.Log1p(p.area)), append(ours, math.Log1p(columns[p.sample][row]))
		}
	}
	r.AreaCorrelation = correlation(theirs, ours)
	return r
}

func correlation(x, y []float64) float64 {
	var sx, sy, sxx, syy, sxy float64
	for i := range x {
		sx, sy, sxx, syy, sxy = sx+x[i], sy+y[i], sxx+x[i]*x[i], syy+y[i]*y[i], sxy+x[i]*y[i]
	}
	n := float64(len(x))
	return (n*sxy - sx*sy) / math.Sqrt((n*sxx-sx*sx)*(n*syy-sy*sy))
}

// CVs returns each row's coefficient of variation across the samples.
func CVs(features *Table, samples []string) []float64 {
	sums, squares := make([]float64, len(features.Rows)), make([]float64, len(features.Rows))
	for _, sample := range samples {
		for i, v := range features.Numbers(sample) {
			if !math.IsNaN(v) {
				sums[i], squares[i] = sums[i]+v, squares[i]+v*v
			}
		}
	}
	n := float64(len(samples))
	for i, sum := range sums {
		sums[i] = math.Sqrt(max(0, squares[i]-sum*sum/n)/(n-1)) / (sum / n)
	}
	return sums
}
