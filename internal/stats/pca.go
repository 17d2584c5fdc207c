package stats

// The components come from Lanczos's method, as a full decomposition of a large study would take minutes:
//  1. Standardise each feature's logs.
//  2. Multiply a vector by the samples' Gram matrix again and again, keeping each product orthogonal to those before.
//  3. Decompose the Gram matrix within the space of those vectors, which holds its leading directions.

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// lanczosSteps is ample for the first few components. For up to so many samples, all are exact.
const lanczosSteps = 60

// Component is a principal component.
type Component struct {
	Scores []float64 // one for each sample; the one farthest from 0 is positive
	Share  float64   // of all variance
}

// Standardise returns a feature's logs in standard deviations from their mean, or nil if they do not vary.
// A zero counts as half the least quantity, and NaN stays.
func Standardise(quantities []float64) []float64 {
	z := (&Testing{Missing: "half-min"}).prepare(quantities)
	known := slices.DeleteFunc(slices.Clone(z), math.IsNaN)
	mean, squares := moments(known)
	deviation := math.Sqrt(squares / float64(len(known)-1))
	if !(deviation > 1e-9) {
		return nil
	}
	floats.AddConst(-mean, z)
	floats.Scale(1/deviation, z)
	return z
}

// PCA returns the first principal components of the samples, from a row of quantities for each feature.
// The rows are standardised, and an unscanned cell counts as its feature's mean. It returns nil if
// no feature varies, and never more components than samples.
func PCA(quantities [][]float64, components int) []Component {
	var rows [][]float64
	for _, row := range quantities {
		if z := Standardise(row); z != nil {
			for i := range z {
				if math.IsNaN(z[i]) {
					z[i] = 0
				}
			}
			rows = append(rows, z)
		}
	}
	return Decompose(rows, components)
}

// Decompose is PCA for rows that are centred already.
func Decompose(rows [][]float64, components int) []Component {
	total := 0.0
	for _, row := range rows {
		total += floats.Dot(row, row)
	}
	if total == 0 {
		return nil
	}
	basis, gram := lanczos(rows)
	var eigen mat.EigenSym
	if !eigen.Factorize(gram, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	var found []Component
	for k, value := range slices.Backward(eigen.Values(nil)) {
		if value < 1e-12*total {
			value = 0 // only rounding is left
		}
		c := Component{Scores: make([]float64, len(rows[0])), Share: value / total}
		for j, v := range basis {
			floats.AddScaled(c.Scores, vectors.At(j, k)*math.Sqrt(value), v)
		}
		if slices.Max(c.Scores) < -slices.Min(c.Scores) {
			floats.Scale(-1, c.Scores)
		}
		found = append(found, c)
	}
	return found[:min(components, len(found))]
}

// lanczos returns an orthonormal basis, and the Gram matrix of the columns in that basis.
func lanczos(rows [][]float64) (basis [][]float64, gram *mat.SymDense) {
	n := len(rows[0])
	steps := min(n, lanczosSteps)
	gram = mat.NewSymDense(steps, nil)
	random, v := rand.New(rand.NewPCG(1, 1)), make([]float64, n)
	for k := range steps {
		// At the start, and when the products bring nothing new, a random vector does.
		for !orthonormalise(v, basis) {
			for i := range v {
				v[i] = random.NormFloat64()
			}
		}
		basis = append(basis, v)
		product := make([]float64, n)
		for _, row := range rows {
			floats.AddScaled(product, floats.Dot(row, v), row)
		}
		for j := range basis {
			gram.SetSym(j, k, floats.Dot(basis[j], product))
		}
		v = product
	}
	return basis, gram
}

// orthonormalise makes v a unit vector at right angles to a basis, and reports whether enough of it was left for that.
func orthonormalise(v []float64, basis [][]float64) bool {
	before := floats.Norm(v, 2)
	for range 2 { // the second pass takes out the rounding of the first
		for _, b := range basis {
			floats.AddScaled(v, -floats.Dot(v, b), b)
		}
	}
	after := floats.Norm(v, 2)
	if after <= 1e-10*before {
		return false
	}
	floats.Scale(1/after, v)
	return true
}
