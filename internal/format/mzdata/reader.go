// Package mzdata reads mzData 1.05, the PSI format that came before mzML.
package mzdata

import (
	"fmt"
	"strings"

	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/format/xmlscan"
	"github.com/elute-ms/elute/internal/ms"
)

// Reader reads the spectra of one file.
type Reader struct {
	s      *xmlscan.Scanner
	base64 packed.Base64
	last   string
}

// NewReader returns a reader for a scanner that stands on the root's start tag.
func NewReader(s *xmlscan.Scanner) *Reader { return &Reader{s: s} }

// Next implements packed.Reader.
func (r *Reader) Next(rec *packed.Record) error {
	for {
		if err := r.s.NextStart(); err != nil {
			return packed.After(r.last, err)
		}
		if string(r.s.Name()) == "spectrum" {
			break
		}
	}
	rec.Reset()
	rec.ID, rec.Level = packed.Label(r.s.Attr("id")), 1
	r.last = rec.ID
	if err := r.readSpectrum(rec); err != nil {
		return fmt.Errorf("%s: %w", rec.Place(), err)
	}
	return nil
}

func (r *Reader) readSpectrum(rec *packed.Record) error {
	var array *packed.Array // the one whose data comes next
	return r.s.Inside(func() error {
		switch string(r.s.Name()) {
		case "acqSpecification":
			switch string(r.s.Attr("spectrumType")) {
			case "discrete":
				rec.Shape = ms.Centroid
			case "continuous":
				rec.Shape = ms.Profile
			}
		case "spectrumInstrument":
			return r.readInstrument(&rec.Scan)
		case "cvParam":
			return r.readTerm(&rec.Scan)
		case "precursorList":
			return r.readPrecursor(&rec.Precursor, &rec.Stated)
		case "supDesc", "supDataArray", "supDataArrayBinary":
			return r.s.Skip()
		case "mzArrayBinary":
			array = &rec.X
		case "intenArrayBinary":
			array = &rec.Y
		case "data":
			if array != nil {
				return r.readData(array)
			}
		}
		return nil
	})
}

func (r *Reader) readPrecursor(p *ms.Precursor, stated *ms.Stated) error {
	stated.HasPrecursor = true
	return r.s.Inside(func() error {
		switch value, _ := xmlscan.Number(r.s.Attr("value"), ""); string(r.s.Attr("accession")) {
		case "PSI:1000040": // m/z
			p.MZ, stated.MZ = value, value
		case "PSI:1000041": // charge state
			stated.Charge = packed.ParseCharge(r.s.Attr("value"))
		case "PSI:1000042": // intensity
			stated.Intensity = value
		case "PSI:1000045": // collision energy
			p.Energy = max(value, -value)
		}
		return nil
	})
}

func (r *Reader) readInstrument(scan *ms.Scan) (err error) {
	scan.Window.Min, _ = xmlscan.Number(r.s.Attr("mzRangeStart"), "")
	scan.Window.Max, _ = xmlscan.Number(r.s.Attr("mzRangeStop"), "")
	if level := r.s.Attr("msLevel"); len(level) > 0 {
		scan.Level, err = packed.ParseLevel(level)
	}
	return err
}

// readTerm goes by a term's name first, since writers muddle the accessions.
func (r *Reader) readTerm(scan *ms.Scan) (err error) {
	name := strings.ReplaceAll(strings.ToLower(string(r.s.Attr("name"))), " ", "")
	value := r.s.Attr("value")
	if name != "polarity" && !strings.HasPrefix(name, "timein") {
		name = string(r.s.Attr("accession"))
	}
	switch name {
	case "polarity", "PSI:1000037":
		scan.Polarity = packed.ParsePolarity(value)
	case "timeinminutes", "PSI:1000038":
		scan.RT, err = xmlscan.Number(value, "scan time")
	case "timeinseconds", "PSI:1000039":
		scan.Stated.Seconds, err = xmlscan.Number(value, "scan time")
		scan.RT = scan.Stated.Seconds / 60
	}
	return err
}

func (r *Reader) readData(a *packed.Array) (err error) {
	if a.Length, err = packed.ParseLength(r.s.Attr("length")); err != nil {
		return err
	}
	a.BigEndian = string(r.s.Attr("endian")) == "big"
	switch precision := string(r.s.Attr("precision")); precision {
	case "32":
		a.Type = packed.Float32
	case "64":
		a.Type = packed.Float64
	default:
		return fmt.Errorf("an array has the precision %.20q, where 32 or 64 is needed", precision)
	}
	return r.base64.Read(r.s, a)
}
