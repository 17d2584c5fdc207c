// Package whole writes files that appear whole or not at all. Each is written
// under a hidden name beside its place, and renamed when all are complete.
// It also knows the ways of each system with paths: wildcards, URLs, read errors, held files and full disks.
package whole

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

// WriteError is a failure to write a file, as opposed to a fault of the input.
type WriteError struct {
	Path string
	Err  error
}

func (e *WriteError) Error() string {
	cause := e.Err
	for errors.Unwrap(cause) != nil { // the layers above name the hidden file
		cause = errors.Unwrap(cause)
	}
	advice := "check the folder, or choose another"
	switch {
	case isFull(e.Err):
		advice = "free some room on that disk, or choose a folder on another"
	case errors.Is(e.Err, fs.ErrPermission) || isHeld(e.Err):
		advice = "close any program that has it open, or choose a folder that you may write to"
	}
	return fmt.Sprintf("cannot write %s: %v; %s", e.Path, cause, advice)
}

func (e *WriteError) Unwrap() error { return e.Err }

// Batch is a set of files that replace their predecessors together.
// The zero Batch is ready; defer its Discard.
type Batch struct {
	files []*File
	stale []string
}

// File is a file of a Batch. A write error sticks, and Commit reports it.
type File struct {
	*bufio.Writer
	path    string
	part    *os.File
	scratch bool
}

type namedWriter struct{ file *File }

func (w namedWriter) Write(p []byte) (int, error) {
	n, err := w.file.part.Write(p)
	if err != nil {
		return n, &WriteError{w.file.path, err}
	}
	return n, nil
}

// Create starts a file, and its folder if need be.
func (b *Batch) Create(path string) (*File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, &WriteError{path, errors.New("a folder has that name")}
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, &WriteError{filepath.Dir(path), err}
	}
	part, err := os.OpenFile(hiddenName(path), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, &WriteError{path, err}
	}
	f := &File{path: path, part: part}
	f.Writer = bufio.NewWriterSize(namedWriter{f}, 64<<10)
	b.files = append(b.files, f)
	return f, nil
}

// WriteFile writes one file whole, and durably.
func WriteFile(path string, data []byte) error {
	var b Batch
	defer b.Discard()
	file, err := b.Create(path)
	if err != nil {
		return err
	}
	_, _ = file.Write(data) // the commit tells
	return b.Commit(true)
}

// Remove has an earlier file deleted with the commit, as it would not fit the new ones.
func (b *Batch) Remove(path string) { b.stale = append(b.stale, path) }

// Withdraw gives up a file that was started, and has its predecessor deleted.
func (b *Batch) Withdraw(f *File) { f.scratch, b.stale = true, append(b.stale, f.path) }

// ReadBack returns what has been written to a file, which is then only scratch:
// it is deleted with its batch, and never put in place.
func (f *File) ReadBack() (io.Reader, error) {
	f.scratch = true
	if err := f.Flush(); err != nil {
		return nil, err
	}
	return io.NewSectionReader(f.part, 0, math.MaxInt64), nil
}

// Commit puts every file in its place, or leaves the earlier ones as they were.
// A durable commit also waits until the disk holds the data.
func (b *Batch) Commit(durable bool) error { return b.CommitWith(durable, func() error { return nil }) }

// CommitWith is Commit with a change elsewhere, which is made when only the renaming is left. If that fails, so does the commit.
func (b *Batch) CommitWith(durable bool, change func() error) error {
	files := slices.DeleteFunc(slices.Clone(b.files), func(f *File) bool { return f.scratch })
	// Side by side, they wait for the disk only once.
	var closing sync.WaitGroup
	faults := make([]error, len(files))
	for i, f := range files {
		closing.Go(func() { faults[i] = f.close(durable) })
	}
	if closing.Wait(); cmp.Or(faults...) != nil {
		return cmp.Or(faults...)
	}
	// On Windows a table that is open in a spreadsheet cannot be replaced.
	// Find that out before the first rename, so that old and new never mix.
	earlier := slices.Clone(b.stale)
	for _, f := range files {
		earlier = append(earlier, f.path)
	}
	for _, path := range earlier {
		if err := patiently(func() error { return CheckReplaceable(path) }); err != nil {
			return err
		}
	}
	if err := change(); err != nil {
		return err
	}
	for _, path := range b.stale {
		if err := patiently(func() error { return os.Remove(path) }); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return &WriteError{path, err}
		}
	}
	for _, f := range files {
		if err := patiently(func() error { return os.Rename(f.part.Name(), f.path) }); err != nil {
			return &WriteError{f.path, err}
		}
	}
	return nil
}

// CheckReplaceable returns the error that a commit would now meet in replacing a file, if any.
func CheckReplaceable(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		err = file.Close()
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return &WriteError{path, err}
	}
	return nil
}

// patiently waits up to two seconds for a file: on Windows, virus scanners and cloud folders hold each new one for a moment.
func patiently(do func() error) error {
	err := do()
	for pause := time.Millisecond; isHeld(err) && pause < 2*time.Second; pause *= 2 {
		time.Sleep(pause)
		err = do()
	}
	return err
}

func (f *File) close(durable bool) (err error) {
	if err := f.Flush(); err != nil {
		return err
	}
	if durable {
		err = f.part.Sync()
	}
	if err = cmp.Or(err, f.part.Close()); err != nil {
		return &WriteError{f.path, err}
	}
	return nil
}

// Discard deletes whatever was not committed.
func (b *Batch) Discard() {
	for _, f := range b.files {
		_ = f.part.Close()
		_ = os.Remove(f.part.Name())
	}
	b.files = nil
}

// Part returns where the file is until it is committed.
func (f *File) Part() string { return f.part.Name() }

// Size returns how much has been written so far.
func (f *File) Size() int64 {
	written, _ := f.part.Seek(0, io.SeekCurrent)
	return written + int64(f.Buffered())
}
