package mzml

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/format/xmlscan"
	"github.com/elute-ms/elute/internal/ms"
)

// attributes is a cvParam: the one at the scanner, or one kept from a group.
type attributes interface {
	Attr(name string) []byte
}

type term map[string][]byte

func (t term) Attr(name string) []byte { return t[name] }

func keep(s *xmlscan.Scanner) term {
	// Longer than any value that we use; it bounds the memory of the groups.
	const longest = 512
	t := term{}
	for _, name := range []string{"accession", "name", "value", "unitAccession", "unitName"} {
		value := s.Attr(name)
		t[name] = bytes.Clone(value[:min(len(value), longest)])
	}
	return t
}

func errMobility() error {
	return &packed.UnsupportedError{What: "ion mobility", Options: `--combineIonMobilitySpectra --filter "scanSumming"`}
}

// apply takes in one term of a spectrum or chromatogram.
func (d *description) apply(t attributes) (err error) {
	switch string(t.Attr("accession")) {
	case "MS:1000511": // ms level
		if !d.inPrecursor {
			d.Level, err = packed.ParseLevel(t.Attr("value"))
		}
	case "MS:1000130": // positive scan
		d.Polarity = ms.Positive
	case "MS:1000129": // negative scan
		d.Polarity = ms.Negative
	case "MS:1000465": // scan polarity, as some writers give it
		d.Polarity = packed.ParsePolarity(t.Attr("value"))
	case "MS:1000127": // centroid spectrum
		d.Shape = ms.Centroid
	case "MS:1000128": // profile spectrum
		d.Shape = ms.Profile
	case "MS:1000016": // scan start time; a combined spectrum lists several
		if math.IsNaN(d.RT) && !d.inPrecursor && len(t.Attr("value")) > 0 {
			err = d.setTime(t)
		}
	case "MS:1000501": // scan window lower limit
		d.widen(hint(t), false)
	case "MS:1000500": // scan window upper limit
		d.widen(hint(t), true)
	case "MS:1000512": // filter string
		d.Filter = packed.Label(t.Attr("value"))
	case "MS:1000616": // preset scan configuration
		d.addMode("function ", t)
	case "MS:1000045": // collision energy, which on a survey scan marks all-ion fragmentation
		if hint(t) > 0 {
			d.addMode("energy ", t)
		}
		d.Precursor.Energy = math.Abs(hint(t))
	case "MS:1000928": // calibration spectrum
		d.isCalibration = true
	case "MS:1001581": // FAIMS compensation voltage
		d.addMode("FAIMS ", t)
	case "MS:1002476", "MS:1002815": // drift time, inverse reduced ion mobility
		// On a precursor it is only a note. Some writers put a zero on every scan.
		if !d.inPrecursor && !d.IsChromatogram && hint(t) > 0 {
			err = errMobility()
		}
	case "MS:1000827": // isolation window target
		if d.inProduct {
			d.Transition.Q3 = hint(t)
		} else if d.target == 0 {
			d.target = hint(t)
		}
	case "MS:1000744", "MS:1000040": // selected ion m/z, and its name in mzML 1.0
		if d.inPrecursor && d.Precursor.MZ == 0 {
			d.Precursor.MZ = hint(t)
		}
		if d.inFirstIon() {
			d.Stated.MZ = hint(t)
		}
	case "MS:1000041": // charge state
		if d.inFirstIon() {
			d.Stated.Charge = packed.ParseCharge(t.Attr("value"))
		}
	case "MS:1000042": // peak intensity
		if d.inFirstIon() {
			d.Stated.Intensity = hint(t)
		}
	case "MS:1000828": // isolation window lower offset
		if !d.inProduct && d.below == 0 {
			d.below = math.Abs(hint(t))
		}
	case "MS:1000829": // isolation window upper offset
		if !d.inProduct && d.above == 0 {
			d.above = math.Abs(hint(t))
		}
	case "MS:1001473": // selected reaction monitoring chromatogram
		d.isSRM = true
	case "MS:1000804", "MS:1000805", "MS:1000806", "MS:1000620", // spectra of light
		"MS:1000235", "MS:1000627", "MS:1000628": // total ion current, selected ion and base peak chromatograms
		d.notMass = true
	default:
		if bytes.IndexByte(t.Attr("accession"), '&') >= 0 {
			err = errors.New("a term is given as an XML entity, which is never expanded")
		}
	}
	return err
}

func (d *description) addMode(name string, t attributes) {
	// A combined spectrum repeats these for each of its scans.
	if !strings.Contains(d.Mode, name) {
		d.Mode = strings.TrimSpace(d.Mode + " " + name + packed.Label(t.Attr("value")))
	}
}

// hint returns the value of a term that we can do without, or 0 if it is no number.
func hint(t attributes) float64 {
	x, _ := xmlscan.Number(t.Attr("value"), "")
	return x
}

func (d *description) inFirstIon() bool { return d.inPrecursor && !d.pastFirstIon }

func (d *description) setTime(t attributes) error {
	x, err := xmlscan.Number(t.Attr("value"), "scan time")
	if err != nil {
		return err
	}
	unit, err := unitsPerMinute(t)
	d.SetTime(x, unit)
	return err
}

// unitsPerMinute reads a term's time unit. The vocabulary allows seconds and
// minutes; a term that names none is in seconds, as in ProteoWizard and OpenMS.
func unitsPerMinute(t attributes) (float64, error) {
	switch string(t.Attr("unitAccession")) {
	case "UO:0000031", "MS:1000038":
		return 1, nil
	case "UO:0000010", "MS:1000039":
		return 60, nil
	case "UO:0000028":
		return 60_000, nil
	case "UO:0000032":
		return 1.0 / 60, nil
	}
	name := string(t.Attr("unitName"))
	if name == "" {
		name = string(t.Attr("unitAccession"))
	}
	unit, ok := packed.UnitsPerMinute(name)
	if !ok {
		return 0, fmt.Errorf("its time is in the unknown unit %.40q", name)
	}
	return unit, nil
}

type content int8

const (
	otherArray content = iota
	mzArray
	intensityArray
	timeArray
	wavelengthArray
	mobilityArray
)

// arrayDescription gathers what an array's terms say.
type arrayDescription struct {
	*packed.Array
	content     content
	unsupported string // the name of an encoding that we cannot undo
}

func (a *arrayDescription) apply(t attributes) error {
	switch string(t.Attr("accession")) {
	case "MS:1000514":
		a.content = mzArray
	case "MS:1000515":
		a.content = intensityArray
	case "MS:1000617":
		a.content = wavelengthArray
	case "MS:1000595":
		unit, err := unitsPerMinute(t)
		a.content, a.Scale = timeArray, 1/unit
		return err
	case "MS:1000521":
		a.Type = packed.Float32
	case "MS:1000523":
		a.Type = packed.Float64
	case "MS:1000519":
		a.Type = packed.Int32
	case "MS:1000522":
		a.Type = packed.Int64
	case "MS:1000576": // no compression
	case "MS:1000574", "MS:1003088": // zlib; after truncation, which needs no undoing
		a.Compression = packed.Zlib
	case "MS:1003780":
		a.Compression = packed.Zstd
	case "MS:1003781":
		a.Coding, a.Compression = packed.Shuffled, packed.Zstd
	case "MS:1003782":
		a.Coding, a.Compression = packed.Dictionary, packed.Zstd
	// Older files give Numpress and zlib as two terms, newer ones as one.
	case "MS:1002312":
		a.Coding = packed.NumpressLinear
	case "MS:1002313":
		a.Coding = packed.NumpressPic
	case "MS:1002314":
		a.Coding = packed.NumpressSlof
	case "MS:1002746":
		a.Coding, a.Compression = packed.NumpressLinear, packed.Zlib
	case "MS:1002747":
		a.Coding, a.Compression = packed.NumpressPic, packed.Zlib
	case "MS:1002748":
		a.Coding, a.Compression = packed.NumpressSlof, packed.Zlib
	case "MS:1003783":
		a.Coding, a.Compression = packed.NumpressLinear, packed.Zstd
	case "MS:1003784":
		a.Coding, a.Compression = packed.NumpressPic, packed.Zstd
	case "MS:1003785":
		a.Coding, a.Compression = packed.NumpressSlof, packed.Zstd
	case "MS:1003089", "MS:1003090", "MS:1003826", "MS:1000520": // predictions, grids, 16-bit floats
		a.unsupported = termName(t)
	case "MS:1002477", "MS:1002816", "MS:1002893", "MS:1003006", "MS:1003007", "MS:1003008":
		a.content = mobilityArray
	default:
		a.applyUnknown(t)
	}
	return nil
}

// applyUnknown goes by the name of a term that is newer than this reader. Such
// a term is harmless unless it governs the decoding.
func (a *arrayDescription) applyUnknown(t attributes) {
	name := strings.ToLower(string(t.Attr("name")))
	switch {
	case strings.Contains(name, "compress") || strings.Contains(name, "encod"):
		a.unsupported = termName(t)
	case strings.Contains(name, "mobility") || strings.Contains(name, "drift time"):
		a.content = mobilityArray
	}
}

func termName(t attributes) string {
	return strings.TrimSpace(packed.Label(t.Attr("accession")) + " " + packed.Label(t.Attr("name")))
}
