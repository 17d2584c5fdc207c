package sfams

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/elute-ms/elute/internal/dsp"
)

// Subwindow factor analysis (Manne, Shen and Liang 1999, Chemom. Intell. Lab. Syst. 45)
// asks whether two windows of scans hold the same compound. Each window's spectra
// are reduced to a few factors; the compound is common to both if a cosine between
// the two sets of factors is near 1.
//
// That cosine barely changes as a window slides over a peak, so it can accept a
// shift but not place one. To place it, short subwindows are compared along the
// region, with every cosine weighed by the strength of its two factors. For spectra
// P and R that sum is the norm of P R', which needs no decomposition.

const (
	// mostChannels is how many of a region's strongest channels are compared. The rest hold little but noise.
	mostChannels = 96
	// leastFactor is the share of the first factor's variance below which a factor is noise, and points anywhere.
	leastFactor = 0.01
	// mostScans of a region are used for its factors.
	mostScans = 48
)

// subwindowPowers returns the norm of P P' for the subwindow that begins at each scan.
func subwindowPowers(m dsp.Matrix, window int) []float64 {
	powers := make([]float64, m.Rows)
	for i := range m.Rows {
		for lag := 0; lag < window && i+lag < m.Rows; lag++ {
			product := dsp.Dot(m.Row(i), m.Row(i+lag))
			for first := max(0, i+lag-window+1); first <= i; first++ {
				powers[first] += float64(min(lag+1, 2)) * product * product
			}
		}
	}
	for i, p := range powers {
		powers[i] = math.Sqrt(p)
	}
	return powers
}

// comparison holds one region against the reference.
type comparison struct {
	*Reference
	Region
	power    float64 // of the region's subwindows
	channels []int
	own      dsp.Matrix
	// Filled in as needed: the reference's scans in those channels, and the
	// products of the region's scans with those a lag later.
	rows     map[int][]float32
	products map[int][]float64
}

func newComparison(r *Reference, spectra dsp.Matrix, powers []float64, region Region) *comparison {
	c := &comparison{Reference: r, Region: region, rows: map[int][]float32{}, products: map[int][]float64{}}
	energies := make([]float32, spectra.Columns)
	for i := region.Start; i <= region.End; i++ {
		for j, v := range spectra.Row(i) {
			energies[j] += v * v
		}
	}
	for j, e := range energies {
		if e > 0 {
			c.channels = append(c.channels, j)
		}
	}
	slices.SortStableFunc(c.channels, func(a, b int) int { return cmp.Compare(energies[b], energies[a]) })
	c.channels = c.channels[:min(len(c.channels), mostChannels)]
	c.own = dsp.NewMatrix(region.End-region.Start+1, len(c.channels))
	for i := range c.own.Rows {
		c.pick(c.own.Row(i), spectra.Row(region.Start+i))
	}
	for i := range c.subwindows() {
		c.power += powers[region.Start+i]
	}
	return c
}

func (c *comparison) subwindows() int { return max(1, c.own.Rows-c.Window+1) }

func (c *comparison) pick(dst, row []float32) {
	for k, j := range c.channels {
		dst[k] = row[j]
	}
}

// row returns a scan of the reference; beyond its ends, zeros.
func (c *comparison) row(scan int) []float32 {
	if c.rows[scan] == nil {
		if c.rows[scan] = make([]float32, len(c.channels)); scan >= 0 && scan < c.spectra.Rows {
			c.pick(c.rows[scan], c.spectra.Row(scan))
		}
	}
	return c.rows[scan]
}

func (c *comparison) productsAt(lag int) []float64 {
	if c.products[lag] == nil {
		products := make([]float64, c.own.Rows)
		for i := range products {
			products[i] = dsp.Dot(c.own.Row(i), c.row(c.Start+i+lag))
		}
		c.products[lag] = products
	}
	return c.products[lag]
}

// score returns how alike the subwindows are at a shift, from 0 to 1.
func (c *comparison) score(shift int) float64 {
	squares := make([]float64, c.subwindows())
	for lag := 1 - c.Window; lag < c.Window; lag++ {
		products := c.productsAt(shift + lag)
		for first := range squares {
			for _, p := range products[min(first+max(0, -lag), len(products)):min(first+c.Window-max(0, lag), len(products))] {
				squares[first] += p * p
			}
		}
	}
	var shared, theirs float64
	for first, sum := range squares {
		if scan := c.Start + first + shift; scan >= 0 && scan < len(c.powers) {
			shared, theirs = shared+math.Sqrt(sum), theirs+c.powers[scan]
		}
	}
	if shared == 0 {
		return 0
	}
	return min(1, shared/math.Sqrt(c.power*theirs))
}

// factors returns the leading spectral factors of the region's place at a shift, as
// columns, or those of the region itself. It is nil if there is no signal.
func (c *comparison) factors(row func(i int) []float32) mat.Matrix {
	if len(c.channels) == 0 {
		return nil
	}
	// Neighbouring scans of a long region are added up.
	every := c.own.Rows/mostScans + 1
	spectra := mat.NewDense((c.own.Rows+every-1)/every, len(c.channels), nil)
	for i := range c.own.Rows {
		for k, v := range row(i) {
			spectra.RawRowView(i / every)[k] += float64(v)
		}
	}
	var gram mat.SymDense
	var eigen mat.EigenSym
	if gram.SymOuterK(1, spectra); !eigen.Factorize(&gram, true) {
		return nil
	}
	var profiles, factors mat.Dense
	eigen.VectorsTo(&profiles)
	values, kept := eigen.Values(nil), 0 // ascending
	n := len(values)
	for ; kept < min(c.Window, n) && values[n-1-kept] > leastFactor*values[n-1]; kept++ {
		for i := range n {
			profiles.Set(i, n-1-kept, profiles.At(i, n-1-kept)/math.Sqrt(values[n-1-kept]))
		}
	}
	if kept == 0 {
		return nil
	}
	factors.Mul(spectra.T(), profiles.Slice(0, n, n-kept, n))
	return &factors
}

// cosine returns the largest cosine between the region's factors and those at a shift.
func (c *comparison) cosine(own mat.Matrix, shift int) float64 {
	theirs := c.factors(func(i int) []float32 { return c.row(c.Start + i + shift) })
	if own == nil || theirs == nil {
		return 0
	}
	var cosines mat.Dense
	var svd mat.SVD
	if cosines.Mul(own.T(), theirs); !svd.Factorize(&cosines, mat.SVDNone) {
		return 0
	}
	return min(1, svd.Values(nil)[0])
}
