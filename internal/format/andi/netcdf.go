package andi

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/format/xmlscan"
)

// This file reads the netCDF container in its classic (CDF-1), 64-bit offset
// (CDF-2) and 64-bit data (CDF-5) forms. All is big-endian and padded to four
// bytes. The header lists dimensions, attributes and variables. A variable is
// stored in one piece, unless its first dimension is the unlimited one: all such
// variables take turns, record by record, at the end of the file.
// https://docs.unidata.ucar.edu/netcdf-c/current/file_format_specifications.html

const (
	dimensionList = 10
	variableList  = 11
	attributeList = 12
	charType      = 2
	// maxHeader bounds the header. Real ones take a few kilobytes.
	maxHeader = 4 << 20
)

var errHeader = errors.New("its netCDF header is corrupt")

type attribute struct {
	text   string
	number float64
}

type variable struct {
	kind       packed.Type
	attributes map[string]attribute
	dimensions int
	isRecord   bool
	length     int64 // of the first dimension
	begin      int64
	stride     int64 // from one step of the first dimension to the next
}

type container struct {
	file       io.ReaderAt
	size       int64
	attributes map[string]attribute
	variables  map[string]*variable
}

// header reads the fields of a header. Its first error sticks.
type header struct {
	r                     *bufio.Reader
	countSize, offsetSize int
	err                   error
}

func openContainer(file io.ReaderAt, size int64) (*container, error) {
	h := header{r: bufio.NewReader(io.NewSectionReader(file, 0, maxHeader)), countSize: 4, offsetSize: 4}
	switch string(h.bytes(4)) {
	case "CDF\x01":
	case "CDF\x02":
		h.offsetSize = 8
	case "CDF\x05":
		h.countSize, h.offsetSize = 8, 8
	default:
		return nil, errHeader
	}
	records := h.integer(h.countSize)
	var lengths []int64
	h.list(dimensionList, func(string) { lengths = append(lengths, h.count()) })
	c := &container{file: file, size: size, attributes: h.attributes(), variables: map[string]*variable{}}
	var inRecords []*variable
	h.list(variableList, func(name string) {
		v := h.variable(lengths)
		c.variables[name] = v
		if v.isRecord {
			inRecords = append(inRecords, v)
		}
	})
	if h.err != nil {
		return nil, h.err
	}
	c.layOutRecords(inRecords, records)
	return c, nil
}

func (c *container) layOutRecords(variables []*variable, records int64) {
	var recordSize int64
	for _, v := range variables {
		recordSize += (v.stride + 3) &^ 3
	}
	if len(variables) == 1 { // a lone record variable is not padded
		recordSize = variables[0].stride
	}
	// A file that was written as a stream leaves the count to its size.
	if streaming := records == math.MaxUint32 || records == -1; streaming && recordSize > 0 {
		records = (c.size - variables[0].begin) / recordSize
	}
	for _, v := range variables {
		v.length, v.stride = max(0, records), recordSize
	}
}

func (h *header) fail(err error) {
	if h.err == nil {
		h.err = err
	}
}

func (h *header) bytes(n int64) []byte {
	if n < 0 || n > maxHeader {
		h.fail(errHeader)
	}
	if h.err != nil {
		return nil
	}
	b := make([]byte, (n+3)&^3)
	if _, err := io.ReadFull(h.r, b); err != nil {
		h.fail(fmt.Errorf("in its netCDF header: %w", xmlscan.ErrCutOff))
		return nil
	}
	return b[:n]
}

func (h *header) integer(size int) (v int64) {
	for _, c := range h.bytes(int64(size)) {
		v = v<<8 | int64(c)
	}
	return v
}

func (h *header) count() int64 {
	// Far above any real count, and low enough for products not to overflow.
	const most = 1 << 36
	n := h.integer(h.countSize)
	if n < 0 || n > most {
		h.fail(errHeader)
		return 0
	}
	return n
}

// list reads a list, whose items all begin with a name.
func (h *header) list(tag int64, item func(name string)) {
	found, n := h.integer(4), h.count()
	if found != tag && (found != 0 || n != 0) {
		h.fail(errHeader)
	}
	for ; n > 0 && h.err == nil; n-- {
		item(string(h.bytes(h.count())))
	}
}

func (h *header) numberType() (kind packed.Type, isText bool) {
	types := [...]packed.Type{
		1: packed.Int8, charType: packed.Uint8, packed.Int16, packed.Int32, packed.Float32, packed.Float64,
		packed.Uint8, packed.Uint16, packed.Uint32, packed.Int64, packed.Uint64,
	}
	code := h.integer(4)
	if code < 1 || code >= int64(len(types)) {
		h.fail(errHeader)
		return packed.Uint8, false
	}
	return types[code], code == charType
}

func (h *header) attributes() map[string]attribute {
	attributes := map[string]attribute{}
	h.list(attributeList, func(name string) {
		kind, isText := h.numberType()
		data := h.bytes(h.count() * int64(kind.Size()))
		if isText {
			text := strings.TrimSpace(strings.Trim(string(data), "\x00"))
			number, _ := xmlscan.Number([]byte(text), "") // some exporters write a scale factor as text
			attributes[name] = attribute{text, number}
		} else if len(data) > 0 {
			first := packed.Array{Data: data[:kind.Size()], Length: 1, Type: kind, BigEndian: true}
			values, _ := new(packed.Unpacker).Array(&first, nil)
			attributes[name] = attribute{number: values[0]}
		}
	})
	return attributes
}

func (h *header) variable(lengths []int64) *variable {
	v := &variable{length: 1, stride: 1}
	for n := h.count(); n > 0 && h.err == nil; n-- {
		id := h.count()
		switch {
		case id >= int64(len(lengths)):
			h.fail(errHeader)
		case v.dimensions == 0:
			v.length, v.isRecord = lengths[id], lengths[id] == 0
		case float64(v.stride)*float64(lengths[id]) > math.MaxUint32:
			h.fail(errHeader)
		default:
			v.stride *= lengths[id]
		}
		v.dimensions++
	}
	v.attributes = h.attributes()
	v.kind, _ = h.numberType()
	v.stride *= int64(v.kind.Size())
	h.integer(h.countSize) // the variable's size, which follows from the rest
	if v.begin = h.integer(h.offsetSize); v.begin < 0 {
		h.fail(errHeader)
	}
	return v
}

// read fills the array with n values of a one-dimensional variable.
func (c *container) read(v *variable, first int64, n int, a *packed.Array) error {
	a.Reset()
	a.Length, a.Type, a.BigEndian = n, v.kind, true
	a.Scale, a.Shift = v.attributes["scale_factor"].number, v.attributes["add_offset"].number
	if a.Scale == 0 {
		a.Scale = 1
	}
	if strings.EqualFold(v.attributes["_Unsigned"].text, "true") && v.kind >= packed.Int8 && v.kind <= packed.Int64 {
		a.Type += packed.Uint8 - packed.Int8
	}
	// What was never written holds a fill value. That of floats is too large to be believed anyway.
	a.Missing = cmp.Or(v.attributes["_FillValue"].number, map[packed.Type]float64{packed.Int16: -32767, packed.Int32: -2147483647}[a.Type])
	if n == 0 {
		return nil
	}
	size := int64(v.kind.Size())
	if float64(v.begin)+float64(first+int64(n)-1)*float64(v.stride)+float64(size) > float64(c.size) {
		return xmlscan.ErrCutOff
	}
	// Read pieces of the file, and close up the other variables' values in each.
	perPiece := max(1, (1<<20)/v.stride)
	for done := int64(0); done < int64(n); done += perPiece {
		count := min(perPiece, int64(n)-done)
		span := (count-1)*v.stride + size
		a.Data = slices.Grow(a.Data, int(span))
		piece := a.Data[len(a.Data):][:span]
		if _, err := c.file.ReadAt(piece, v.begin+(first+done)*v.stride); err != nil {
			return err
		}
		for i := int64(1); i < count && v.stride != size; i++ {
			copy(piece[i*size:(i+1)*size], piece[i*v.stride:])
		}
		a.Data = a.Data[:len(a.Data)+int(count*size)]
	}
	return nil
}
