// Package library reads spectral libraries, in the many dialects of MSP and MGF, and writes MGF.
//
// Both formats are lines of a key and a value, and then lines of fragments. An MGF
// entry stands between BEGIN IONS and END IONS; an MSP entry ends at the first key
// or blank line after its fragments. One reader takes both, whatever the file is called.
package library

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/klauspost/compress/gzip"

	"github.com/elute-ms/elute/internal/format/xmlscan"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/whole"
)

const (
	// longestLine allows for a comment that holds a whole structure.
	longestLine = 4 << 20
	// mostWarnings is how many bad entries are told of one by one.
	mostWarnings = 5
)

// Read reads a library. An entry that cannot be read whole is left out, with a warning.
func Read(path string) (references []ms.Reference, warnings []string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, whole.ReadError(path, err)
	}
	defer file.Close()
	return Parse(path, file)
}

// Parse reads a library from a stream, which may be gzipped or in UTF-16.
func Parse(path string, stream io.Reader) (references []ms.Reference, warnings []string, err error) {
	if stream, err = decode(stream); err != nil {
		return nil, nil, whole.ReadError(path, err)
	}
	lines := bufio.NewScanner(stream)
	lines.Buffer(make([]byte, 64<<10), longestLine)
	lines.Split(splitLines)
	r := reader{path: path}
	for r.line = 1; lines.Scan(); r.line++ {
		r.take(bytes.Trim(lines.Bytes(), " \t\ufeff\u00a0\x1a\x00"))
	}
	if err := lines.Err(); err != nil {
		return nil, nil, fmt.Errorf("%s, line %d: it cannot be read further (%w); is it a whole MSP or MGF file?", path, r.line, err)
	}
	if r.inIons {
		r.fail("the file ends within it")
	}
	if r.finish(); r.bad > mostWarnings {
		r.warnings = append(r.warnings, fmt.Sprintf("%s: %d more entries are left out", path, r.bad-mostWarnings))
	}
	if len(r.references) == 0 {
		return nil, r.warnings, fmt.Errorf("%s: it holds no spectrum; a library must be MSP or MGF", path)
	}
	return r.references, r.warnings, nil
}

// decode undoes gzip and UTF-16, where a stream has them.
func decode(stream io.Reader) (io.Reader, error) {
	buffered := bufio.NewReaderSize(stream, 64<<10)
	if head, _ := buffered.Peek(2); string(head) == "\x1f\x8b" {
		inflated, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, err
		}
		buffered = bufio.NewReader(inflated)
	}
	return xmlscan.FromUTF16(buffered), nil
}

// splitLines takes LF, CRLF, CRCRLF and a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexByte(data, '\n')
	if end < 0 {
		end = len(data)
	}
	line = bytes.TrimRight(data[:end], "\r")
	switch cr := bytes.IndexByte(line, '\r'); {
	case cr >= 0:
		return cr + 1, data[:cr], nil
	case end < len(data):
		return end + 1, data[:len(line)], nil
	case atEOF && end > 0:
		return end, data[:len(line)], nil
	}
	return 0, nil, nil
}

type reader struct {
	path       string
	line       int
	references []ms.Reference
	warnings   []string
	bad        int

	entry
	inIons bool
	points []ms.Point
}

func (r *reader) fail(format string, args ...any) {
	if r.fault == "" {
		r.fault, r.faultLine = fmt.Sprintf(format, args...), r.line
	}
}

func (r *reader) take(line []byte) {
	switch {
	case len(line) == 0:
		if !r.inIons && (len(r.points) >= max(1, r.declared) || r.declared == 0 && r.counted) {
			r.finish()
		}
	case bytes.IndexByte([]byte("#;!/"), line[0]) >= 0:
	case line[0] >= '0' && line[0] <= '9' || line[0] == '(' || line[0] == '.':
		if r.inIons || r.Line > 0 {
			r.takeFragments(line)
		} else if len(r.references) > 0 {
			r.Line = r.line
			r.fail("fragments stand outside any entry")
		}
	case bytes.EqualFold(line, []byte("BEGIN IONS")):
		if r.inIons {
			r.fail("it has no END IONS")
		}
		r.finish()
		r.inIons, r.Line = true, r.line
	case bytes.EqualFold(line, []byte("END IONS")):
		r.finish()
	default:
		r.takeKey(line)
	}
}

func (r *reader) takeKey(line []byte) {
	cut := bytes.IndexAny(line, ":=")
	if cut < 0 {
		if len(r.points) > 0 && (r.inIons || len(r.points) < r.declared) {
			r.fail("%.40q is no fragment", line)
		}
		return
	}
	var folded [32]byte
	key := folded[:0]
	for _, c := range line[:min(cut, len(folded))] {
		if c |= 0x20; c >= 'a' && c <= 'z' {
			key = append(key, c)
		}
	}
	if !r.inIons && (len(r.points) > 0 || r.fault != "" && r.counted || string(key) == "name" && r.named) {
		r.finish()
	}
	r.Line = cmp.Or(r.Line, r.line)
	r.set(string(key), bytes.TrimSpace(line[cut+1:]))
}

// takeFragments reads "m/z intensity" and perhaps a remark; or several pairs, parted by semicolons or in brackets.
func (r *reader) takeFragments(line []byte) {
	if quote := bytes.IndexByte(line, '"'); quote >= 0 && bytes.Count(line, []byte{'"'}) <= 2 {
		line = line[:quote]
	}
	for first := true; len(line) > 0; first = false {
		part := line
		if end := bytes.IndexAny(line, ";)"); end >= 0 {
			part, line = line[:end], line[end+1:]
		} else {
			line = nil
		}
		part = bytes.TrimLeft(part, " \t(,")
		mz, rest, okMZ := cutNumber(part)
		y, rest, okY := cutNumber(rest)
		// One more number is a count or a charge, but an even number of them are further pairs.
		if words := bytes.Fields(rest); len(line) == 0 && len(words) > 0 && len(words)%2 == 0 && !slices.ContainsFunc(words, isWord) {
			line = rest
		}
		switch {
		case okMZ && okY && mz > 0 && y >= 0 && y < math.MaxFloat32:
			r.points = append(r.points, ms.Point{MZ: mz, Intensity: float32(y)})
		case first: // later parts may be those of a remark
			r.fail("%.40q is not an m/z and an intensity", part)
		}
	}
}

func isWord(text []byte) bool {
	_, _, ok := cutNumber(text)
	return !ok
}

func cutNumber(text []byte) (x float64, rest []byte, ok bool) {
	end := bytes.IndexAny(text, " \t:")
	if end < 0 {
		end = len(text)
	}
	word := bytes.TrimRight(text[:end], ",")
	x, err := strconv.ParseFloat(string(word), 64)
	if before, after, found := bytes.Cut(word, []byte{','}); err != nil && found && bytes.IndexByte(before, '.') >= 0 { // 55.05,96
		x, err = strconv.ParseFloat(string(before), 64)
		return x, after, err == nil
	} else if err != nil {
		x, err = xmlscan.Number(word, "")
	}
	return x, bytes.TrimLeft(text[end:], " \t:"), err == nil && !math.IsInf(x, 0) && !math.IsNaN(x)
}

// finish ends the entry that is being read, if there is one.
func (r *reader) finish() {
	if r.counted && r.declared != len(r.points) && r.fault == "" {
		r.fault, r.faultLine = fmt.Sprintf("it declares %d fragments and has %d", r.declared, len(r.points)), r.Line
	}
	switch {
	case r.fault != "":
		if r.bad++; r.bad <= mostWarnings {
			r.warnings = append(r.warnings, fmt.Sprintf("%s, line %d: the entry %.60q is left out: %s", r.path, r.faultLine, r.Name, r.fault))
		}
	case len(r.points) > 0 && r.level <= 2:
		slices.SortStableFunc(r.points, ms.ByMZ)
		r.Points = slices.Clone(r.points)
		r.references = append(r.references, r.complete())
	}
	r.entry, r.inIons, r.points = entry{}, false, r.points[:0]
}
