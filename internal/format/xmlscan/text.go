package xmlscan

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Attr returns an attribute of the current start tag, trimmed and with its
// character references resolved. An absent attribute is empty.
func (s *Scanner) Attr(name string) []byte {
	for i := range s.attributes {
		if a := &s.attributes[i]; string(a.name) == name {
			if bytes.IndexByte(a.value, '&') >= 0 {
				return bytes.TrimSpace([]byte(html.UnescapeString(string(a.value))))
			}
			return bytes.TrimSpace(a.value)
		}
	}
	return nil
}

// String copies text out of the scanner. Text that is not UTF-8 is taken as
// Windows-1252, which holds ISO-8859-1: files misdeclare their encoding too
// often for the declaration to be of use.
func String(b []byte) string {
	if utf8.Valid(b) {
		return string(b)
	}
	text, _ := charmap.Windows1252.NewDecoder().Bytes(b)
	return string(text)
}

// FromUTF16 turns UTF-16 into UTF-8, and leaves other text as it is. It goes by
// the byte order mark, or else by the zero byte in a first letter that is ASCII.
func FromUTF16(r *bufio.Reader) io.Reader {
	var order unicode.Endianness
	switch head, _ := r.Peek(2); {
	case len(head) < 2:
		return r
	case string(head) == "\xff\xfe" || head[1] == 0:
		order = unicode.LittleEndian
	case string(head) == "\xfe\xff" || head[0] == 0:
		order = unicode.BigEndian
	default:
		return r
	}
	return transform.NewReader(r, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
}

// Number parses a finite number; what names it in the error. Converters on
// European desktops have been known to write a decimal comma.
func Number(b []byte, what string) (float64, error) {
	x, err := strconv.ParseFloat(string(b), 64)
	if err != nil {
		x, err = strconv.ParseFloat(strings.Replace(string(b), ",", ".", 1), 64)
	}
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("the %s %.40q is not a number", what, b)
	}
	return x, nil
}

// Text hands the text after the current start tag to use, piece by piece, up
// to the next tag. It reads through comments and CDATA sections. A character
// reference is never split between pieces, and is left as it is.
func (s *Scanner) Text(use func([]byte) error) error {
	if s.selfClosed {
		return nil
	}
	for {
		b := s.buf[s.pos:s.end]
		n := bytes.IndexByte(b, '<')
		if n < 0 {
			n = wholeReferences(b)
		}
		if err := use(b[:n]); err != nil {
			return err
		}
		s.pos += n
		b = b[n:]
		err := errNeedMore
		switch {
		case len(b) < 2 || b[0] != '<':
		case b[1] != '!' && b[1] != '?':
			return nil
		case bytes.HasPrefix(b, []byte(cdataStart)):
			s.pos += len(cdataStart)
			err = s.cdata(use)
		default:
			_, err = s.markup(b)
		}
		if errors.Is(err, errNeedMore) {
			err = s.fill()
		}
		if err != nil {
			return err
		}
	}
}

// wholeReferences returns how much of b can go without splitting a reference.
func wholeReferences(b []byte) int {
	from := max(0, len(b)-len("&#x00000000;"))
	if i := bytes.LastIndexByte(b[from:], '&'); i >= 0 {
		return from + i
	}
	return len(b)
}

func (s *Scanner) cdata(use func([]byte) error) error {
	const closer = "]]>"
	for {
		b := s.buf[s.pos:s.end]
		if i := bytes.Index(b, []byte(closer)); i >= 0 {
			s.pos += i + len(closer)
			return use(b[:i])
		}
		n := max(0, len(b)-len(closer))
		s.pos += n
		if err := use(b[:n]); err != nil {
			return err
		}
		if err := s.fill(); err != nil {
			return err
		}
	}
}
