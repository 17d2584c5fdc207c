package packed

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"slices"

	"github.com/segmentio/asm/base64"

	"github.com/elute-ms/elute/internal/format/xmlscan"
)

var errBase64 = errors.New("an array is not valid base64")

// Base64 decodes the text of XML elements. Its zero value is ready.
type Base64 struct {
	pending []byte // characters that wait for the rest of their group of four
	array   *Array
}

// Read decodes the text of the element that has just started into a.Data. The
// array's other fields must be set, as they bound how much text is believable.
func (b *Base64) Read(s *xmlscan.Scanner, a *Array) error {
	a.Data, b.pending, b.array = a.Data[:0], b.pending[:0], a
	if err := s.Text(b.add); err != nil {
		return err
	}
	if len(b.pending) == 0 {
		return nil
	}
	for len(b.pending) < 4 { // some writers leave the padding out
		b.pending = append(b.pending, '=')
	}
	return b.decode(b.pending)
}

func (b *Base64) add(text []byte) error {
	// Nearly always an array comes in one piece, with no line breaks.
	if len(b.pending) == 0 && len(text)%4 == 0 && b.decode(text) == nil {
		return nil
	}
	if bytes.IndexByte(text, '&') >= 0 {
		text = []byte(html.UnescapeString(string(text)))
	}
	b.pending = appendWithoutSpace(b.pending, text)
	n := len(b.pending) &^ 3
	err := b.decode(b.pending[:n])
	b.pending = b.pending[:copy(b.pending, b.pending[n:])]
	return err
}

func appendWithoutSpace(dst, text []byte) []byte {
	spaced := false
	for _, c := range []byte(" \n\r\t") {
		spaced = spaced || bytes.IndexByte(text, c) >= 0
	}
	if !spaced {
		return append(dst, text...)
	}
	for field := range bytes.FieldsSeq(text) {
		dst = append(dst, field...)
	}
	return dst
}

func (b *Base64) decode(text []byte) error {
	a := b.array
	// Compression can add a little to data that does not compress.
	limit := a.maxBytes() + a.maxBytes()/100 + 1024
	need := len(text) / 4 * 3
	if len(a.Data) > limit {
		return a.tooLong()
	}
	// The vector code stores whole registers, past the end of its output.
	const register = 32
	if room := need + register; cap(a.Data)-len(a.Data) < room {
		// Go straight to a large array's full size: growing by steps would
		// leave several copies of it in memory.
		if len(a.Data) > 16<<20 {
			a.Data = append(make([]byte, 0, limit+room+len(text)), a.Data...)
		}
		a.Data = slices.Grow(a.Data, room)
	}
	n, err := base64.StdEncoding.Decode(a.Data[len(a.Data):cap(a.Data)], text)
	if err != nil {
		return errBase64
	}
	a.Data = a.Data[:len(a.Data)+n]
	return nil
}

func (a *Array) tooLong() error {
	if a.Length == Undeclared {
		return fmt.Errorf("an array holds more than the limit of %d values", MaxPoints)
	}
	return fmt.Errorf("an array holds more than the %d values that it declares", a.Length)
}
