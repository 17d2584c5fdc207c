package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/mzml"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/score"
)

// labelled scores the SRM traces that the authors of TargetedMSQC labelled. Each
// is analysed as a run of its own. A label covers a light and a heavy trace, so a
// pair scores as its worse one.
func (b *bench) labelled() error {
	file, err := os.Open(filepath.Join(b.shared, "data", "labelled-peaks", "srm_traces.csv.gz"))
	if err != nil {
		return err
	}
	defer file.Close()
	z, err := gzip.NewReader(file)
	if err != nil {
		return err
	}
	traces, err := score.ParseTable(z)
	if err != nil {
		return err
	}
	pair, label, notes := traces.Texts("pair_id"), traces.Texts("label"), traces.Texts("notes")
	times, intensities, start, end := traces.Texts("times_min"), traces.Texts("intensities"), traces.Numbers("start_min"), traces.Numbers("end_min")
	var scores []float64
	var good []bool
	for i := range pair {
		if label[i] != "ok" && onlyRatio(notes[i]) {
			continue
		}
		q, err := b.qualityOf(numbers(times[i]), numbers(intensities[i]), ms.Range{Min: start[i], Max: end[i]})
		if err != nil {
			return err
		}
		if n := len(scores) - 1; i > 0 && pair[i] == pair[i-1] {
			scores[n] = min(scores[n], q)
		} else {
			scores, good = append(scores, q), append(good, label[i] == "ok")
		}
	}
	flagged := len(slices.DeleteFunc(slices.Clone(good), func(ok bool) bool { return ok }))
	fmt.Printf("`labelled-peaks`: %d pairs, of which %d are flagged; AUC %.3f\n", len(good), flagged, quality.Assess(scores, good).AUC)
	return nil
}

// onlyRatio reports whether a flag concerns nothing but the ratio of the transitions.
func onlyRatio(notes string) bool {
	return strings.Contains(notes, "ratio") && !strings.Contains(notes, "/") // which parts the reasons
}

func numbers(text string) (values []float64) {
	for word := range strings.FieldsSeq(text) {
		x, _ := strconv.ParseFloat(word, 64)
		values = append(values, x)
	}
	return values
}

// qualityOf returns the quality of the largest feature of a trace within a time, or 0.
func (b *bench) qualityOf(rt, y []float64, within ms.Range) (float64, error) {
	var text bytes.Buffer
	w := mzml.NewWriter(&text, len(rt))
	for i := range rt {
		w.Write(&ms.Spectrum{Scan: ms.Scan{Level: 1, RT: rt[i], Shape: ms.Centroid}, MZ: []float64{500}, Intensity: y[i : i+1]})
	}
	path := filepath.Join(b.work, "trace.mzML")
	if err := errors.Join(w.Close(), os.WriteFile(path, text.Bytes(), 0o666)); err != nil {
		return 0, err
	}
	out, _, err := b.run(path, "trace", everything()...)
	if err != nil {
		return 0, err
	}
	features, err := score.ReadTable(filepath.Join(out, "features.csv"))
	if err != nil {
		return 0, err
	}
	best, largest, areas, qualities := 0.0, 0.0, features.Numbers("trace"), features.Numbers("quality")
	for i, apex := range features.Numbers("rt") {
		if within.Contains(apex) && areas[i] > largest {
			best, largest = qualities[i], areas[i]
		}
	}
	return best, nil
}
