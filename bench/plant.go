package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/pelletier/go-toml/v2"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/simulate"
)

// realStudy is public runs to plant peaks in.
type realStudy struct {
	name, pattern string
	peaks         int
	trained       bool // whether the shipped model learns from it
}

func realStudies() []realStudy {
	return []realStudy{
		{"qtof-replicates", "qtof-replicates/*_0[12]?.mzML.gz", 600, true},
		{"faahko", "faahko/ko*.CDF", 400, true},
		{"hilic", "dda/FK180310_DDApos100.mzML.gz", 150, true},
		{"orbitrap-dda", "orbitrap-dda/*.mzML.gz", 400, false},
		{"polarity-switching", "polarity-switching/pol_switch_?.mzML.gz", 400, false},
		{"gcms-13c", "gcms-13c/*cold*.CDF", 150, false},
	}
}

// measured is what a run has written to settings.toml.
type measured struct {
	PPM, MDa   float64
	NoiseLevel float64 `toml:"noise-level"`
	PeakWidth  float64 `toml:"peak-width"`
}

func (m measured) tolerance() ms.Tolerance { return ms.Tolerance{PPM: m.PPM, MDa: m.MDa} }

func readMeasured(out string) (m measured, err error) {
	text, err := os.ReadFile(filepath.Join(out, "settings.toml"))
	if err == nil {
		err = toml.Unmarshal(text, &m)
	}
	return m, err
}

// host loads a real study's positive survey scans, with what elute measures of them.
func (b *bench) host(study realStudy) (*simulate.Host, error) {
	pattern := filepath.Join(b.shared, "data", study.pattern)
	files, _ := filepath.Glob(pattern)
	if len(files) == 0 {
		return nil, fmt.Errorf("there is no %s", pattern)
	}
	out, _, err := b.run(files[0], "host", append([]string{"--polarity", "positive"}, files[1:]...)...)
	if err != nil {
		return nil, err
	}
	m, err := readMeasured(out)
	if err != nil {
		return nil, err
	}
	warps, err := score.ReadWarps(out)
	if err != nil {
		return nil, err
	}
	h := &simulate.Host{Tolerance: m.tolerance(), NoiseLevel: m.NoiseLevel, Width: m.PeakWidth}
	for i := 0; i < len(files) && err == nil; i++ {
		var scans []ms.Spectrum
		_, err = raw.Read(context.Background(), files[i], raw.Job{Settings: raw.Defaults(), Spectrum: func(s *ms.Spectrum) error {
			if s.Level == 1 && s.Polarity == ms.Positive {
				scans = append(scans, ms.Spectrum{Scan: s.Scan, MZ: slices.Clone(s.MZ), Intensity: slices.Clone(s.Intensity)})
			}
			return nil
		}})
		h.Names, h.Runs, h.Warps = append(h.Names, raw.Name(files[i])), append(h.Runs, scans), append(h.Warps, warps[raw.Name(files[i])])
	}
	return h, err
}

// planted is a real study with known peaks in it, analysed.
type planted struct {
	out      string
	truth    *score.Truth
	features *score.Table
	score.Accuracy
}

func (b *bench) plant(h *simulate.Host, peaks, seed int, flags ...string) (p planted, err error) {
	dir := filepath.Join(b.work, "planted")
	if err := os.RemoveAll(dir); err != nil {
		return p, err
	}
	if err := h.Plant(context.Background(), dir, peaks, seed); err != nil {
		return p, err
	}
	if p.out, _, err = b.run(dir, "planted", flags...); err != nil {
		return p, err
	}
	// Heights in the truth count in the level of the noise around each peak.
	if p.truth, err = score.ReadTruth(dir, 1, h.Tolerance.PPM); err != nil {
		return p, err
	}
	p.truth.MDa = h.Tolerance.MDa
	p.features, p.Accuracy, err = judgeTable(p.truth, filepath.Join(p.out, "features.csv"), 0.3*h.Width)
	return p, err
}

// planting scores elute on peaks planted in real noise.
func (b *bench) planting() error {
	fmt.Println("| Runs | Recall, 10 times the noise and more | 2.5 to 10 times | Median area error | Cells within 20 % of the true ratio |\n|---|---|---|---|---|")
	for _, study := range realStudies() {
		h, err := b.host(study)
		if err != nil {
			return err
		}
		p, err := b.plant(h, study.peaks, 1000)
		if err != nil {
			return err
		}
		var errors []float64
		height := p.truth.Numbers("height")
		for _, sample := range p.truth.Samples {
			got, want := p.features.Numbers(sample), p.truth.Numbers(sample)
			for ion, row := range p.Rows {
				if row >= 0 && height[ion] >= score.ClearHeight && !math.IsNaN(got[row]) {
					errors = append(errors, math.Abs(got[row]/want[ion]-1))
				}
			}
		}
		fmt.Printf("| `%s` (%d) | %d of %d | %d of %d | %.1f %% | %s |\n", study.pattern, len(h.Runs), p.Recall.Hits, p.Recall.Of,
			p.FaintRecall.Hits, p.FaintRecall.Of, 100*score.Quantile(errors, 0.5), format(p.Cells.Value(), 3))
	}
	return nil
}
