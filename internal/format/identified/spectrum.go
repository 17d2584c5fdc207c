package identified

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

var (
	digits   = regexp.MustCompile(`^\d+$`)
	number   = regexp.MustCompile(`\d+`)
	nativeID = regexp.MustCompile(`^\w+=\S+( \w+=\S+)*$`)
	// place matches an id that counts spectra in whatever file was searched.
	place = regexp.MustCompile(`(?i)\b(index|query)=`)
	// listID matches the other ids that mean nothing outside a peak list.
	listID = regexp.MustCompile(`^(\d+$|spectrum=|file=)`)
	// scanList matches "5", "5,7" and "5-7", but not the -1 or 0 that stand for none.
	scanList = regexp.MustCompile(`^0*[1-9]\d*(\s*[-,; ]\s*0*[1-9]\d*)*$`)

	// vendorID matches native ids that a scan number alone may not tell apart.
	vendorID = regexp.MustCompile(`\b(controllerType=\d+ controllerNumber=\d+ scan=\d+|function=\d+ process=\d+ scan=\d+|` +
		`sample=\d+ period=\d+ cycle=\d+ experiment=\d+|(merged=\d+ )?frame=\d+( scan(Start|End)?=\d+)+|scanId=\d+)`)
	titleScan = regexp.MustCompile(`(?i)\bscans?[=:] ?"?0*([1-9]\d*)(?:$|[^\d.]|\.\D)`)
	// dtaTitle matches name.first.last.charge.
	dtaTitle  = regexp.MustCompile(`(?i)^(?:file=)?(.+?)\.0*([1-9]\d*)\.0*([1-9]\d*)\.\d{0,2}(\.dta)?(?:\s|$)`)
	titleFile = regexp.MustCompile(`\bFile: ?"([^"]+)"`)
)

// spectrum is what a result says of the spectrum that it explains.
type spectrum struct {
	id    string
	scans string // the term "scan number(s)"
	title string
}

// add counts a spectrum as identified. An id that only has a meaning in a peak
// list would match the wrong scan of the raw file, so it is replaced or refused.
func (r *run) add(s spectrum) error {
	id := strings.TrimPrefix(s.id, "mzMLid=") // Mascot's mark for a native id
	isID := nativeID.MatchString(id) || digits.MatchString(id)
	ids := []string{id}
	if !isID || place.MatchString(id) || r.source == peakList && listID.MatchString(id) {
		switch stated := s.stated(); {
		case stated != nil:
			ids = stated
		case !isID:
			return fmt.Errorf("%.80q is no scan number or native id; write it like 5 or scan=5", id)
		case r.source != wholeRun || !strings.HasPrefix(id, "index="):
			return fmt.Errorf("%.80q counts spectra in %s, which need not be how the raw file counts them, and no scan number is given; "+
				"search the mzML file itself, or a peak list with scan numbers in its titles, or give a table of scan numbers",
				id, cmp.Or(r.name, "the searched file"))
		}
	}
	if origin := s.origin(); origin != "" && r.source != wholeRun {
		if r.origin = cmp.Or(r.origin, origin); r.origin != origin {
			return fmt.Errorf("spectra of both %.80q and %.80q are given as one run; search each run alone, or give a table with columns for run and scan", r.origin, origin)
		}
	}
	for _, id := range ids {
		if digits.MatchString(id) {
			id = cmp.Or(strings.TrimLeft(id, "0"), "0")
		}
		r.ids[strings.Clone(id)] = true // lest it keep a whole line in memory
	}
	return nil
}

// stated returns the scans of the raw file that a spectrum names, if any. Of a
// range it takes the ends, as the scans between may have other precursors.
func (s spectrum) stated() []string {
	if id := vendorID.FindString(s.title); id != "" {
		return []string{id}
	}
	if scanList.MatchString(s.scans) {
		return number.FindAllString(s.scans, -1)
	}
	for _, text := range []string{s.title, s.id} {
		if id := vendorID.FindString(text); id != "" {
			return []string{id}
		}
		if m := titleScan.FindStringSubmatch(text); m != nil {
			return m[1:]
		}
		if _, scans := cutDTATitle(text); scans != nil {
			return scans
		}
	}
	return nil
}

// origin returns the raw file that a spectrum's title names, without its extension.
func (s spectrum) origin() string {
	title := cmp.Or(s.title, s.id)
	if name, _ := cutDTATitle(title); name != "" {
		return name
	}
	if m := titleFile.FindStringSubmatch(title); m != nil {
		name := baseName(m[1])
		if dot := strings.LastIndexByte(name, '.'); dot > 0 {
			return name[:dot]
		}
		return name
	}
	return ""
}

// cutDTATitle reads name.N.N.z. Two different numbers count only in the name of
// a DTA file, as SCIEX's "Locus:1.1.1.250.3" looks the same and holds no scan.
func cutDTATitle(title string) (name string, scans []string) {
	m := dtaTitle.FindStringSubmatch(title)
	if m == nil || m[2] != m[3] && m[4] == "" || strings.Contains(m[1], "Locus:") {
		return "", nil
	}
	return m[1], m[2:4]
}
