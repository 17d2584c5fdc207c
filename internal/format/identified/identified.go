// Package identified reads which MS2 scans were identified, from mzIdentML,
// mzTab or a table. It applies no score threshold of its own.
//
// The specifications are at https://github.com/HUPO-PSI/mzIdentML and
// https://github.com/HUPO-PSI/mzTab.
package identified

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/elute-ms/elute/internal/format/xmlscan"
)

// headSize is how much of a file tells its format.
const headSize = 1024

// Scans are the identified scans of one run. An ID is a native id, such as
// "scan=5" or "index=4", or a bare scan number.
type Scans struct {
	Run    string   // the raw file as the source names it, without folders or URL escapes, extensions kept; "" if it names none
	File   string   // the path of the file that says so
	Format string   // "mzIdentML", "mzTab" or "table"
	IDs    []string // sorted as text, each once; may be empty for a run that was searched without result
}

var (
	resultName = regexp.MustCompile(`(?i)^[^.].*\.(mzid|mztab)(\.gz)?$`)
	mzTabStart = regexp.MustCompile(`^"?(MTD|COM)"?[\t\r\n]`)
)

// Read reads a file, or the mzIdentML and mzTab files directly in a folder.
// Runs come in the order in which the files name them. Two may share a name,
// if they come from two files or lay in two folders.
func Read(path string) (all []Scans, warnings []string, err error) {
	files, err := list(path)
	if err != nil {
		return nil, nil, err
	}
	for _, file := range files {
		scans, more, err := readFile(file)
		if err != nil {
			return nil, nil, err
		}
		all, warnings = append(all, scans...), append(warnings, more...)
	}
	return all, warnings, nil
}

func list(path string) (files []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil // opening it says what is wrong
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, explain(path, err)
	}
	for _, entry := range entries {
		if !entry.IsDir() && resultName.MatchString(entry.Name()) {
			files = append(files, filepath.Join(path, entry.Name()))
		}
	}
	if files == nil {
		return nil, fmt.Errorf("%s: the folder holds no .mzid, .mzid.gz or .mzTab file; to use a table, name the file itself", path)
	}
	return files, nil
}

func readFile(path string) ([]Scans, []string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, explain(path, err)
	}
	defer file.Close()
	return read(path, file)
}

func read(path string, file io.Reader) ([]Scans, []string, error) {
	r := bufio.NewReader(file)
	if magic, _ := r.Peek(2); string(magic) == "\x1f\x8b" {
		z, err := gzip.NewReader(r)
		if err != nil {
			return nil, nil, explain(path, err)
		}
		r = bufio.NewReader(z)
	}
	head, err := r.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, explain(path, err)
	}
	head, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), head)
	head = bytes.TrimSpace(head)
	text := transform.NewReader(r, unicode.BOMOverride(transform.Nop))
	switch {
	case bytes.HasPrefix(head, []byte("<")):
		return readXML(path, text)
	case mzTabStart.Match(head):
		return readMzTab(path, text)
	}
	return readTable(path, r)
}

// explain words a failure to get at a file's contents.
func explain(path string, err error) error {
	var system *fs.PathError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: there is no such file or folder", path)
	case errors.As(err, &system):
		return fmt.Errorf("%s: it cannot be read: %w", path, system.Err)
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = xmlscan.ErrCutOff
	}
	return fmt.Errorf("%s: %w; copy or export it again", path, err)
}
