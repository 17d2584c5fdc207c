package store

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/elute-ms/elute/internal/ms"
)

// A row for each peak would be too slow for a large study, so a feature's cells are two blobs, both little-endian.
// The first holds the table's quantity for each column as a float64, and is all that statistics read.
// The second holds a record for each column: the origin as a byte, the m/z as a float64, the points as a
// uint32, and the measures as float32. A blob that is short lacks the last columns, which were added later.

const (
	peakSize  = 1 + 8 + 4 + 4*measures
	measures  = 13
	pointSize = 8 + 4
)

var (
	le         = binary.LittleEndian
	errDamaged = errors.New("a feature's data is damaged; restore the study from a copy, or run again")
)

func measuresOf(p *ms.Peak) [measures]*float64 {
	return [...]*float64{
		&p.RT, &p.RTMin, &p.RTMax, &p.Centre, &p.Height, &p.Baseline, &p.Area, &p.AreaNotCorrected, &p.AreaTop, &p.AreaTopNotCorrected, &p.Quality,
		&p.BaselineEnds[0], &p.BaselineEnds[1],
	}
}

func appendPeaks(b []byte, peaks ...ms.Peak) []byte {
	for i := range peaks {
		p := &peaks[i]
		b = le.AppendUint32(le.AppendUint64(append(b, byte(p.Origin)), math.Float64bits(p.MZ)), uint32(p.Points))
		for _, x := range measuresOf(p) {
			b = le.AppendUint32(b, math.Float32bits(float32(*x)))
		}
	}
	return b
}

func decodePeaks(b []byte, columns int) ([]ms.Peak, error) {
	if len(b)%peakSize != 0 || len(b) > columns*peakSize {
		return nil, errDamaged
	}
	peaks := make([]ms.Peak, columns)
	for i := 0; len(b) > 0; i, b = i+1, b[peakSize:] {
		if b[0] > byte(ms.Edited) {
			return nil, errDamaged
		}
		peaks[i] = ms.Peak{Origin: ms.Origin(b[0]), MZ: math.Float64frombits(le.Uint64(b[1:])), Points: int(le.Uint32(b[9:]))}
		for k, x := range measuresOf(&peaks[i]) {
			*x = float64(math.Float32frombits(le.Uint32(b[13+4*k:])))
		}
	}
	return peaks, nil
}

func appendQuantities(b []byte, peaks []ms.Peak, quantity string) []byte {
	for i := range peaks {
		b = le.AppendUint64(b, math.Float64bits(peaks[i].Quantity(quantity)))
	}
	return b
}

func decodeQuantities(b []byte, columns int) ([]float64, error) {
	if len(b)%8 != 0 || len(b) > 8*columns {
		return nil, errDamaged
	}
	quantities := make([]float64, columns)
	for i := range quantities {
		if quantities[i] = math.NaN(); 8*i < len(b) {
			quantities[i] = math.Float64frombits(le.Uint64(b[8*i:]))
		}
	}
	return quantities, nil
}

// encodeSpectrum gives each point its m/z as a float64, and its intensity as a float32.
func encodeSpectrum(points []ms.Point) (b []byte) {
	for _, p := range points {
		b = le.AppendUint32(le.AppendUint64(b, math.Float64bits(p.MZ)), math.Float32bits(p.Intensity))
	}
	return b
}

func decodeSpectrum(b []byte) (points []ms.Point) {
	for ; len(b) >= pointSize; b = b[pointSize:] {
		points = append(points, ms.Point{MZ: math.Float64frombits(le.Uint64(b)), Intensity: math.Float32frombits(le.Uint32(b[8:]))})
	}
	return points
}
