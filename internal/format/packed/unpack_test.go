package packed

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"pgregory.net/rapid"

	"github.com/elute-ms/elute/internal/format/xmlscan"
)

func unhex(text string) []byte {
	data, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	return data
}

func deflate(data []byte) []byte {
	var b bytes.Buffer
	w := zlib.NewWriter(&b)
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

func zstandard(data []byte) []byte {
	w, _ := zstd.NewWriter(nil)
	return w.EncodeAll(data, nil)
}

func TestCodings(t *testing.T) {
	for name, c := range map[string]struct {
		array Array
		want  []float64
	}{
		// The example in the manual of RMSNumpress.
		"linear": {
			Array{Coding: NumpressLinear, Data: unhex("407f400000000000 d4e72000 78ee2000 888623")},
			[]float64{4313.0, 4316.4, 4319.8, 4323.2, 4326.6, 4330.1},
		},
		// The specification codes 0 as 8 and 23 as 6 7 1; a last zero pads the byte.
		"pic":               {Array{Coding: NumpressPic, Data: unhex("86 71 80")}, []float64{0, 23, 0}},
		"slof":              {Array{Coding: NumpressSlof, Data: unhex("4059000000000000 0000 6400")}, []float64{0, math.E - 1}},
		"negative integers": {Array{Type: Int32, Data: unhex("feffffff 07000000")}, []float64{-2, 7}},
		"scaled shorts":     {Array{Type: Int16, BigEndian: true, Scale: 0.05, Shift: 1, Data: unhex("0064 ff9c")}, []float64{6, -4}},
		"unsigned shorts":   {Array{Type: Uint16, BigEndian: true, Data: unhex("ffff")}, []float64{65535}},
		"shuffled":          {Array{Type: Float32, Coding: Shuffled, Data: unhex("0000 0000 8000 3f40")}, []float64{1, 2}},
		"dictionary": {
			Array{Type: Float32, Coding: Dictionary, Data: unhex("1800000000000000 0200000000000000 0000000080003f40 010001")},
			[]float64{2, 1, 2},
		},
	} {
		plain := c.array.Data
		for compression, data := range [][]byte{Uncompressed: plain, Zlib: deflate(plain), Zstd: zstandard(plain)} {
			for _, length := range []int{len(c.want), Undeclared} {
				c.array.Data, c.array.Compression, c.array.Length = data, Compression(compression), length
				got, err := new(Unpacker).Array(&c.array, nil)
				if err != nil || !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
					t.Errorf("%s, compression %d, length %d: got %v, %v", name, compression, length, got, err)
				}
			}
			for _, c.array.Length = range []int{len(c.want) - 1, len(c.want) + 1} {
				if got, err := new(Unpacker).Array(&c.array, nil); err == nil {
					t.Errorf("%s declared as %d long: got %v", name, c.array.Length, got)
				}
			}
		}
	}
}

func TestEndlessArrayCostsNoMemory(t *testing.T) {
	zeros := make([]byte, 8*MaxPoints+1<<20)
	for compression, data := range map[Compression][]byte{Zlib: deflate(zeros), Zstd: zstandard(zeros)} {
		for _, length := range []int{10, MaxPoints, Undeclared} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := new(Unpacker).Array(&Array{Data: data, Length: length, Type: Float64, Compression: compression}, nil)
			runtime.ReadMemStats(&after)
			if spent := (after.TotalAlloc - before.TotalAlloc) >> 20; err == nil || !strings.Contains(err.Error(), "holds more than") || spent > 32 {
				t.Errorf("compression %d, length %d: %v, after %d MiB", compression, length, err, spent)
			}
		}
	}
}

func readBase64(text string) ([]byte, error) {
	s := xmlscan.New(strings.NewReader("<b>" + text + "</b>"))
	if _, err := s.Next(); err != nil {
		return nil, err
	}
	a := Array{Length: Undeclared}
	err := new(Base64).Read(s, &a)
	return a.Data, err
}

func TestBase64HoweverWrapped(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.Byte(), 0, 400).Draw(t, "data")
		want = bytes.Repeat(want, rapid.SampledFrom([]int{1, 1, 1, 2000}).Draw(t, "repeats")) // beyond the scanner's buffer
		text := rapid.SampledFrom([]*base64.Encoding{base64.StdEncoding, base64.RawStdEncoding}).Draw(t, "padding").EncodeToString(want)
		gap := rapid.SampledFrom([]string{"", "\n", "\r\n", "\n    ", "&#13;\n", "<!-- c -->"}).Draw(t, "gap")
		lines := slices.Collect(slices.Chunk([]byte(text), rapid.IntRange(1, 100).Draw(t, "width")))
		if got, err := readBase64(gap + string(bytes.Join(lines, []byte(gap))) + gap); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("got %d bytes of %d, %v", len(got), len(want), err)
		}
	})
}

func TestBase64RefusesEveryForeignByte(t *testing.T) {
	text := base64.StdEncoding.EncodeToString(make([]byte, 300))
	for c := range 256 {
		for _, place := range []int{0, 45, 200, 399} {
			broken := text[:place] + string([]byte{byte(c)}) + text[place+1:]
			_, standard := base64.StdEncoding.DecodeString(broken)
			if _, err := readBase64(broken); standard != nil && err == nil && !strings.ContainsRune(" \t\r\n<", rune(c)) {
				t.Errorf("accepted the byte %#x at %d", c, place)
			}
		}
	}
}

func FuzzArray(f *testing.F) {
	f.Add(unhex("407f400000000000 d4e72000 78ee2000 888623"), uint8(NumpressLinear), uint8(0), uint8(Float64), int16(6))
	f.Add(unhex("1800000000000000 0200000000000000 0000000080003f40 010001"), uint8(Dictionary), uint8(0), uint8(Float32), int16(3))
	f.Add(deflate(binary.LittleEndian.AppendUint64(nil, 1)), uint8(Plain), uint8(Zlib), uint8(Int64), int16(1))
	f.Fuzz(func(t *testing.T, data []byte, coding, compression, kind uint8, length int16) {
		a := Array{
			Data: data, Length: max(int(length), Undeclared), Type: Type(kind % uint8(Uint64+1)),
			Coding: Coding(coding % uint8(Dictionary+1)), Compression: Compression(compression % uint8(Zstd+1)),
		}
		if got, err := new(Unpacker).Array(&a, nil); err == nil && a.Length != Undeclared && len(got) != a.Length {
			t.Errorf("got %d values where %d are declared", len(got), a.Length)
		}
	})
}

func TestLargeArraysComeWholeThroughTheirPieces(t *testing.T) {
	const points = trustedBytes/8 + 1001
	var data []byte
	for i := range 2 * points {
		data = binary.LittleEndian.AppendUint32(data, uint32(i))
	}
	r := Record{Paired: true, X: Array{Data: zstandard(data), Compression: Zstd, Type: Int32, Length: 2 * points}}
	x, y, err := new(Unpacker).Record(&r, nil, nil)
	all, _ := new(Unpacker).Array(&r.X, nil)
	if err != nil || len(x) != points || len(y) != points || len(all) != 2*points {
		t.Fatalf("got %d, %d and %d values, %v", len(x), len(y), len(all), err)
	}
	for i := range x {
		if x[i] != float64(2*i) || y[i] != float64(2*i+1) || all[2*i+1] != y[i] {
			t.Fatalf("point %d is %g, %g", i, x[i], y[i])
		}
	}
}
