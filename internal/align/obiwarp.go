package align

import (
	"context"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
)

// OBI-Warp (Prince and Marcotte 2006, doi:10.1021/ac0605344):
//
//  1. Score each spectrum of a run against those of the reference that lie within
//     a band of it, and standardise the scores.
//  2. Find the path through them with the highest sum, by dynamic programming with
//     a cost for each gap. Its ends are free, so runs may differ in length.
//  3. Where the path steps along the diagonal, it ties one spectrum to another.
//     Lay a smooth, monotonic warp through those anchors.
//
// The band is first searched with several scans summed into one, and then narrowly
// around that path. Spectra are the roots of what stands above each bin's noise, so
// that neither a background nor one tall peak decides.

const (
	// coarsePerWidth is the rows of the first search in a peak width, and mostCoarse bounds its cells.
	coarsePerWidth, mostCoarse = 2, 200_000
	// fineBand is the reach of the second search, in rows of the first.
	fineBand = 3
	// leastLikeness is the correlation of two spectra below which they anchor nothing.
	leastLikeness = 0.3
)

// spectra is a run's matrix, ready for scoring.
type spectra struct {
	dsp.Matrix
	first       int // its first row's place on the grid
	sums, norms []float64
}

func newSpectra(m dsp.Matrix, first int) *spectra {
	s := &spectra{Matrix: m, first: first, sums: m.Totals(), norms: make([]float64, m.Rows)}
	for i := range s.norms {
		s.norms[i] = dsp.Dot(m.Row(i), m.Row(i))
	}
	return s
}

// coarse returns the spectra with so many rows summed into one.
func (s *spectra) coarse(every int) *spectra {
	first := floorDiv(s.first, every)
	m := dsp.NewMatrix(floorDiv(s.first+s.Rows-1, every)-first+1, s.Columns)
	for i := range s.Rows {
		sum := m.Row(floorDiv(s.first+i, every) - first)
		for k, v := range s.Row(i) {
			sum[k] += v
		}
	}
	return newSpectra(m, first)
}

func floorDiv(a, b int) int { return int(math.Floor(float64(a) / float64(b))) }

// compare returns a score of two spectra, and their correlation.
func (o OBIWarp) compare(a *spectra, i int, b *spectra, k int) (score, correlation float64) {
	n, product := float64(a.Columns), dsp.Dot(a.Row(i), b.Row(k))
	covariance := product - a.sums[i]*b.sums[k]/n
	// With a few transitions for bins, every spectrum would correlate fully or not at all.
	n = max(n, 100)
	if spread := (a.norms[i] - a.sums[i]*a.sums[i]/n) * (b.norms[k] - b.sums[k]*b.sums[k]/n); spread > 0 {
		correlation = (product - a.sums[i]*b.sums[k]/n) / math.Sqrt(spread)
	}
	switch o.Score {
	case "cov":
		return covariance, correlation
	case "prd":
		return product, correlation
	case "euc":
		return -math.Sqrt(max(0, a.norms[i]+b.norms[k]-2*product)), correlation
	}
	return correlation, correlation
}

func (o OBIWarp) fit(ctx context.Context, j *job, fits []Fit) error {
	g, err := j.newGrid()
	if err != nil {
		return err
	}
	prepare := func(run int) (*spectra, error) {
		laidOut, err := j.layOut(g, run, nil)
		m := laidOut.Spectra.AboveNoise()
		for i, v := range m.Values {
			m.Values[i] = float32(math.Sqrt(float64(v)))
		}
		first, _ := g.rows(j.runs[run].Span)
		return newSpectra(m, first), err
	}
	reference, err := prepare(j.Reference)
	if err != nil {
		return err
	}
	reach := min(j.widest/g.step, mostRows)
	every := max(1, int(j.scales.Width/coarsePerWidth/g.step), int(math.Ceil(math.Sqrt(2*reach*float64(reference.Rows)/mostCoarse))))
	coarse := reference.coarse(every)
	return j.eachOther(ctx, func(run int) error {
		sample, err := prepare(run)
		if err != nil {
			return err
		}
		rough := sample.coarse(every)
		first := o.search(rough, coarse, int(reach)/every+1, func(int) int { return 0 }, nil)
		fine := o.search(sample, reference, fineBand*every, func(i int) int { return every * first.shifts[floorDiv(sample.first+i, every)-rough.first] }, first)
		o.layWarp(&fits[run], fine.anchors(g.step), j, run)
		return nil
	})
}

// band holds the scores of each row of a run against the reference's rows around its expected place.
type band struct {
	sample, reference    *spectra
	width                int
	starts               []int // for each row, the reference's row that its band begins at
	scores, correlations []float32
	mean, spread         float64
	// The path: its diagonal steps, and each row's shift on the grid.
	diagonal [][2]int
	shifts   []int
}

// search scores a band, and finds its best path. A narrow band is standardised by a wide one, if the scores are of one scale.
func (o OBIWarp) search(sample, reference *spectra, reach int, expected func(row int) int, wide *band) *band {
	b := &band{sample: sample, reference: reference, width: 2*reach + 1}
	b.scores, b.correlations = make([]float32, sample.Rows*b.width), make([]float32, sample.Rows*b.width)
	var sum, squares, n float64
	for i := range sample.Rows {
		b.starts = append(b.starts, sample.first+i+expected(i)-reach-reference.first)
		for k := max(0, b.starts[i]); k < min(reference.Rows, b.starts[i]+b.width); k++ {
			score, correlation := o.compare(sample, i, reference, k)
			cell := i*b.width + k - b.starts[i]
			b.scores[cell], b.correlations[cell] = float32(score), float32(correlation)
			sum, squares, n = sum+score, squares+score*score, n+1
		}
	}
	b.mean, b.spread = sum/n, math.Sqrt(squares/n-sum*sum/(n*n))
	if wide != nil && o.Score == "cor" {
		b.mean, b.spread = wide.mean, wide.spread
	}
	b.shifts = make([]int, sample.Rows)
	if b.spread > 0 {
		o.findPath(b)
	}
	return b
}

// The ways in which a path comes into a cell.
const (
	diagonally = iota
	fromAbove  // the run has a row that the reference lacks
	fromLeft
	begun
)

// findPath fills in the band's path. A diagonal step counts its score twice and a
// gap once, as in OBI-Warp, so that no path gains by being longer.
func (o OBIWarp) findPath(b *band) {
	type totals [begun]float64
	none := totals{math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	above, row, ways := slices.Repeat([]totals{none}, b.width), make([]totals, b.width), make([][begun]uint8, len(b.scores))
	best, end := math.Inf(-1), [3]int{-1}
	for i, start := range b.starts {
		at := func(cells []totals, place int) totals {
			if place < 0 || place >= b.width {
				return none
			}
			return cells[place]
		}
		for place := range row {
			k := start + place
			if row[place] = none; k < 0 || k >= b.reference.Rows {
				continue
			}
			over := k - b.starts[max(i-1, 0)]
			score := (float64(b.scores[i*b.width+place]) - b.mean) / b.spread
			for way, from := range [begun]totals{at(above, over-1), at(above, over), at(row, place-1)} {
				total, before := o.enter(from, way)
				if way == diagonally && (i == 0 || k == 0) {
					total, before = 0, begun
				}
				if row[place][way], ways[i*b.width+place][way] = total+score, before; way == diagonally {
					row[place][way] += score
				}
			}
			if total := row[place][diagonally]; (i == len(b.starts)-1 || k == b.reference.Rows-1) && total > best {
				best, end = total, [3]int{i, k, diagonally}
			}
		}
		above, row = row, above
	}
	b.trace(end, ways)
}

// enter returns the best total with which a path can come in one way, and the way that it came before.
func (o OBIWarp) enter(from [begun]float64, way int) (best float64, before uint8) {
	best = math.Inf(-1)
	for last, total := range from {
		switch {
		case way == diagonally:
		case way == last:
			total -= o.GapExtend
		case last == diagonally:
			total -= o.GapOpen
		default:
			continue
		}
		if total > best {
			best, before = total, uint8(last)
		}
	}
	return best, before
}

// trace walks back from a path's end. Beyond its ends the shift stays as it is.
func (b *band) trace(end [3]int, ways [][begun]uint8) {
	i, k, way := end[0], end[1], end[2]
	done := len(b.shifts)
	for i >= 0 && way != begun {
		if way == diagonally {
			b.diagonal = append(b.diagonal, [2]int{i, k})
		}
		for shift := b.reference.first + k - b.sample.first - i; done > i; done-- {
			b.shifts[done-1] = shift
		}
		before := int(ways[i*b.width+k-b.starts[i]][way])
		if way != fromLeft {
			i--
		}
		if way != fromAbove {
			k--
		}
		way = before
	}
	for ; done > 0 && done < len(b.shifts); done-- {
		b.shifts[done-1] = b.shifts[done]
	}
	slices.Reverse(b.diagonal)
}

// anchors returns the path's steps between like spectra. Those on a sharp ridge of the scores weigh most.
func (b *band) anchors(step float64) (matches []match) {
	for _, cell := range b.diagonal {
		i, place := cell[0], cell[1]-b.starts[cell[0]]
		correlations := b.correlations[i*b.width:][:b.width]
		// Spectra that are alike at every shift say nothing of it.
		own, level := float64(correlations[place]), float64(correlations[0]+correlations[b.width-1])/2
		if own >= leastLikeness && own > level {
			matches = append(matches, match{raw: float64(b.sample.first+i) * step, target: float64(b.reference.first+cell[1]) * step, weight: own * (own - level)})
		}
	}
	return matches
}

// layWarp smooths the anchors, over more of the run the lower the response is.
func (o OBIWarp) layWarp(f *Fit, matches []match, j *job, run int) {
	f.Anchors = len(matches)
	width, length := j.scales.Width, j.runs[run].Span.Width()
	// Anchors that cover less than a few peaks cannot bear a curve.
	if f.Cautious = len(matches) < leastAnchors || float64(len(matches))*j.scales.Interval < 3*width; f.Cautious {
		return
	}
	smooth := polynomial(1)
	if o.Response > 0 {
		smooth = loess(min(1, 2*width/length*100/o.Response))
	}
	f.Warp = fitRobustly(smooth, matches, width)
}
