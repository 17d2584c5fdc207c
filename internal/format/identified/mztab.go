package identified

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/format/xmlscan"
)

// maxLine bounds a line of mzTab. Real ones stay under a megabyte.
const maxLine = 16 << 20

var (
	runKey     = regexp.MustCompile(`^(ms_run\[\d+\])-(location|format)$`)
	spectraRef = regexp.MustCompile(`^(ms_run\[\d+\])(?::\s*(.*))?$`)
	levelOne   = regexp.MustCompile(`(^|,)\s*1\s*\]?$`)

	decoyColumn = regexp.MustCompile(`^opt_.*(ms:1002217|decoy(_peptide|_hit)?$)`)
	scansColumn = regexp.MustCompile(`^opt_.*(ms:1001115|_scan(_?numbers?)?$)`)
	titleColumn = regexp.MustCompile(`^opt_.*(ms:1000796|_spectrum_title$)`)
	// nameColumn matches the columns that say what a spectrum was taken for.
	nameColumn = regexp.MustCompile(`^(sequence|(database_)?identifier|chemical_(name|formula)|smiles|inchi(_key)?|description)$`)
)

// section holds the places of the columns that matter in one of a file's tables.
type section struct {
	width                    int
	ref, level, scans, title int // -1 if absent
	decoys, names            []int
}

func newSection(header []string) *section {
	for i := range header {
		header[i] = strings.ToLower(header[i])
	}
	s := &section{
		width: len(header),
		ref:   slices.Index(header, "spectra_ref"),
		level: slices.Index(header, "ms_level"),
		scans: slices.IndexFunc(header, scansColumn.MatchString),
		title: slices.IndexFunc(header, titleColumn.MatchString),
	}
	for i, name := range header {
		switch {
		case decoyColumn.MatchString(name):
			s.decoys = append(s.decoys, i)
		case nameColumn.MatchString(name):
			s.names = append(s.names, i)
		}
	}
	return s
}

type mzTab struct {
	results
	byKey    map[string]*run     // by "ms_run[1]"
	formats  map[string]string   // likewise, as a format may come before its location
	sections map[string]*section // by the prefix of their rows
	hasRefs  bool                // a section has the column spectra_ref
	rows     int                 // in such sections
	refs     int                 // references in those rows to fragment spectra
}

func readMzTab(path string, text io.Reader) ([]Scans, []string, error) {
	d := mzTab{byKey: map[string]*run{}, formats: map[string]string{}, sections: map[string]*section{}}
	ended := true
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		n, line, err := bufio.ScanLines(data, atEOF)
		if len(bytes.TrimSpace(line)) > 0 {
			ended = data[n-1] == '\n' || data[n-1] == '\r'
		}
		return n, line, err
	})
	for number := 1; lines.Scan() && lines.Err() == nil; number++ {
		// A lone CR ends a line too, as on old Macs.
		for line := range strings.SplitSeq(xmlscan.String(lines.Bytes()), "\r") {
			if err := d.line(splitCells(line), ended); err != nil {
				return nil, nil, fmt.Errorf("%s, line %d: %w", path, number, err)
			}
		}
	}
	switch {
	case lines.Err() != nil:
		return nil, nil, explain(path, lines.Err())
	case !d.hasRefs:
		return nil, nil, fmt.Errorf("%s: it has no PSM, SML or SME section with the column spectra_ref; export it with its identifications, or copy it again if it is cut off", path)
	case d.rows > 0 && d.refs == 0:
		return nil, nil, fmt.Errorf("%s: no row's spectra_ref names an MS2 scan; export it with references to spectra, or give a table of scan numbers", path)
	case len(d.runs) == 0:
		return nil, nil, fmt.Errorf("%s: it has no ms_run[1]-location, and so names no run; export it again", path)
	}
	all, warnings := d.finish(path, "mzTab")
	if !ended {
		warnings = append(warnings, path+": its last line does not end, so it may be cut off; if so, copy it again")
	}
	return all, warnings, nil
}

// splitCells drops the quotes and the empty cells that a spreadsheet adds.
func splitCells(line string) []string {
	cells := strings.Split(strings.TrimSpace(line), "\t")
	for i, cell := range cells {
		if cell = strings.TrimSpace(cell); len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' {
			cell = strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`)
		}
		cells[i] = cell
	}
	return cells
}

func (d *mzTab) line(cells []string, ended bool) error {
	switch prefix := cells[0]; prefix {
	case "", "COM", "PRH", "PRT", "PEH", "PEP", "SFH", "SMF":
	case "MTD":
		return d.metadata(cells)
	case "PSH", "SMH", "SEH":
		s := newSection(cells)
		d.sections[map[string]string{"PSH": "PSM", "SMH": "SML", "SEH": "SME"}[prefix]] = s
		d.hasRefs = d.hasRefs || s.ref >= 0
	case "PSM", "SML", "SME":
		s := d.sections[prefix]
		switch {
		case s == nil:
			return fmt.Errorf("a %s row comes before its header; export the file again", prefix)
		case s.ref < 0: // as in the summary rows of mzTab-M
			return nil
		case len(cells) != s.width && (!ended || len(cells) > s.width || len(cells) <= s.ref):
			// A row that ends properly may lack cells that a program left empty.
			return fmt.Errorf("the row has %d cells where its header has %d, so the file is cut off or damaged; copy or export it again", len(cells), s.width)
		case !ended && (s.ref == s.width-1 || s.scans == s.width-1 || s.title == s.width-1):
			return errors.New("the line does not end, so its scan may be cut off; copy the file again or, if it is whole, end the line")
		}
		return d.row(s, cells)
	default:
		return fmt.Errorf("no line of mzTab begins with %.20q, so the file is cut off or damaged; copy or export it again", prefix)
	}
	return nil
}

func (d *mzTab) metadata(cells []string) error {
	cells = append(cells, "", "")
	switch m := runKey.FindStringSubmatch(cells[1]); {
	case m == nil:
	case m[2] == "format":
		d.formats[m[1]] = cells[2]
	case d.byKey[m[1]] != nil:
		return fmt.Errorf("%s is given twice; if files were joined, put them in a folder instead", cells[1])
	default:
		d.byKey[m[1]] = d.at(cells[2])
	}
	return nil
}

func (d *mzTab) row(s *section, cells []string) error {
	d.rows++
	cell := func(i int) string {
		if i < 0 || i >= len(cells) || table.IsMissing(cells[i]) {
			return ""
		}
		return cells[i]
	}
	if cell(s.ref) == "" || levelOne.MatchString(cell(s.level)) {
		return nil
	}
	// Some programs list the spectra that they could not identify.
	counts := s.names == nil || slices.ContainsFunc(s.names, func(i int) bool { return cell(i) != "" })
	for _, i := range s.decoys {
		decoy, err := isDecoy(cell(i))
		if err != nil {
			return err
		}
		if decoy && counts {
			d.decoys, counts = d.decoys+1, false
		}
	}
	for ref := range strings.SplitSeq(cell(s.ref), "|") {
		if ref = strings.TrimSpace(ref); table.IsMissing(ref) {
			continue
		}
		m := spectraRef.FindStringSubmatch(ref)
		switch {
		case m == nil:
			return fmt.Errorf("the spectra_ref %.80q is not of the form ms_run[1]:scan=5; export the file again", ref)
		case d.byKey[m[1]] == nil:
			return fmt.Errorf("no line above gives %s-location; add one", m[1])
		case table.IsMissing(m[2]): // a run alone says that no fragment spectrum was used
			continue
		case strings.Contains(m[2], "scanID"):
			return fmt.Errorf("%.80q is in MS-DIAL's own numbering, which need not be the raw file's; give a table of scan numbers", m[2])
		}
		if d.refs++; counts {
			r := d.byKey[m[1]]
			r.setFormat(d.formats[m[1]])
			if err := r.add(spectrum{id: m[2], scans: cell(s.scans), title: cell(s.title)}); err != nil {
				return err
			}
		}
	}
	return nil
}
