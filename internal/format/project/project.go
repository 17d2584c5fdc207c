// Package project reads the projects of El-MAVEN (.mzroll, .emDB) and of MAVEN (.mzrollDB) as tables of a study.
// It tells the format by content, and never changes a file. A project is held in memory.
package project

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// Project is the contents of a project file.
type Project struct {
	Path string
	// Columns are its samples. Every table shares them.
	Columns []result.Column
	Tables  []Table
	// Warnings say what was left out or changed, without naming the file.
	Warnings []string
}

// Table is a peak table with its rows. Its name is a proposal, which another table may have too.
type Table struct {
	result.Table
	Features []result.Feature
	// Peaks returns the peak in each column of the feature at a place in Features, before the sample's scaling.
	Peaks func(row int) []ms.Peak
}

// The programs whose projects are read.
const (
	elMaven = "El-MAVEN"
	maven   = "MAVEN"
)

var errNoProject = errors.New("it is no project of El-MAVEN or MAVEN; name a .mzroll, .emDB or .mzrollDB file")

// contents is what the readers find, in the terms that the formats share.
type contents struct {
	program   string
	samples   []*sample
	groups    []*group // those without a parent
	compounds map[compoundKey]*compound
	// uncorrected says that some peaks have no AreaTop with the baseline taken off.
	uncorrected bool
	warnings    []string
}

func (c *contents) warn(format string, args ...any) {
	c.warnings = append(c.warnings, fmt.Sprintf(format, args...))
}

// Read reads a project, and looks for its raw files.
func Read(path string) (*Project, error) {
	c := &contents{program: elMaven, compounds: map[compoundKey]*compound{}}
	if err := c.read(path); err != nil {
		if cause := new(fs.PathError); errors.As(err, &cause) {
			err = fmt.Errorf("it cannot be read: %w", cause.Err)
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	p := &Project{Path: path, Columns: c.columns(filepath.Dir(path))}
	p.Tables = c.tables(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), p.Columns)
	p.Warnings = c.warnings
	return p, nil
}

func (c *contents) read(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if info.IsDir() {
		return errors.New("it is a folder; name the .mzroll, .emDB or .mzrollDB files in it")
	}
	in := bufio.NewReader(file)
	head, err := in.Peek(sqliteHeader)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case len(head) == 0:
		return errors.New("it is empty; copy or save the project again")
	case bytes.HasPrefix(head, []byte("SQLite format 3\x00")):
		return c.readDatabase(path, head, info.Size())
	case bytes.HasPrefix(bytes.TrimLeft(head, "\ufeff \t\r\n"), []byte("<")):
		return c.readMzroll(in)
	}
	return errNoProject
}
