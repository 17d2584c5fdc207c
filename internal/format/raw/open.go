// Package raw reads a raw file of any format. It tells the format by content,
// unpacks spectra on several cores, and hands them over in file order: sorted
// by m/z, centroided and filtered as the settings ask.
package raw

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"hash"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"

	"github.com/elute-ms/elute/internal/format/andi"
	"github.com/elute-ms/elute/internal/format/mzdata"
	"github.com/elute-ms/elute/internal/format/mzml"
	"github.com/elute-ms/elute/internal/format/mzxml"
	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/format/xmlscan"
	"github.com/elute-ms/elute/internal/whole"
)

const (
	gzipMagic = "\x1f\x8b"
	// headSize is how much of a file tells its format.
	headSize = 512
	// maxExpansion bounds how far a gzipped file may inflate. Real XML shrinks
	// by 2 to 40 times; padding shrinks by 1,000.
	maxExpansion = 200
	// freeExpansion is how much any gzipped file may inflate to.
	freeExpansion = 256 << 20
)

// source is an open raw file.
type source struct {
	packed.Reader
	format  string
	file    *os.File
	size    int64
	counter *counter
	scanner *xmlscan.Scanner // nil for netCDF
	spool   *os.File         // the inflated copy of a gzipped netCDF file
}

// counter counts the bytes read, and stops at a limit if it has one.
type counter struct {
	r     io.Reader
	n     int64
	limit func() int64
	hash  hash.Hash // may be nil
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if c.n += int64(n); c.hash != nil {
		c.hash.Write(p[:n])
	}
	if c.limit != nil && c.n > c.limit() {
		return n, fmt.Errorf("it inflates to more than %d times its size, which no real run does", maxExpansion)
	}
	return n, err
}

// openStream opens a file as far as its first inflated bytes.
func openStream(path string, sum hash.Hash) (s *source, r *bufio.Reader, gzipped bool, err error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil, false, err
	case info.IsDir() && vendorOf(path) != "":
		return nil, nil, false, &packed.UnsupportedError{What: vendorOf(path)}
	case !info.Mode().IsRegular():
		return nil, nil, false, &packed.NotRawError{What: "not an ordinary file"}
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, false, err
	}
	s = &source{file: file, size: info.Size(), counter: &counter{r: file, hash: sum}}
	r = bufio.NewReader(s.counter)
	if head, _ := r.Peek(2); string(head) != gzipMagic {
		return s, r, false, nil
	}
	compressed := bufio.NewReaderSize(r, 64<<10)
	z, err := gzip.NewReader(compressed)
	if err != nil {
		s.close()
		return nil, nil, false, gzipError(err)
	}
	limit := func() int64 { return freeExpansion + maxExpansion*s.counter.n }
	return s, bufio.NewReader(&counter{r: gzipReader{z, compressed}, limit: limit}), true, nil
}

// gzipReader reads the members of a gzip file, and ignores padding after them, as gzip does.
type gzipReader struct {
	member     *gzip.Reader
	compressed *bufio.Reader
}

func (z gzipReader) Read(p []byte) (int, error) {
	z.member.Multistream(false)
	n, err := z.member.Read(p)
	if errors.Is(err, io.EOF) {
		if next, _ := z.compressed.Peek(len(gzipMagic)); string(next) == gzipMagic {
			err = z.member.Reset(z.compressed)
		}
	}
	return n, gzipError(err)
}

func gzipError(err error) error {
	switch {
	case err == nil || errors.Is(err, io.EOF):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return xmlscan.ErrCutOff
	}
	return fmt.Errorf("its gzip data is corrupt (%w)", err)
}

func open(path string, sum hash.Hash) (*source, error) {
	s, r, gzipped, err := openStream(path, sum)
	if err != nil {
		return nil, err
	}
	head, err := r.Peek(headSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
	case len(head) == 0:
		err = errors.New("the file is empty")
	case isNetCDF(head):
		err = s.startNetCDF(r, gzipped)
	case isXML(head):
		err = s.startXML(xmlscan.FromUTF16(r))
	default:
		err = foreign(path, head)
	}
	if err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func isNetCDF(head []byte) bool {
	return len(head) > 3 && string(head[:3]) == "CDF" && head[3] < ' '
}

func isXML(head []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(head, "\xef\xbb\xbf\xff\xfe\x00 \t\r\n"), []byte("<"))
}

func (s *source) startXML(r io.Reader) error {
	s.scanner = xmlscan.New(r)
	if _, err := s.scanner.Next(); err != nil {
		return err
	}
	switch root := string(s.scanner.Name()); root {
	case "mzML", "indexedmzML":
		s.format, s.Reader = "mzML", mzml.NewReader(s.scanner)
	case "mzXML", "msRun":
		s.format, s.Reader = "mzXML", mzxml.NewReader(s.scanner)
	case "mzData":
		s.format, s.Reader = "mzData", mzdata.NewReader(s.scanner)
	default:
		return &packed.NotRawError{What: fmt.Sprintf("XML of another kind (%.40q)", root)}
	}
	return nil
}

// startNetCDF inflates a gzipped file to disk first, as netCDF is not read in order.
func (s *source) startNetCDF(r io.Reader, gzipped bool) (err error) {
	s.format = "netCDF"
	file, size := s.file, s.size
	if gzipped {
		if s.spool, err = os.CreateTemp("", "elute-*.cdf"); err != nil {
			return &whole.WriteError{Path: os.TempDir(), Err: err}
		}
		file = s.spool
		if size, err = io.Copy(s.spool, r); err != nil {
			if failed := new(os.PathError); errors.As(err, &failed) && failed.Op == "write" {
				return &whole.WriteError{Path: s.spool.Name(), Err: err}
			}
			return err
		}
	}
	s.Reader, err = andi.NewReader(file, size)
	return err
}

// finish checks what follows the last record.
func (s *source) finish() error {
	if s.scanner == nil {
		return nil
	}
	return s.scanner.Finish()
}

func (s *source) close() {
	_ = s.file.Close()
	if s.spool != nil {
		_ = s.spool.Close()
		_ = os.Remove(s.spool.Name())
	}
}
