package dsp

import "math"

// Baseliner estimates baselines, reusing its buffers. Its zero value is ready.
// Each method writes into dst, whose space it reuses.
type Baseliner struct {
	smoother Smoother
	work     []float64
	system   Pentadiagonal
}

// Quantile is MAVEN's baseline: clip the top share of the points to the highest
// that is left, and smooth.
func (b *Baseliner) Quantile(dst, y []float64, dropShare float64, k Kernel) []float64 {
	b.work = append(b.work[:0], y...)
	ceiling := Quantile(b.work, 1-dropShare)
	for i, v := range y {
		b.work[i] = min(v, ceiling)
	}
	return b.smoother.Apply(k, dst, b.work)
}

// AsLS is asymmetric least squares (Eilers and Boelens 2005): fit a curve with
// a penalty lambda on its second differences, give the points above it the
// weight p and those below 1-p, and repeat.
func (b *Baseliner) AsLS(dst, y []float64, lambda, p float64) []float64 {
	const rounds = 10 // the weights have nearly always settled by then
	dst = append(dst[:0], y...)
	if len(y) < 3 {
		return dst
	}
	weights := Resize(b.work, len(y))
	b.work = weights
	for i := range weights {
		weights[i] = 1
	}
	for round, changed := 0, true; round < rounds && changed; round++ {
		b.whittaker(dst, y, weights, lambda)
		changed = false
		for i := range y {
			w := 1 - p
			if y[i] > dst[i] {
				w = p
			}
			changed, weights[i] = changed || w != weights[i], w
		}
	}
	for i, v := range dst {
		dst[i] = max(v, 0)
	}
	return dst
}

// whittaker writes into dst the curve that fits y by its weights, with a penalty on its second differences.
func (b *Baseliner) whittaker(dst, y, weights []float64, lambda float64) {
	b.system.Reset(len(y))
	b.system.Penalise(lambda)
	for i, w := range weights {
		b.system.Diagonal[i] += w
		dst[i] = w * y[i]
	}
	b.system.Factor()
	b.system.Solve(dst)
}

// AirPLS is adaptive iteratively reweighted penalised least squares (Zhang, Chen and
// Liang 2010, doi:10.1039/b922045c), with the weights of SFA-MS. Points above the curve
// lose their weight, and those below it gain, until little is left below. It may go under zero.
func (b *Baseliner) AirPLS(dst, y []float64, lambda float64) []float64 {
	// The ends keep a little weight, or the curve would swing out there.
	const rounds, settled, endShare, endWeight = 20, 0.001, 0.05, 0.05
	dst = append(dst[:0], y...)
	weights, total := Resize(b.work, len(y)), 0.0
	b.work = weights
	for i, v := range y {
		weights[i], total = 1, total+math.Abs(v)
	}
	ends := int(math.Ceil(endShare * float64(len(y))))
	for round := 1.0; round <= rounds && len(y) >= 3; round++ {
		b.whittaker(dst, y, weights, lambda)
		below := 0.0
		for i, v := range y {
			below += max(dst[i]-v, 0)
		}
		if below <= settled*total {
			break
		}
		for i, v := range y {
			if weights[i] = 0; v < dst[i] {
				weights[i] = round * math.Exp((dst[i]-v)/below)
			} else if i < ends || i >= len(y)-1-ends {
				weights[i] = endWeight
			}
		}
	}
	return dst
}

// Envelope is a coarse lower envelope that passes under every peak narrower
// than width points, and follows what is wider. It takes the least value of
// each short block, opens those morphologically (a moving minimum, then a moving
// maximum), and joins the results by lines.
func (b *Baseliner) Envelope(dst, y []float64, width int) []float64 {
	// Blocks on each side of the moving window; more would follow y more closely.
	const radius = 4
	size := max(1, width/(2*radius))
	blocks := (len(y) + size - 1) / size
	b.work = Resize(b.work, 2*blocks)
	level, eroded := b.work[:blocks], b.work[blocks:]
	for i := range level {
		least := math.Inf(1)
		for _, v := range y[i*size : min((i+1)*size, len(y))] {
			if v < least {
				least = v
			}
		}
		level[i] = max(least, 0)
	}
	for i := range eroded {
		eroded[i] = level[i]
		for _, v := range level[max(0, i-radius):min(i+radius+1, blocks)] {
			eroded[i] = min(eroded[i], v)
		}
	}
	for i := range level {
		level[i] = eroded[i]
		for _, v := range eroded[max(0, i-radius):min(i+radius+1, blocks)] {
			level[i] = max(level[i], v)
		}
	}
	dst = Resize(dst, len(y))
	for block := -1; block < blocks && blocks > 0; block++ {
		from := block*size + size/2
		left, right := level[max(block, 0)], level[min(block+1, blocks-1)]
		slope := (right - left) / float64(size)
		to := min(from+size, len(y))
		for i := max(from, 0); i < to; i++ {
			dst[i] = left + slope*float64(i-from)
		}
	}
	return dst
}
