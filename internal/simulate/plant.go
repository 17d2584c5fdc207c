package simulate

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Host is a real study, whose noise no simulator imitates, to plant peaks in.
type Host struct {
	Names []string
	Runs  [][]ms.Spectrum // each run's survey scans of one polarity, in order of time
	Warps []ms.Warp
	// What was measured of it.
	Tolerance         ms.Tolerance
	NoiseLevel, Width float64
}

// Trace returns a run's intensities at an m/z, within a range of aligned time.
func (h *Host) Trace(run int, mz float64, time ms.Range) (y []float64) {
	scans, back, window := h.Runs[run], h.Warps[run].Inverse(), h.Tolerance.Window(mz)
	first := sort.Search(len(scans), func(i int) bool { return scans[i].RT >= back.Apply(time.Min) })
	for _, s := range scans[first:] {
		if s.RT > back.Apply(time.Max) {
			break
		}
		top := 0.0
		for i := sort.SearchFloat64s(s.MZ, window.Min); i < len(s.MZ) && s.MZ[i] <= window.Max; i++ {
			top = max(top, s.Intensity[i])
		}
		y = append(y, top)
	}
	return y
}

// Plant adds known peaks to the runs, and writes them into a folder with their
// truth. A peak goes at the m/z of some real point, where it meets whatever the
// run has there; its height in truth.csv counts in the level of that. Places that
// hold a real peak already are passed over. Half of the peaks get a 13C
// neighbour, which is not in the truth.
func (h *Host) Plant(ctx context.Context, dir string, peaks, seed int) error {
	r, s := newRandom(seed, 0), &Study{}
	for _, name := range h.Names {
		s.Runs = append(s.Runs, Run{Sample: ms.Sample{Name: name, Set: "A", Role: ms.RoleSample}})
	}
	for try := 0; try < 30*peaks && len(s.Compounds) < peaks; try++ {
		if c, ok := h.drawPeak(r, s.Compounds); ok {
			c.Name = fmt.Sprint("planted ", len(s.Compounds)+1)
			s.Compounds = append(s.Compounds, c)
		}
	}
	for run, scans := range h.Runs {
		err := writeRun(ctx, filepath.Join(dir, h.Names[run]+".mzML"), len(scans), func(yield func(*ms.Spectrum) bool) {
			for _, scan := range scans {
				scan.MZ, scan.Intensity, scan.Shape = slices.Clone(scan.MZ), slices.Clone(scan.Intensity), ms.Centroid
				for i := range s.Compounds {
					c := &s.Compounds[i]
					if before, after := c.Shape.Reach(); scan.RT < c.Apexes[run]-before || scan.RT > c.Apexes[run]+after {
						continue
					}
					y := c.Heights[run] * c.Shape.At(scan.RT-c.Apexes[run])
					if h.add(r, &scan, c.Ions[0].MZ, y); i%2 == 0 {
						h.add(r, &scan, c.Ions[0].MZ+chem.CarbonStep, y*c.Ions[0].MZ/1500)
					}
				}
				if !yield(&scan) {
					return
				}
			}
		})
		if err != nil {
			return err
		}
	}
	return s.writeTables(dir)
}

func (h *Host) drawPeak(r random, planted []Compound) (c Compound, ok bool) {
	scans := h.Runs[0]
	source := scans[r.IntN(len(scans))]
	width := h.Width * r.logUniform(span{0.7, 2})
	from, to := h.Warps[0].Apply(scans[0].RT)+3*width, h.Warps[0].Apply(scans[len(scans)-1].RT)-4*width
	if len(source.MZ) == 0 || from > to {
		return c, false
	}
	ion := Ion{MZ: source.MZ[r.IntN(len(source.MZ))], Polarity: source.Polarity, Share: 1}
	c = Compound{Shape: NewShape(width/2.6, r.Float64()), RT: r.uniform(span{from, to}), Fold: 1, Ions: []Ion{ion}}
	if slices.ContainsFunc(planted, func(o Compound) bool {
		apart := math.Abs(o.Ions[0].MZ - ion.MZ)
		return min(apart, math.Abs(apart-chem.CarbonStep)) < 3*h.Tolerance.At(ion.MZ) && math.Abs(o.RT-c.RT) < 10*h.Width
	}) {
		return c, false
	}
	var around []float64
	for run := range h.Runs {
		around = append(around, h.Trace(run, ion.MZ, ms.Range{Min: c.RT - 4*width, Max: c.RT + 4*width})...)
	}
	c.level = max(h.NoiseLevel, dsp.Quantile(around, 0.7))
	if dsp.Quantile(around, 1) > 5*c.level {
		return c, false
	}
	height := c.level * r.logUniform(span{2, 200})
	for run := range h.Runs {
		c.Heights = append(c.Heights, height*math.Exp(0.25*r.NormFloat64()))
		c.Apexes = append(c.Apexes, h.Warps[run].Inverse().Apply(c.RT)+0.1*width*r.NormFloat64())
	}
	return c, true
}

// add puts a noisy point into a scan. It joins a real one that is too close to resolve.
func (h *Host) add(r random, s *ms.Spectrum, mz, y float64) {
	if y < h.NoiseLevel/20 {
		return
	}
	y *= math.Exp(math.Sqrt(0.08*0.08+0.02*h.NoiseLevel/max(y, h.NoiseLevel)) * r.NormFloat64())
	tolerance := h.Tolerance.At(mz)
	mz += tolerance / 8 * math.Sqrt(1+3*h.NoiseLevel/max(y, h.NoiseLevel)) * r.NormFloat64()
	i := sort.SearchFloat64s(s.MZ, mz)
	nearest := i
	if i == len(s.MZ) || i > 0 && mz-s.MZ[i-1] < s.MZ[i]-mz {
		nearest = i - 1
	}
	switch {
	case nearest >= 0 && math.Abs(s.MZ[nearest]-mz) < tolerance:
		s.Intensity[nearest] += y
		s.MZ[nearest] += (mz - s.MZ[nearest]) * y / s.Intensity[nearest]
	case y >= h.NoiseLevel:
		s.MZ, s.Intensity = slices.Insert(s.MZ, i, mz), slices.Insert(s.Intensity, i, y)
	}
}
