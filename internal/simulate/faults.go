package simulate

import (
	"errors"
	"math"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
)

// fault is what went wrong in a run. Its zero value is nothing.
type fault struct {
	kind     string
	lost     float64    // the share of the sample that was not injected
	dropouts []ms.Range // as shares of the run
	onset    float64    // the share of the run from which time or m/z is off
	jump     float64    // in minutes
	drift    float64    // in ppm, by the run's end
	missing  float64    // the share of the run that was not recorded
}

// drawFaults gives some of the samples a fault, each kind in turn. Its random numbers are its own, so the other runs stay as they are.
func (s *Study) drawFaults() error {
	r, samples := newRandom(s.Settings.Seed, -3), s.Settings.Runs-s.Settings.Blanks
	if s.Settings.Faults > samples {
		return errors.New("there are more faults than samples; ask for fewer faults")
	}
	for k, run := range r.Perm(samples)[:s.Settings.Faults] {
		f, sign := &s.Runs[run].fault, float64(2*r.IntN(2)-1)
		if r.chance(0.5) {
			f.onset = r.uniform(span{0.2, 0.6})
		}
		switch k % 5 {
		case 0:
			f.kind, f.lost = "low-signal", 1-r.logUniform(span{0.001, 0.1})
		case 1:
			f.kind = "dropouts"
			for range 2 + r.IntN(6) {
				from := r.uniform(span{0.05, 0.95})
				f.dropouts = append(f.dropouts, ms.Range{Min: from, Max: from + r.logUniform(span{0.003, 0.03})})
			}
		case 2:
			f.kind, f.jump = "rt-shift", sign*r.uniform(span{3, 6})*max(s.profile.drift, 2*s.profile.sigma.high)/60
		case 3:
			f.kind, f.drift = "mass-drift", sign*r.uniform(span{12, 30})*s.Settings.PPM
		default:
			f.kind, f.missing = "cut-short", r.uniform(span{0.1, 0.7})
		}
	}
	return nil
}

// gain returns the share of the signal that the spray gives, at a share of the run.
func (f *fault) gain(x float64) float64 {
	for _, d := range f.dropouts {
		if d.Contains(x) {
			return 0.02
		}
	}
	return 1
}

// ppm returns the error of m/z at a share of the run: steady without an onset, and growing from one.
func (f *fault) ppm(x float64) float64 {
	if f.onset == 0 {
		return f.drift
	}
	return f.drift * max(0, x-f.onset) / (1 - f.onset)
}

// scans returns how many of a run's scans were recorded.
func (f *fault) scans(planned int) int { return int(math.Round(float64(planned) * (1 - f.missing))) }

func (s *Study) writeFaults(w *table.Writer) {
	w.Text("sample", "flag").End()
	for _, run := range s.Runs {
		if run.fault.kind != "" {
			w.Text(run.Name, run.fault.kind).End()
		}
	}
}
