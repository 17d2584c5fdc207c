package identified

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/xmlscan"
)

// The PSI-MS terms that matter here.
const (
	termTitle         = "MS:1000796"
	termPeakListScans = "MS:1000797"
	termScanNumbers   = "MS:1001115"
	termNoThreshold   = "MS:1001494"
)

// combined matches the ids of spectra that were merged before the search.
var combined = regexp.MustCompile(`^\w+=[^,]+(, ?\w+=[^,]+)+$`)

func readXML(path string, text io.Reader) ([]Scans, []string, error) {
	d := mzIdentML{path: path, scanner: xmlscan.New(text), spectraData: map[string]*run{}, decoy: map[string]bool{}}
	if err := d.scanner.NextStart(); err != nil {
		return nil, nil, explain(path, err)
	}
	var problem string
	switch root := string(d.scanner.Name()); root {
	case "MzIdentML":
		return d.read()
	case "mzIdentML":
		problem = "it is mzIdentML 1.0; export it as version 1.1 or later"
	case "IdXML":
		problem = "it is idXML; convert it with OpenMS: IDFileConverter -in results.idXML -out results.mzid"
	case "msms_pipeline_analysis":
		problem = "it is pepXML; filter it, and convert it with ProteoWizard: idconvert results.pep.xml --mzIdentML"
	default:
		problem = fmt.Sprintf("it is XML of another kind (%.40q); give identifications as mzIdentML, mzTab or a table of scans", root)
	}
	return nil, nil, fmt.Errorf("%s: %s", path, problem)
}

// mzIdentML reads in one pass, as the schema puts evidence and inputs before the results.
type mzIdentML struct {
	results
	path        string
	scanner     *xmlscan.Scanner
	spectraData map[string]*run
	decoy       map[string]bool // by the id of a PeptideEvidence
	noThreshold bool            // a search says that it applied none
	rejects     bool            // some match fails the threshold
}

func (d *mzIdentML) read() ([]Scans, []string, error) {
	if err := d.inside(d.element); err != nil {
		return nil, nil, err
	}
	if err := d.scanner.Finish(); err != nil {
		return nil, nil, explain(d.path, err)
	}
	if len(d.runs) == 0 {
		return nil, nil, fmt.Errorf("%s: it has no SpectraData, and so names no searched file; export it again", d.path)
	}
	all, warnings := d.finish(d.path, "mzIdentML")
	if warnings == nil && d.noThreshold && !d.rejects {
		warnings = append(warnings, d.path+": it declares no threshold and accepts every match, so it may be unfiltered; filter it by false discovery rate if that was not done")
	}
	return all, warnings, nil
}

// inside calls visit at each start tag within the element that has just started.
func (d *mzIdentML) inside(visit func() error) error {
	for depth := d.scanner.Depth(); d.scanner.Depth() >= depth; {
		kind, err := d.scanner.Next()
		if err != nil {
			return explain(d.path, err)
		}
		if kind == xmlscan.Start {
			if err := visit(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *mzIdentML) is(name string) bool { return string(d.scanner.Name()) == name }

func (d *mzIdentML) attr(name string) string { return xmlscan.String(d.scanner.Attr(name)) }

// fault names the element with an id as the place of an error.
func (d *mzIdentML) fault(id string, err error) error {
	return fmt.Errorf("%s, at id %.60q: %w", d.path, id, err)
}

// invalid reports an attribute of the current tag that the schema does not allow.
func (d *mzIdentML) invalid(id, name, want string) error {
	return d.fault(id, fmt.Errorf("%s is %.60q, and must be %s; export the file again", name, d.attr(name), want))
}

func (d *mzIdentML) element() error {
	switch {
	case d.is("PeptideEvidence"):
		decoy, err := isDecoy(d.attr("isDecoy"))
		if err != nil {
			return d.invalid(d.attr("id"), "isDecoy", "true or false")
		}
		d.decoy[d.attr("id")] = decoy
	case d.is("SpectrumIdentificationProtocol"):
		return d.inside(func() error {
			d.noThreshold = d.noThreshold || d.attr("accession") == termNoThreshold
			return nil
		})
	case d.is("SpectraData"):
		id, r := d.attr("id"), d.at(d.attr("location"))
		if before := d.spectraData[id]; before != nil && before != r {
			return d.invalid(id, "id", "that of one SpectraData only")
		}
		d.spectraData[id] = r
		return d.inside(func() error {
			r.setFormat(d.attr("accession"))
			return nil
		})
	case d.is("SpectrumIdentificationResult"):
		return d.result()
	}
	return nil
}

func (d *mzIdentML) result() error {
	id, r := d.attr("id"), d.spectraData[d.attr("spectraData_ref")]
	if r == nil {
		return d.invalid(id, "spectraData_ref", "the id of a SpectraData")
	}
	s := spectrum{id: d.attr("spectrumID")}
	var target, decoy bool
	err := d.inside(func() error {
		if d.is("SpectrumIdentificationItem") {
			isTarget, isDecoy, err := d.item(&s)
			target, decoy = target || isTarget, decoy || isDecoy
			return err
		}
		d.describe(&s)
		return nil
	})
	if err != nil || !target {
		if decoy {
			d.decoys++
		}
		return err
	}
	if s.id == "" {
		return d.fault(id, errors.New("it has no spectrumID; export the file again"))
	}
	parts := []string{s.id}
	if combined.MatchString(s.id) {
		parts = strings.Split(s.id, ",")
	}
	for _, part := range parts {
		s.id = strings.TrimSpace(part)
		if err := r.add(s); err != nil {
			return d.fault(id, err)
		}
	}
	return nil
}

// describe takes note of the current tag, if it tells which scan a spectrum is.
func (d *mzIdentML) describe(s *spectrum) {
	switch string(d.scanner.Attr("accession")) {
	case termTitle:
		s.title = d.attr("value")
	case termScanNumbers, termPeakListScans:
		if !scanList.MatchString(s.scans) {
			s.scans = d.attr("value")
		}
	}
}

// item reports whether a match is an accepted best one, to a target or to decoys alone.
func (d *mzIdentML) item(s *spectrum) (target, decoy bool, err error) {
	id := d.attr("id")
	rank, err := strconv.ParseUint(d.attr("rank"), 10, 32)
	if err != nil {
		return false, false, d.invalid(id, "rank", "a whole number")
	}
	passes, err := strconv.ParseBool(d.attr("passThreshold"))
	if err != nil {
		return false, false, d.invalid(id, "passThreshold", "true or false")
	}
	d.rejects = d.rejects || !passes
	counts := passes && rank <= 1
	err = d.inside(func() error {
		d.describe(s) // some programs put the terms here
		if !counts || !d.is("PeptideEvidenceRef") {
			return nil
		}
		isDecoy, known := d.decoy[d.attr("peptideEvidence_ref")]
		if !known {
			return d.invalid(id, "peptideEvidence_ref", "the id of a PeptideEvidence")
		}
		target, decoy = target || !isDecoy, decoy || isDecoy
		return nil
	})
	// A match from a library or de novo sequencing has no evidence at all.
	return counts && (target || !decoy), decoy && !target, err
}
