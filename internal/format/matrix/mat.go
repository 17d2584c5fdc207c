// Package matrix reads matrices of intensities: variables of MATLAB's MAT files,
// version 5 ("MAT-File Format", MathWorks), and tables of numbers.
package matrix

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"github.com/klauspost/compress/zlib"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/whole"
)

// mostValues bounds a matrix at 1 GB in memory.
const mostValues = 256 << 20

// The types of a MAT file's elements, and the classes of its arrays.
const (
	typeInt8, typeUint8        = 1, 2
	typeInt16, typeUint16      = 3, 4
	typeInt32, typeUint32      = 5, 6
	typeSingle, typeDouble     = 7, 9
	typeInt64, typeUint64      = 12, 13
	typeMatrix, typeCompressed = 14, 15
	classDouble, classUint64   = 6, 15
	flagComplex                = 0x800
	headerSize                 = 128
)

var errCut = errors.New("it is cut off or damaged")

// ReadMAT reads one variable, which must be a full matrix of real numbers.
func ReadMAT(path, name string) (dsp.Matrix, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return dsp.Matrix{}, whole.ReadError(path, err)
	}
	m, err := parseMAT(data, name)
	if err != nil {
		return m, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func parseMAT(data []byte, name string) (m dsp.Matrix, err error) {
	var order binary.ByteOrder
	switch {
	case len(data) >= headerSize && string(data[124:128]) == "\x00\x01IM":
		order = binary.LittleEndian
	case len(data) >= headerSize && string(data[124:128]) == "\x01\x00MI":
		order = binary.BigEndian
	default:
		return m, errors.New("it is not a MAT file of version 5 to 7; in MATLAB, save it with -v7")
	}
	var names []string
	for data = data[headerSize:]; len(data) > 0; {
		if len(data) < 8 || int64(order.Uint32(data[4:])) > int64(len(data)-8) {
			return m, errCut
		}
		kind, size := order.Uint32(data), int(order.Uint32(data[4:]))
		e := elements{bytes.NewReader(data[:8+size]), order}
		if kind == typeCompressed {
			if e.Reader, err = zlib.NewReader(bytes.NewReader(data[8 : 8+size])); err != nil {
				return m, errCut
			}
		}
		found, m, err := e.variable(name)
		if err != nil || found == name {
			return m, err
		}
		if data = data[8+size:]; found != "" {
			names = append(names, found)
		}
	}
	return m, fmt.Errorf("it has no variable %q, but %.300s", name, strings.Join(names, ", "))
}

type elements struct {
	io.Reader
	order binary.ByteOrder
}

// tag reads an element's type and size, and returns a reader of its data. A small element holds its data in its tag.
func (e elements) tag() (kind uint32, size int, data io.Reader, err error) {
	var tag [8]byte
	if _, err := io.ReadFull(e, tag[:]); err != nil {
		return 0, 0, nil, errCut
	}
	if kind = e.order.Uint32(tag[:]); kind>>16 != 0 {
		return kind & 0xffff, int(min(kind>>16, 4)), bytes.NewReader(tag[4:]), nil
	}
	return kind, int(e.order.Uint32(tag[4:])), e, nil
}

// short reads an element of a variable's header.
func (e elements) short() ([]byte, error) {
	const longest = 1024
	_, size, from, err := e.tag()
	if err != nil || size > longest {
		return nil, errCut
	}
	data := make([]byte, (size+7)/8*8)
	if _, small := from.(*bytes.Reader); small {
		data = data[:size]
	}
	if _, err := io.ReadFull(from, data); err != nil {
		return nil, errCut
	}
	return data[:size], nil
}

// variable returns a variable's name and, if that is the wanted one, its values.
func (e elements) variable(wanted string) (name string, m dsp.Matrix, err error) {
	if kind, _, _, err := e.tag(); err != nil || kind != typeMatrix {
		return "", m, err
	}
	var parts [3][]byte // its flags, its dimensions and its name
	for i := range parts {
		if parts[i], err = e.short(); err != nil {
			return "", m, err
		}
	}
	if name = string(parts[2]); name != wanted {
		return name, m, nil
	}
	if len(parts[0]) != 8 {
		return name, m, errCut
	}
	if flags := e.order.Uint32(parts[0]); flags&0xff < classDouble || flags&0xff > classUint64 || flags&flagComplex != 0 || len(parts[1]) != 8 {
		return name, m, fmt.Errorf("%q is not a full, two-dimensional matrix of real numbers", name)
	}
	rows, columns := uint64(e.order.Uint32(parts[1])), uint64(e.order.Uint32(parts[1][4:]))
	if rows*columns > mostValues || rows*columns == 0 {
		return name, m, fmt.Errorf("%q is %d by %d, where the limits are 1 and %d values", name, rows, columns, mostValues)
	}
	values, err := e.numbers(int(rows * columns))
	if err != nil {
		return name, m, fmt.Errorf("%q: %w", name, err)
	}
	return name, dsp.Matrix{Rows: int(columns), Columns: int(rows), Values: values}.Transposed(), nil
}

// numbers reads a matrix's values, column by column. They may be stored in a smaller type than their class.
func (e elements) numbers(n int) (values []float32, err error) {
	kind, size, from, err := e.tag()
	width := map[uint32]int{
		typeInt8: 1, typeUint8: 1, typeInt16: 2, typeUint16: 2, typeInt32: 4, typeUint32: 4, typeSingle: 4, typeDouble: 8, typeInt64: 8, typeUint64: 8,
	}[kind]
	if err != nil || width == 0 || size != n*width {
		return nil, errCut
	}
	// By pieces, so that a false size takes no memory.
	buffer := make([]byte, 64<<10)
	for len(values) < n {
		piece := buffer[:min(len(buffer), (n-len(values))*width)]
		if _, err := io.ReadFull(from, piece); err != nil {
			return nil, errCut
		}
		for ; len(piece) > 0; piece = piece[width:] {
			v := e.number(kind, piece)
			if !(math.Abs(v) <= mostIntensity) {
				return nil, fmt.Errorf("value %d is %g; replace it with a number", len(values)+1, v)
			}
			values = append(values, float32(v))
		}
	}
	// Only padding may follow. Reading to the end has the checksum of compressed data checked.
	if _, err := io.CopyN(io.Discard, e, 16); !errors.Is(err, io.EOF) {
		return nil, errCut
	}
	return values, nil
}

// mostIntensity keeps a value, and a sum of many, within 32 bits.
const mostIntensity = 1e30

func (e elements) number(kind uint32, b []byte) float64 {
	switch kind {
	case typeInt8:
		return float64(int8(b[0]))
	case typeUint8:
		return float64(b[0])
	case typeInt16:
		return float64(int16(e.order.Uint16(b)))
	case typeUint16:
		return float64(e.order.Uint16(b))
	case typeInt32:
		return float64(int32(e.order.Uint32(b)))
	case typeUint32:
		return float64(e.order.Uint32(b))
	case typeSingle:
		return float64(math.Float32frombits(e.order.Uint32(b)))
	case typeDouble:
		return math.Float64frombits(e.order.Uint64(b))
	case typeInt64:
		return float64(int64(e.order.Uint64(b)))
	}
	return float64(e.order.Uint64(b))
}
