// Package mzml reads mzML 1.0 and 1.1, and writes 1.1 (https://www.psidev.info/mzML).
//
// The reader goes through the file once, in order. It never uses the index or
// the declared counts of lists, which are often wrong, and it ignores every
// term that does not bear on the numbers.
package mzml

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/format/xmlscan"
	"github.com/elute-ms/elute/internal/ms"
)

// maxGroupTerms bounds the terms of all parameter groups. Real files have dozens.
const maxGroupTerms = 100_000

// Reader reads the mass spectra and SRM transitions of one file.
type Reader struct {
	s          *xmlscan.Scanner
	base64     packed.Base64
	groups     map[string][]term
	groupTerms int
	array      packed.Array // the array being read; swapped into the record
	last       string       // the id of the last record, to place an error
}

// NewReader returns a reader for a scanner that stands on the root's start tag.
func NewReader(s *xmlscan.Scanner) *Reader {
	return &Reader{s: s, groups: map[string][]term{}}
}

// Next implements packed.Reader. It leaves out spectra of light, and
// chromatograms that are not transitions, such as the TIC and pump pressure.
func (r *Reader) Next(rec *packed.Record) error {
	for {
		if err := r.s.NextStart(); err != nil {
			return packed.After(r.last, err)
		}
		switch name := string(r.s.Name()); name {
		case "referenceableParamGroup":
			if err := r.readGroup(); err != nil {
				return err
			}
		case "spectrum", "chromatogram":
			rec.Reset()
			rec.IsChromatogram = name == "chromatogram"
			rec.ID = packed.Label(r.s.Attr("id"))
			r.last = rec.ID
			wanted, err := r.readRecord(rec)
			if err != nil {
				return fmt.Errorf("%s: %w", rec.Place(), err)
			}
			if wanted {
				return nil
			}
		}
	}
}

func (r *Reader) readGroup() error {
	id := string(r.s.Attr("id"))
	var terms []term
	err := r.s.Inside(func() error {
		if r.groupTerms++; r.groupTerms > maxGroupTerms {
			return errors.New("its parameter groups hold more terms than any real file's")
		}
		if string(r.s.Name()) == "cvParam" {
			terms = append(terms, keep(r.s))
		}
		return nil
	})
	r.groups[id] = terms
	return err
}

// readTerms hands the term at the scanner, or the terms of the group that it
// refers to, to apply. It ignores other elements.
func (r *Reader) readTerms(apply func(attributes) error) error {
	switch string(r.s.Name()) {
	case "cvParam":
		return apply(r.s)
	case "referenceableParamGroupRef":
		terms, ok := r.groups[string(r.s.Attr("ref"))]
		if !ok { // the group may have held the polarity or the number type
			return fmt.Errorf("it refers to the parameter group %.60q, which the file does not define", r.s.Attr("ref"))
		}
		for _, t := range terms {
			if err := apply(t); err != nil {
				return err
			}
		}
	}
	return nil
}

// readRecord reads a spectrum or chromatogram, and reports whether it is wanted.
func (r *Reader) readRecord(rec *packed.Record) (bool, error) {
	length, err := packed.ParseLength(r.s.Attr("defaultArrayLength"))
	if err != nil {
		return false, err
	}
	d := description{Record: rec}
	for depth := r.s.Depth(); err == nil && r.s.Depth() >= depth; {
		var kind xmlscan.Kind
		if kind, err = r.s.Next(); err != nil {
			break
		}
		switch string(r.s.Name()) {
		case "precursor":
			d.inPrecursor = kind == xmlscan.Start
			d.pastFirstIon = d.Stated.HasPrecursor
			d.Stated.HasPrecursor = true
		case "selectedIon":
			d.pastFirstIon = d.pastFirstIon || kind == xmlscan.End
		case "product":
			d.inProduct = kind == xmlscan.Start
		case "binaryDataArray":
			err = r.readArray(&d, length)
		default:
			if kind == xmlscan.Start {
				err = r.readTerms(d.apply)
			}
		}
	}
	if err != nil || !d.wanted() {
		return false, err
	}
	if (!d.hasX || !d.hasY) && (length > 0 || len(rec.X.Data)+len(rec.Y.Data) > 0) {
		return false, errors.New("it lacks its intensity array, or its m/z or time array")
	}
	d.complete()
	return true, nil
}

// complete fills in what the terms left unsaid.
func (d *description) complete() {
	if d.Level == 0 && !d.IsChromatogram {
		if d.Level = 1; d.Stated.HasPrecursor {
			d.Level = 2
		}
	}
	if function, ok := strings.CutPrefix(d.ID, "function="); ok && !strings.Contains(d.Mode, "function") { // Waters
		function, _, _ = strings.Cut(function, " ")
		d.Mode = strings.TrimSpace("function " + function + " " + d.Mode)
	}
	if d.isCalibration {
		d.Mode = ms.Calibration
	}
	p := &d.Precursor
	centre := cmp.Or(d.target, p.MZ)
	if p.MZ = cmp.Or(p.MZ, centre); d.below+d.above > 0 {
		p.Isolation = ms.Range{Min: centre - d.below, Max: centre + d.above}
	}
	if d.IsChromatogram {
		d.Transition.Q1, d.Transition.Energy = centre, p.Energy
		d.completeFromID()
	}
}

// A transition's id reads "- SRM SIC Q1=191 Q3=67 CE=20", or "SRM SIC 191,67".
var (
	pairPattern   = regexp.MustCompile(`(?:Q1=|SRM SIC )(\d+\.?\d*)(?: Q3=|,)(\d+\.?\d*)`)
	energyPattern = regexp.MustCompile(`\b(?:CE|ce)[=:] ?-?(\d+\.?\d*)`)
)

func (d *description) completeFromID() {
	t := &d.Transition
	if m := pairPattern.FindStringSubmatch(d.ID); m != nil && t.Q1*t.Q3 == 0 {
		t.Q1, _ = strconv.ParseFloat(m[1], 64)
		t.Q3, _ = strconv.ParseFloat(m[2], 64)
	}
	if m := energyPattern.FindStringSubmatch(d.ID); m != nil && t.Energy == 0 {
		t.Energy, _ = strconv.ParseFloat(m[1], 64)
	}
	if sign, _, _ := strings.Cut(d.ID, " "); d.Polarity == ms.UnknownPolarity && len(sign) == 1 {
		d.Polarity = packed.ParsePolarity([]byte(sign))
	}
}

// readArray reads a binaryDataArray into the record, if it is one that we use.
func (r *Reader) readArray(d *description, length int) error {
	if own := r.s.Attr("arrayLength"); len(own) > 0 {
		var err error
		if length, err = packed.ParseLength(own); err != nil {
			return err
		}
	}
	r.array.Reset()
	r.array.Length = length
	a := arrayDescription{Array: &r.array}
	var target *packed.Array
	for depth := r.s.Depth(); r.s.Depth() >= depth; {
		kind, err := r.s.Next()
		switch {
		case err != nil:
		case kind != xmlscan.Start:
		case string(r.s.Name()) != "binary":
			err = r.readTerms(a.apply)
		default:
			if target, err = d.place(&a); target != nil {
				err = r.base64.Read(r.s, &r.array)
			}
		}
		if err != nil {
			return err
		}
	}
	if target != nil {
		*target, r.array = r.array, *target
	}
	return nil
}

// description gathers what a record's terms say.
type description struct {
	*packed.Record
	inPrecursor, inProduct bool
	pastFirstIon           bool
	hasX, hasY             bool
	notMass                bool // a spectrum of light, or a summary chromatogram
	isSRM, isCalibration   bool
	target, below, above   float64 // the isolation window
}

// place returns where in the record an array belongs, or nil if it is not needed.
func (d *description) place(a *arrayDescription) (*packed.Array, error) {
	x := mzArray
	if d.IsChromatogram {
		x = timeArray
	}
	d.notMass = d.notMass || a.content == wavelengthArray
	switch {
	case !d.wanted():
		return nil, nil
	case a.content == mobilityArray:
		return nil, errMobility()
	case a.content != x && a.content != intensityArray:
		return nil, nil
	case a.unsupported != "":
		return nil, &packed.UnsupportedError{What: "the array encoding \"" + a.unsupported + "\""}
	case a.content == x && !d.hasX:
		d.hasX = true
		return &d.X, nil
	case a.content == intensityArray && !d.hasY:
		d.hasY = true
		return &d.Y, nil
	}
	return nil, nil
}

func (d *description) wanted() bool {
	if d.IsChromatogram {
		return d.isSRM || !d.notMass && (max(d.target, d.Precursor.MZ) > 0 && d.Transition.Q3 > 0 || pairPattern.MatchString(d.ID))
	}
	return !d.notMass
}

func (d *description) widen(limit float64, upper bool) {
	w := &d.Window
	if upper {
		*w = ms.Range{Min: w.Min, Max: max(w.Max, limit)}
	} else if w.Min == 0 || limit < w.Min {
		w.Min = limit
	}
}
