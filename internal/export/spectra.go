package export

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
)

// fragmented returns the chosen features that have an MS2 spectrum.
func (s *Source) fragmented() (features []*result.Feature, err error) {
	for i := range s.Features {
		if f := &s.Features[i]; len(f.Spectrum) > 0 {
			features = append(features, f)
		}
	}
	if features == nil {
		return nil, errors.New("none of the features has an MS2 spectrum, and this format needs them")
	}
	return features, nil
}

// chargeOf returns a charge as MGF has it. One that no isotopes show is taken as 1.
func chargeOf(f *result.Feature) string { return fmt.Sprint(max(f.Charge, 1), f.Polarity.String()) }

// writeEntry writes the keys and values, given by turns, that are not empty, and then the points.
func writeEntry(w *bufio.Writer, between string, points []ms.Point, fields ...string) {
	for pair := range slices.Chunk(fields, 2) {
		if value := OneLine(pair[1]); value != "" {
			fmt.Fprintln(w, pair[0]+between+value)
		}
	}
	for _, p := range points {
		fmt.Fprintln(w, mass(p.MZ), decimal(float64(p.Intensity)))
	}
}

func writeMSP(w *bufio.Writer, s *Source) error {
	features, err := s.fragmented()
	for _, f := range features {
		name, mode := Title(f), [...]string{"Negative", "", "Positive"}[f.Polarity+1]
		if OneLine(f.Compound) == "" {
			name = fmt.Sprint("feature ", f.ID)
		}
		writeEntry(w, ": ", f.Spectrum, "NAME", name, "DB#", strconv.Itoa(f.ID), "PRECURSORMZ", mass(f.MZ), "PRECURSORTYPE", f.Adduct,
			"FORMULA", f.Formula, "IONMODE", mode, "RETENTIONTIME", decimal(f.RT), "COMMENT", f.Note, "Num Peaks", strconv.Itoa(len(f.Spectrum)))
		fmt.Fprintln(w)
	}
	return err
}

// writeSirius writes each monoisotopic ion that has an isotope pattern or an MS2 spectrum.
func writeSirius(w *bufio.Writer, s *Source) error {
	isotopologues := s.Isotopologues()
	if slices.ContainsFunc(s.Whole, func(f result.Feature) bool { return s.isTraced(&f) }) {
		s.Warn("the study has a tracer, so its isotope patterns are not natural ones, and are left out")
		clear(isotopologues)
	}
	written, unfit := 0, 0
	for i := range s.Features {
		f := &s.Features[i]
		if !isLight(f) {
			continue
		}
		pattern, err := s.pattern(f, isotopologues[f.ID])
		switch {
		case err != nil:
			return err
		case len(pattern) < 2 && len(f.Spectrum) == 0:
			continue
		case f.Charge > 1 || f.Polarity == ms.UnknownPolarity:
			unfit++
			continue
		}
		for level, points := range [][]ms.Point{pattern, f.Spectrum} {
			// A lone line would be read as a pattern without isotopes.
			if len(points) == 0 || level == 0 && len(points) == 1 {
				continue
			}
			fmt.Fprintln(w, "BEGIN IONS")
			writeEntry(w, "=", points, "FEATURE_ID", strconv.Itoa(f.ID), "NAME", cmp.Or(f.Compound, fmt.Sprint("feature ", f.ID)), "PEPMASS", mass(f.MZ),
				"CHARGE", chargeOf(f), "RTINSECONDS", decimal(60*f.RT), "MSLEVEL", strconv.Itoa(level+1))
			fmt.Fprint(w, "END IONS\n\n")
		}
		written++
	}
	if unfit > 0 {
		s.Warn(fmt.Sprintf("left out %s, as SIRIUS takes only single charges of known polarity", pipeline.Count(unfit, "feature")))
	}
	if written == 0 {
		return errors.New("none of the features is a singly charged, monoisotopic ion with an isotope pattern or an MS2 spectrum")
	}
	return nil
}

// pattern sums an ion's isotopologues over the samples that have the ion and scanned them all. Those marked bad do not count.
func (s *Source) pattern(light *result.Feature, isotopologues []*result.Feature) (points []ms.Point, err error) {
	rows := []*result.Feature{light}
	for _, f := range isotopologues {
		if !isLight(f) && f.Mark != result.Bad {
			rows = append(rows, f)
		}
	}
	if len(rows) == 1 {
		return nil, nil
	}
	values := make([][]float64, len(rows))
	for k, f := range rows {
		if values[k], err = s.Values(f.ID); err != nil {
			return nil, err
		}
	}
	sums := make([]float64, len(rows))
	for i, own := range values[0] {
		if own > 0 && !slices.ContainsFunc(values, func(row []float64) bool { return math.IsNaN(row[i]) }) {
			for k := range sums {
				sums[k] += values[k][i]
			}
		}
	}
	for k, sum := range sums {
		if sum > 0 {
			points = append(points, ms.Point{MZ: rows[k].MZ, Intensity: float32(sum)})
		}
	}
	return points, nil
}
