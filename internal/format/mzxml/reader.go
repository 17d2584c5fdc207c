// Package mzxml reads mzXML 2 and 3 (Pedrioli et al. 2004, doi:10.1038/nbt1031).
package mzxml

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/format/xmlscan"
	"github.com/elute-ms/elute/internal/ms"
)

// Reader reads the scans of one file.
type Reader struct {
	s      *xmlscan.Scanner
	base64 packed.Base64
	shape  ms.Shape // for scans that do not give their own
	atScan bool     // the scanner stands on a scan that has not been read
	last   string
}

// NewReader returns a reader for a scanner that stands on the root's start tag.
func NewReader(s *xmlscan.Scanner) *Reader { return &Reader{s: s} }

// Next implements packed.Reader.
func (r *Reader) Next(rec *packed.Record) error {
	for {
		if err := r.findScan(); err != nil {
			return err
		}
		rec.Reset()
		rec.ID = packed.Label(r.s.Attr("num"))
		r.last = rec.ID
		isLight := string(r.s.Attr("msLevel")) == "0" // how converters mark UV spectra
		if err := r.readScan(rec); err != nil {
			return fmt.Errorf("%s: %w", rec.Place(), err)
		}
		if !isLight {
			return nil
		}
	}
}

func (r *Reader) findScan() error {
	for !r.atScan {
		if err := r.s.NextStart(); err != nil {
			return packed.After(r.last, err)
		}
		r.atScan = string(r.s.Name()) == "scan"
		if string(r.s.Name()) == "dataProcessing" && shape(r.s.Attr("centroided")) == ms.Centroid {
			r.shape = ms.Centroid
		}
	}
	r.atScan = false
	return nil
}

// readScan reads up to the scan's end, or to the first scan nested in it: by
// then its own peaks have been read.
func (r *Reader) readScan(rec *packed.Record) error {
	length, err := packed.ParseLength(r.s.Attr("peaksCount"))
	if err != nil {
		return err
	}
	if err := r.describe(rec); err != nil {
		return err
	}
	// Stays in force if no peaks follow, so that their absence is noticed.
	rec.X.Length, rec.Y.Length = length, length
	for depth := r.s.Depth(); r.s.Depth() >= depth && !r.atScan; {
		kind, err := r.s.Next()
		if err != nil {
			return err
		}
		if kind != xmlscan.Start {
			continue
		}
		switch string(r.s.Name()) {
		case "scan":
			r.atScan = true
		case "precursorMz":
			if err := r.readPrecursor(&rec.Scan); err != nil {
				return err
			}
		case "peaks":
			if err := r.readPeaks(rec, length); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Reader) describe(scan *packed.Record) (err error) {
	scan.Level = 1
	if level := r.s.Attr("msLevel"); len(level) > 0 {
		if scan.Level, err = packed.ParseLevel(level); err != nil {
			return err
		}
	}
	if time := r.s.Attr("retentionTime"); len(time) > 0 {
		seconds, err := parseDuration(string(time))
		if err != nil {
			return err
		}
		scan.SetTime(seconds, 60)
	}
	scan.Polarity = packed.ParsePolarity(r.s.Attr("polarity"))
	scan.Filter = packed.Label(r.s.Attr("filterLine"))
	// Peak picking of the whole file overrules a scan's flag from acquisition.
	if scan.Shape = r.shape; scan.Shape == ms.UnknownShape {
		scan.Shape = shape(r.s.Attr("centroided"))
	} else if shape(r.s.Attr("centroided")) == ms.Profile {
		scan.Shape = ms.UnknownShape
	}
	if voltage := r.s.Attr("compensationVoltage"); len(voltage) > 0 {
		scan.Mode = "FAIMS " + packed.Label(voltage)
	}
	if energy := r.s.Attr("collisionEnergy"); len(energy) > 0 && scan.Level == 1 {
		scan.Mode = strings.TrimSpace(scan.Mode + " energy " + packed.Label(energy))
	}
	energy, _ := xmlscan.Number(r.s.Attr("collisionEnergy"), "")
	scan.Precursor.Energy = math.Abs(energy)
	if strings.EqualFold(string(r.s.Attr("scanType")), ms.Calibration) {
		scan.Mode = ms.Calibration
	}
	if start := r.s.Attr("startMz"); len(start) > 0 {
		scan.Window.Min, _ = xmlscan.Number(start, "")
		scan.Window.Max, _ = xmlscan.Number(r.s.Attr("endMz"), "")
	}
	return nil
}

func (r *Reader) readPrecursor(scan *ms.Scan) error {
	p, stated := &scan.Precursor, ms.Stated{Seconds: scan.Stated.Seconds, HasPrecursor: true, Charge: packed.ParseCharge(r.s.Attr("precursorCharge"))}
	stated.Intensity, _ = xmlscan.Number(r.s.Attr("precursorIntensity"), "")
	width, _ := xmlscan.Number(r.s.Attr("windowWideness"), "")
	var text []byte
	err := r.s.Text(func(piece []byte) error {
		const longest = 256 // for any number
		text = append(text, piece[:min(len(piece), longest-len(text))]...)
		return nil
	})
	if mz, _ := xmlscan.Number(bytes.TrimSpace(text), ""); err == nil && p.MZ == 0 {
		stated.MZ = mz
		if p.MZ, scan.Stated = mz, stated; width > 0 {
			p.Isolation = ms.Range{Min: mz - width/2, Max: mz + width/2}
		}
	}
	return err
}

func (r *Reader) readPeaks(rec *packed.Record, length int) error {
	content := string(r.s.Attr("contentType"))
	if content == "" {
		content = string(r.s.Attr("pairOrder")) // its name before mzXML 3
	}
	a := &rec.X
	switch content {
	case "", "m/z-int":
		rec.Paired = true
		if length != packed.Undeclared {
			length *= 2
		}
	case "m/z":
	case "intensity":
		a = &rec.Y
	case "S/N", "charge":
		return nil
	default:
		return &packed.UnsupportedError{What: fmt.Sprintf("the peak layout %.40q", content)}
	}
	a.Length, a.BigEndian = length, string(r.s.Attr("byteOrder")) != "little"
	switch precision := string(r.s.Attr("precision")); precision {
	case "", "32":
		a.Type = packed.Float32
	case "64":
		a.Type = packed.Float64
	default:
		return fmt.Errorf("its peaks have the precision %.20q, where 32 or 64 is needed", precision)
	}
	switch compression := string(r.s.Attr("compressionType")); compression {
	case "", "none":
	case "zlib":
		a.Compression = packed.Zlib
	default:
		return &packed.UnsupportedError{What: fmt.Sprintf("the compression %.40q", compression)}
	}
	if err := r.base64.Read(r.s, a); err != nil {
		return err
	}
	// Some converters give an empty scan one pair of zeros.
	const placeholder = 32
	if length == 0 && len(a.Data) <= placeholder && (a.Compression == packed.Zlib || strings.Trim(string(a.Data), "\x00") == "") {
		a.Data = a.Data[:0]
	}
	return nil
}

func shape(centroided []byte) ms.Shape {
	switch string(centroided) {
	case "1", "true":
		return ms.Centroid
	case "0", "false":
		return ms.Profile
	}
	return ms.UnknownShape
}

// parseDuration returns the seconds of an XML Schema duration, such as PT1M30.5S.
// A bare number is taken as seconds.
func parseDuration(text string) (float64, error) {
	if seconds, err := xmlscan.Number([]byte(text), ""); err == nil {
		return seconds, nil
	}
	broken := fmt.Errorf("the retention time %.40q is not a duration such as PT90.5S", text)
	rest, negative := strings.CutPrefix(text, "-")
	rest, ok := strings.CutPrefix(rest, "P")
	if !ok || rest == "" || rest == "T" {
		return 0, broken
	}
	seconds, inTime := 0.0, false
	for rest != "" {
		if rest[0] == 'T' {
			rest, inTime = rest[1:], true
			continue
		}
		end := strings.IndexAny(rest, "YMDHS")
		if end < 0 {
			return 0, broken
		}
		x, err := xmlscan.Number([]byte(rest[:end]), "")
		unit := rest[end]
		if err != nil || x != 0 && (unit == 'Y' || unit == 'M' && !inTime) { // years and months have no fixed length
			return 0, broken
		}
		seconds += x * [...]float64{0, 60, 86400, 3600, 1}[strings.IndexByte("YMDHS", unit)]
		rest = rest[end+1:]
	}
	if negative {
		seconds = -seconds
	}
	return seconds, nil
}
