package pipeline

import (
	"context"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
)

// Info describes a raw file as it is stored.
type Info struct {
	File        string  `json:"file"`
	Format      string  `json:"format"`
	Spectra     int     `json:"spectra"`
	Transitions int     `json:"transitions"`
	Points      int64   `json:"points"`
	Intensity   float64 `json:"intensity"`
	RTMin       float64 `json:"rt_min"`
	RTMax       float64 `json:"rt_max"`
	MZMin       float64 `json:"mz_min"`
	MZMax       float64 `json:"mz_max"`
	// Levels counts the spectra of MS level 1, 2 and so on.
	Levels []int `json:"spectra_by_level"`
	// Profile counts the spectra that a run would centroid.
	Profile int `json:"profile_spectra"`
	// Senseless counts the points that are no believable numbers.
	Senseless int          `json:"senseless_points"`
	Streams   []StreamInfo `json:"streams"`
	// TransitionRT spans the transitions, and TransitionPolarities counts them.
	TransitionRT         ms.Range            `json:"-"`
	TransitionPolarities map[ms.Polarity]int `json:"-"`
}

// StreamInfo describes one stream of MS1 scans.
type StreamInfo struct {
	Polarity string  `json:"polarity"`
	Mode     string  `json:"mode"`
	MZMin    float64 `json:"mz_min"`
	MZMax    float64 `json:"mz_max"`
	Scans    int     `json:"scans"`
	Used     bool    `json:"used"` // whether a run finds features in it
}

// Describe reads a whole raw file, and so also checks it.
func Describe(ctx context.Context, path string, threads int) (Info, error) {
	var splitter ms.Splitter
	mz := ms.Range{Min: math.Inf(1)}
	times, polarities := ms.Range{Min: math.Inf(1), Max: math.Inf(-1)}, map[ms.Polarity]int{}
	transition := func(c *ms.Chromatogram) error {
		if polarities[c.Polarity]++; len(c.RT) > 0 {
			times = ms.Range{Min: min(times.Min, slices.Min(c.RT)), Max: max(times.Max, slices.Max(c.RT))}
		}
		return nil
	}
	summary, err := raw.Read(ctx, path, raw.Job{Settings: raw.Defaults(), Workers: threads, Chromatogram: transition, Spectrum: func(s *ms.Spectrum) error {
		if n := len(s.MZ); n > 0 {
			mz = ms.Range{Min: min(mz.Min, s.MZ[0]), Max: max(mz.Max, s.MZ[n-1])}
		}
		if s.Level != 1 {
			return nil
		}
		if _, err := splitter.Add(s); err != nil {
			return &raw.FileError{Path: path, Err: err}
		}
		return nil
	}})
	info := Info{
		File: path, Format: summary.Format, Spectra: summary.Spectra, Transitions: summary.Transitions,
		Points: summary.Points, Intensity: summary.Intensity, RTMin: summary.RT.Min, RTMax: summary.RT.Max,
		MZMin: min(mz.Min, mz.Max), MZMax: mz.Max, Levels: append([]int{}, summary.Levels...),
		Profile: summary.Centroided, Senseless: summary.Senseless, Streams: []StreamInfo{},
		TransitionRT: times, TransitionPolarities: polarities,
	}
	streams, _ := splitter.Streams()
	for _, s := range streams {
		info.Streams = append(info.Streams, StreamInfo{s.Polarity.Word(), s.Mode, s.Window.Min, s.Window.Max, len(s.RT), s.Serves.Width() > 0})
	}
	return info, err
}
