package annotate

import (
	"math"

	"github.com/elute-ms/elute/internal/ms"
)

// slots bounds what is kept of a feature's samples. In a larger study several
// samples share a slot, which keeps both the ratio and the shift between two ions.
const slots = 48

// Ion is what relating needs to know of a feature.
type Ion struct {
	MZ, RT, Width float64
	Polarity      ms.Polarity
	// For each slot, the area of the detected peaks and their centre, from RT.
	areas, centres []float32
	total          float64
}

// NewIon sums up a feature.
func NewIon(f *ms.Feature) Ion {
	n := min(len(f.Peaks), slots)
	values := make([]float32, 2*n)
	ion := Ion{MZ: f.MZ, RT: f.RT, Width: f.Width, Polarity: f.Polarity, areas: values[:n], centres: values[n:]}
	for i := range f.Peaks {
		if p := &f.Peaks[i]; p.Origin == ms.Detected && p.Area > 0 {
			ion.areas[i%n] += float32(p.Area)
			ion.centres[i%n] += (float32(p.Centre-f.RT) - ion.centres[i%n]) * float32(p.Area) / ion.areas[i%n]
			ion.total += p.Area
		}
	}
	return ion
}

// The limits within which two ions are taken to come from one compound.
const (
	// mostShift is the distance of their centres in the same samples, in peak widths.
	mostShift = 0.3
	// mostWidening is the ratio of their widths; the floor narrows a faint peak.
	mostWidening = 2.2
	// steadyRatio is the spread of the logarithm of their ratio that noise alone
	// explains. Beyond it, their amounts must correlate across the samples.
	steadyRatio      = 0.25
	leastCorrelation = 0.7
	// leastShared of the weaker ion's signal must lie in samples that show the stronger too.
	leastShared = 0.6
)

// Together reports whether two features elute and vary together, as the ions of one compound do.
func Together(a, b *ms.Feature) bool {
	x, y := NewIon(a), NewIon(b)
	_, related := kinship(&x, &y)
	return related
}

// kinship holds two ions against each other, sample by sample. It returns the
// ratio of b to a, and whether they elute and vary together.
func kinship(a, b *Ion) (ratio float64, related bool) {
	wider := max(a.Width, b.Width)
	if math.Abs(a.RT-b.RT) > wider || wider > mostWidening*min(a.Width, b.Width) {
		return 0, false
	}
	weak := a
	if b.total < a.total {
		weak = b
	}
	var total, shift, sumA, sumB, x, y, xx, yy, xy float64
	for i, areaA := range a.areas {
		if areaA == 0 || b.areas[i] == 0 {
			continue
		}
		// The weaker ion's better samples say the most.
		w, logA, logB := float64(weak.areas[i]), math.Log(float64(areaA)), math.Log(float64(b.areas[i]))
		total, sumA, sumB = total+w, sumA+float64(areaA), sumB+float64(b.areas[i])
		shift += w * math.Abs(a.RT+float64(a.centres[i])-b.RT-float64(b.centres[i]))
		x, y, xx, yy, xy = x+w*logA, y+w*logB, xx+w*logA*logA, yy+w*logB*logB, xy+w*logA*logB
	}
	if total < leastShared*weak.total || total == 0 || shift/total > mostShift*wider {
		return 0, false
	}
	varA, varB, cov := xx/total-x*x/(total*total), yy/total-y*y/(total*total), xy/total-x*y/(total*total)
	return sumB / sumA, varA+varB-2*cov < steadyRatio*steadyRatio || cov > leastCorrelation*math.Sqrt(varA*varB)
}
