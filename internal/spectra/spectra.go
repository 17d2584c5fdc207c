// Package spectra works on MS2 spectra: it makes a consensus of several, scores
// two against each other, and searches a library. A spectrum is its points in ascending m/z.
package spectra

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
)

// Settings say how spectra are compared.
type Settings struct {
	Library      string  `setting:"library" path:"" help:"A spectral library (MSP or MGF, plain or gzipped) to search MS2 spectra against."`
	Score        string  `setting:"score" choices:"cosine|entropy|hypergeometric" help:"The score that ranks and limits matches. All three are reported."`
	MinScore     float64 `setting:"min-score" range:"0," help:"The least score of a match. Cosine and entropy go up to 1; the hypergeometric score is about 8 for each matched fragment."`
	MinFragments int     `setting:"min-fragments" range:"1," help:"The least number of matched fragments."`
	Matches      int     `setting:"matches" range:"1," help:"How many compounds to report for each spectrum, the best first."`
	PPM          float64 `setting:"fragment-ppm" range:"0,5000" help:"The m/z tolerance of fragments, and of a library's precursors, in ppm."`
	MDa          float64 `setting:"fragment-mda" measured:"" range:"0,2000" help:"That of fragments in mDa; the wider holds. By default it is 10, or 400 for MS2 scans of unit resolution."`
	PrecursorMDa float64 `setting:"precursor-mda" measured:"" range:"0,50000" help:"That of precursors in mDa. By default it is 10, or in elute run 400 where they are of unit resolution."`
}

// Defaults returns the default settings.
func Defaults() Settings {
	return Settings{Score: "cosine", MinScore: 0.7, MinFragments: 3, Matches: 3, PPM: 20, MDa: math.NaN(), PrecursorMDa: math.NaN()}
}

// The default tolerances in mDa. Libraries round their m/z, so even the first is wide.
const (
	AccurateMDa = 10
	UnitMDa     = 400
)

// Tolerance returns the tolerance of fragments.
func (s *Settings) Tolerance() ms.Tolerance { return ms.Tolerance{PPM: s.PPM, MDa: s.MDa} }

// The fragments that count, as in El-MAVEN.
const (
	leastShare    = 0.01 // of the tallest
	mostFragments = 1024
)

// Clean drops a spectrum's weakest points, in place.
func Clean(points []ms.Point) []ms.Point {
	var top float32
	for _, p := range points {
		top = max(top, p.Intensity)
	}
	points = slices.DeleteFunc(points, func(p ms.Point) bool { return p.Intensity <= 0 || p.Intensity < leastShare*top })
	if len(points) > mostFragments {
		slices.SortStableFunc(points, tallestFirst)
		points = points[:mostFragments]
		slices.SortFunc(points, ms.ByMZ)
	}
	return points
}

func tallestFirst(a, b ms.Point) int { return cmp.Compare(b.Intensity, a.Intensity) }

// Consensus merges the scans of one precursor:
//
//  1. From the tallest down, a point starts a fragment or joins the nearest within the tolerance.
//  2. Intensities add up, so the scans near the apex count most, and m/z is their weighted mean.
//  3. A fragment must be in scans that hold a share of all the signal, which noise is not.
//
// The tallest fragment is scaled to 10,000.
func Consensus(scans [][]ms.Point, tolerance ms.Tolerance) []ms.Point {
	const leastSupport, scale = 0.25, 10_000
	type fragment struct {
		seed, moment, intensity, support float64
		scans                            map[int32]bool
	}
	var all []ms.Point
	signals, total := make([]float64, len(scans)), 0.0
	for i, scan := range scans {
		for _, p := range scan {
			all, signals[i] = append(all, ms.Point{MZ: p.MZ, Intensity: p.Intensity, Scan: int32(i)}), signals[i]+float64(p.Intensity)
		}
		total += signals[i]
	}
	slices.SortStableFunc(all, tallestFirst)
	var fragments []fragment // by their seeds
	for _, p := range all {
		i, _ := slices.BinarySearchFunc(fragments, p.MZ, func(f fragment, mz float64) int { return cmp.Compare(f.seed, mz) })
		nearest := i
		if i == len(fragments) || i > 0 && p.MZ-fragments[i-1].seed < fragments[i].seed-p.MZ {
			nearest--
		}
		if nearest < 0 || math.Abs(fragments[nearest].seed-p.MZ) > tolerance.At(p.MZ) {
			nearest, fragments = i, slices.Insert(fragments, i, fragment{seed: p.MZ, scans: map[int32]bool{}})
		}
		f := &fragments[nearest]
		if f.moment, f.intensity = f.moment+p.MZ*float64(p.Intensity), f.intensity+float64(p.Intensity); !f.scans[p.Scan] {
			f.scans[p.Scan], f.support = true, f.support+signals[p.Scan]
		}
	}
	fragments = slices.DeleteFunc(fragments, func(f fragment) bool { return f.support < leastSupport*total })
	var top float64
	for _, f := range fragments {
		top = max(top, f.intensity)
	}
	merged := make([]ms.Point, len(fragments))
	for i, f := range fragments {
		merged[i] = ms.Point{MZ: f.moment / f.intensity, Intensity: float32(scale * f.intensity / top)}
	}
	slices.SortFunc(merged, ms.ByMZ)
	return Clean(merged)
}

// Purity returns the precursor's share of the survey signal in an isolation window, or NaN without any.
// points are those of the window; the two scans around the MS2 scan count by how near they are.
func Purity(points []ms.Point, precursor ms.Range, before int, part float64) float64 {
	var own, all float64
	for _, p := range points {
		var y float64
		switch int(p.Scan) - before {
		case 0:
			y = (1 - part) * float64(p.Intensity)
		case 1:
			y = part * float64(p.Intensity)
		}
		if all += y; precursor.Contains(p.MZ) {
			own += y
		}
	}
	return own / all
}
