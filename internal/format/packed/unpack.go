package packed

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/format/inflate"
)

// trustedBytes is how far an array may inflate into memory unchecked. Beyond it
// the array is first measured, so that one that never ends costs no memory.
const trustedBytes = 8 << 20

// Unpacker turns arrays into numbers, reusing its buffers. Its zero value is ready.
type Unpacker struct {
	source bytes.Reader

	zlib     io.ReadCloser
	zstd     *zstd.Decoder
	inflated []byte
	ordered  []byte

	quick    inflate.Decoder
	jobs     []inflate.Job
	arrays   []*Array // of the jobs
	prepared []byte
}

// Prepare inflates the small arrays of some records all together, which is quicker. That holds until it is next called.
func (u *Unpacker) Prepare(records iter.Seq[*Record]) {
	u.jobs, u.arrays = u.jobs[:0], u.arrays[:0]
	room := func(a *Array) int { return a.maxBytes() + inflate.Slack }
	total := 0
	for r := range records {
		for _, a := range [...]*Array{&r.X, &r.Y} {
			if a.Compression == Zlib && total+room(a) <= trustedBytes {
				u.arrays, total = append(u.arrays, a), total+room(a)
			}
		}
	}
	u.prepared = dsp.Resize(u.prepared, total)
	free := u.prepared
	for _, a := range u.arrays {
		u.jobs, free = append(u.jobs, inflate.Job{Src: a.Data, Dst: free[:room(a)]}), free[room(a):]
	}
	u.quick.Zlib(u.jobs)
	for i, a := range u.arrays {
		a.inflated = u.jobs[i].Dst
	}
}

// Record unpacks both arrays of a record into x and y, whose space it reuses.
func (u *Unpacker) Record(r *Record, x, y []float64) ([]float64, []float64, error) {
	if r.Paired && r.X.isLarge() {
		x, y = x[:0], y[:0]
		err := u.inPieces(&r.X, func(values []float64) {
			x, y = dsp.Reserve(x, r.X.Length/2-len(x)), dsp.Reserve(y, r.X.Length/2-len(y))
			for i := 0; i+1 < len(values); i += 2 {
				x, y = append(x, values[i]), append(y, values[i+1])
			}
		})
		return x, y, err
	}
	x, err := u.Array(&r.X, x)
	if err != nil {
		return nil, nil, err
	}
	if r.Paired {
		if len(x)%2 != 0 {
			return nil, nil, errors.New("its last m/z has no intensity")
		}
		y = dsp.Resize(y, len(x)/2)
		for i := range y {
			x[i], y[i] = x[2*i], x[2*i+1]
		}
		return x[:len(y)], y, nil
	}
	if y, err = u.Array(&r.Y, y); err != nil {
		return nil, nil, err
	}
	if len(x) != len(y) {
		return nil, nil, fmt.Errorf("its arrays differ in length: %d and %d values", len(x), len(y))
	}
	return x, y, nil
}

// Array unpacks one array into dst, whose space it reuses.
func (u *Unpacker) Array(a *Array, dst []float64) ([]float64, error) {
	dst = dst[:0]
	if a.isLarge() {
		if err := u.inPieces(a, func(values []float64) { dst = append(dsp.Reserve(dst, a.Length-len(dst)), values...) }); err != nil {
			return nil, err
		}
	} else if len(a.Data) > 0 {
		data, err := u.inflate(a)
		if err != nil {
			return nil, err
		}
		if dst, err = u.numbers(a, data, dst); err != nil {
			return nil, err
		}
	}
	if a.Length != Undeclared && len(dst) != a.Length {
		return nil, a.wrongLength(len(dst))
	}
	for i := 0; i < len(dst) && a.Missing != 0; i++ {
		if dst[i] == a.Missing {
			dst[i] = math.NaN()
		}
	}
	if a.Scale != 0 && (a.Scale != 1 || a.Shift != 0) {
		for i, v := range dst {
			dst[i] = v*a.Scale + a.Shift
		}
	}
	return dst, nil
}

func (a *Array) wrongLength(n int) error {
	return fmt.Errorf("an array holds %d values but declares %d", n, a.Length)
}

func (u *Unpacker) numbers(a *Array, data []byte, dst []float64) ([]float64, error) {
	limit := a.Length
	if limit == Undeclared {
		limit = MaxPoints
	}
	if a.Coding != Plain {
		dst = dsp.Reserve(dst, min(limit, 2*len(data))) // a value takes half a byte at least
	}
	switch {
	case len(data) == 0:
		return dst, nil
	case a.Coding == NumpressLinear:
		return numpressLinear(data, dst, limit)
	case a.Coding == NumpressPic:
		return numpressPic(data, dst, limit)
	case a.Coding == NumpressSlof:
		return numpressSlof(data, dst, limit)
	case a.Type == UnknownType:
		return nil, errors.New("an array does not say what type its numbers have")
	case a.Coding == Dictionary:
		return u.dictionary(a, data, dst)
	}
	size := a.Type.Size()
	switch n := len(data) / size; {
	case len(data)%size != 0:
		return nil, fmt.Errorf("an array's %d bytes are not a whole number of %d-byte values", len(data), size)
	case a.Length == Undeclared && n > limit:
		return nil, a.tooLong()
	case a.Length != Undeclared && n != a.Length:
		return nil, a.wrongLength(n)
	}
	if a.Coding == Shuffled {
		data = u.unshuffle(data, size)
	}
	return convert(data, a.Type, a.BigEndian, dst), nil
}

// inflate returns the array's bytes without their compression.
func (u *Unpacker) inflate(a *Array) ([]byte, error) {
	if a.Compression == Uncompressed {
		return a.Data, nil
	}
	if a.inflated != nil {
		return a.inflated, nil
	}
	limit := a.maxBytes()
	var err error
	if limit > trustedBytes {
		if limit, err = u.measure(a); err != nil {
			return nil, err
		}
	}
	r, err := u.open(a)
	if err != nil {
		return nil, corrupt(err)
	}
	u.inflated = dsp.Resize(u.inflated, limit+1)
	for n := 0; n <= limit; {
		read, err := r.Read(u.inflated[n:])
		n += read
		if errors.Is(err, io.EOF) {
			return u.inflated[:n], nil
		}
		if err != nil {
			return nil, corrupt(err)
		}
	}
	return nil, a.tooLong()
}

// measure returns the size that an array inflates to, without keeping any of it.
func (u *Unpacker) measure(a *Array) (int, error) {
	r, err := u.open(a)
	if err != nil {
		return 0, corrupt(err)
	}
	n, err := io.Copy(io.Discard, io.LimitReader(r, int64(a.maxBytes())+1))
	if err != nil {
		return 0, corrupt(err)
	}
	if int(n) > a.maxBytes() {
		return 0, a.tooLong()
	}
	return int(n), nil
}

// isLarge reports whether an array is worth unpacking in pieces, which halves its memory.
func (a *Array) isLarge() bool {
	return a.Compression != Uncompressed && a.Coding == Plain && a.Type != UnknownType && a.Length*a.Type.Size() > trustedBytes
}

// inPieces hands over a large array's values, an even number at a time.
func (u *Unpacker) inPieces(a *Array, use func([]float64)) error {
	left, err := u.measure(a)
	if err != nil {
		return err
	}
	if left != a.Length*a.Type.Size() {
		return a.wrongLength(left / a.Type.Size())
	}
	r, err := u.open(a)
	var values []float64
	for ; err == nil && left > 0; left -= len(u.inflated) {
		u.inflated = dsp.Resize(u.inflated, min(left, 64<<10))
		if _, err = io.ReadFull(r, u.inflated); err == nil {
			values = convert(u.inflated, a.Type, a.BigEndian, values)
			use(values)
		}
	}
	return err
}

func corrupt(err error) error {
	return fmt.Errorf("a compressed array is corrupt (%w)", err)
}

func (u *Unpacker) open(a *Array) (r io.Reader, err error) {
	u.source.Reset(a.Data)
	switch {
	case a.Compression == Zlib && u.zlib == nil:
		u.zlib, err = zlib.NewReader(&u.source)
		return u.zlib, err
	case a.Compression == Zlib:
		return u.zlib, u.zlib.(zlib.Resetter).Reset(&u.source, nil)
	case u.zstd == nil:
		// With a concurrency of 1 the decoder starts no goroutine, and needs no Close.
		// A frame names its own window, so that too must be bounded.
		u.zstd, err = zstd.NewReader(&u.source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20))
		return u.zstd, err
	}
	return u.zstd, u.zstd.Reset(&u.source)
}
