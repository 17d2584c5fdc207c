// Package xmlscan is a pull scanner for the XML of mass spectrometry files. It
// allocates nothing for a tag and streams long text, where encoding/xml alone
// would be slower than a whole analysis may be.
//
// It checks that tags nest, drops namespace prefixes, and skips comments,
// processing instructions and the document type. It never expands an entity
// that a document declares, so no input can make it open a file or a connection.
// The input must be a superset of ASCII: UTF-8 or a one-byte code page.
package xmlscan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

const (
	bufferSize = 256 << 10
	// maxMarkup bounds one tag or comment. Real ones stay under a megabyte.
	maxMarkup = 16 << 20
	// maxDepth bounds nesting. Real files stay under 20.
	maxDepth = 256
	// maxAttributes bounds one tag's attributes. Real ones have under 40.
	maxAttributes = 1024
)

// ErrCutOff means that the input ended before its root element did.
var ErrCutOff = errors.New("the file is cut off")

var errNeedMore = errors.New("the markup goes on past the buffer")

// Kind is the kind of a tag.
type Kind int8

// The kinds. An empty element, <a/>, gives a Start and then an End.
const (
	Start Kind = iota + 1
	End
)

type attribute struct{ name, value []byte }

// Scanner reads one document. What its methods return is valid until the next
// call of Next or Text.
type Scanner struct {
	r        io.Reader
	buf      []byte
	pos, end int
	base     int64 // the offset in the input of buf[0]
	readErr  error

	name       []byte
	attributes []attribute
	selfClosed bool
	open       []byte // the names of the open elements, joined
	starts     []int  // where each begins in open
	done       bool   // the root has closed
}

// New returns a scanner for r.
func New(r io.Reader) *Scanner {
	return &Scanner{r: r, buf: make([]byte, bufferSize)}
}

// Name returns the current tag's name without its prefix.
func (s *Scanner) Name() []byte { return s.name }

// Depth returns how many elements are open.
func (s *Scanner) Depth() int { return len(s.starts) }

// Next moves to the next tag. After the root's end it returns io.EOF.
func (s *Scanner) Next() (Kind, error) {
	if s.selfClosed {
		s.selfClosed = false
		s.pop()
		return End, nil
	}
	if s.done {
		return 0, io.EOF
	}
	for {
		i := bytes.IndexByte(s.buf[s.pos:s.end], '<')
		// A hole in a copy is filled with zeros, and may have swallowed whole scans.
		// Text as short as an indent cannot be one.
		if text := s.buf[s.pos:s.end]; (i < 0 || i > 64) && len(s.starts) > 0 {
			if i >= 0 {
				text = text[:i]
			}
			if bytes.IndexByte(text, 0) >= 0 {
				return 0, s.malformed("zero bytes stand where text should be")
			}
		}
		if i < 0 {
			s.pos = s.end
		} else {
			s.pos += i
			kind, err := s.markup(s.buf[s.pos:s.end])
			if err == nil && kind == 0 {
				continue
			}
			if err != errNeedMore { //nolint:errorlint // never wrapped, and this is the hot path
				return kind, err
			}
		}
		if err := s.fill(); err != nil {
			return 0, err
		}
	}
}

// NextStart moves to the next start tag. After the root's end it returns io.EOF.
func (s *Scanner) NextStart() error {
	for {
		if kind, err := s.Next(); err != nil || kind == Start {
			return err
		}
	}
}

// Inside calls visit at each start tag within the element that has just started, and moves past its end.
func (s *Scanner) Inside(visit func() error) error {
	for depth := s.Depth(); s.Depth() >= depth; {
		kind, err := s.Next()
		if err == nil && kind == Start {
			err = visit()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Skip moves past the end of the element that has just started.
func (s *Scanner) Skip() error { return s.Inside(func() error { return nil }) }

// Finish reads what follows the root, so that a checksum at the end of a
// compressed input is checked. A second document there is an error.
func (s *Scanner) Finish() error {
	s.done = false
	kind, err := s.Next()
	switch {
	case kind == Start:
		return s.malformed("a second document follows the first")
	case errors.Is(s.readErr, io.EOF) && errors.Is(err, ErrCutOff):
		return nil
	}
	return err
}

// fill keeps the unread bytes and reads more after them.
func (s *Scanner) fill() error {
	if s.readErr != nil {
		if errors.Is(s.readErr, io.EOF) || errors.Is(s.readErr, io.ErrUnexpectedEOF) {
			return ErrCutOff
		}
		return s.readErr
	}
	s.base += int64(s.pos)
	s.end = copy(s.buf, s.buf[s.pos:s.end])
	s.pos = 0
	if s.end > len(s.buf)/2 {
		if len(s.buf) >= maxMarkup {
			return s.malformed("a tag or comment does not end")
		}
		s.buf = append(s.buf, make([]byte, len(s.buf))...)
	}
	for s.end < len(s.buf) && s.readErr == nil {
		var n int
		n, s.readErr = s.r.Read(s.buf[s.end:])
		s.end += n
	}
	return nil
}

func (s *Scanner) malformed(format string, args ...any) error {
	return fmt.Errorf("broken XML at byte %d: %s", s.base+int64(s.pos), fmt.Sprintf(format, args...))
}

func (s *Scanner) pop() {
	last := len(s.starts) - 1
	s.open, s.starts = s.open[:s.starts[last]], s.starts[:last]
	s.done = last == 0
}
