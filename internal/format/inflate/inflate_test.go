package inflate

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"golang.org/x/sys/cpu"
)

func packed(data []byte, level int) []byte {
	var b bytes.Buffer
	w, _ := zlib.NewWriterLevel(&b, level)
	for len(data) > 40_000 { // for blocks that end in the middle of a byte, and empty ones
		_, _ = w.Write(data[:30_001])
		_, data = w.Flush(), data[30_001:]
	}
	_, _ = w.Write(data)
	_ = w.Close()
	return b.Bytes()
}

// kinds are data of a length, each with other codes: short, long, and matches near and far.
func kinds(random *rand.Rand, n int) (all [][]byte) {
	for _, next := range []func(data []byte) []byte{
		func(data []byte) []byte { return append(data, 0xff) },
		func(data []byte) []byte { return append(data, byte(random.IntN(256))) },
		func(data []byte) []byte { return append(data, byte(8*random.ExpFloat64())) },
		func(data []byte) []byte {
			return binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(len(data))+100*random.Float64()))
		},
		func(data []byte) []byte {
			return binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(float32(1e4*random.ExpFloat64()))))
		},
		func(data []byte) []byte {
			data = append(data, byte(random.IntN(256)))
			from := len(data) - 1 - min(len(data)-1, int(math.Exp2(16*random.Float64()))-1)
			for i := range int(math.Exp2(9 * random.Float64())) {
				data = append(data, data[from+i])
			}
			return data
		},
	} {
		var data []byte
		for len(data) < n {
			data = next(data)
		}
		all = append(all, data[:n])
	}
	return all
}

// bothWays runs a test with the processor's instructions, and without.
func bothWays(test func()) {
	test()
	has := cpu.X86
	defer func() { cpu.X86 = has }()
	cpu.X86.HasBMI2, cpu.X86.HasAVX2 = false, false
	test()
}

// agree holds the decoder against the standard library's, and checks that it writes only where it may.
func agree(t *testing.T, d *Decoder, src []byte, room int) {
	t.Helper()
	r, err := zlib.NewReader(bytes.NewReader(src))
	var want []byte
	if err == nil {
		want, err = io.ReadAll(io.LimitReader(r, int64(room)+1))
	}
	fence := bytes.Repeat([]byte{0xa5}, 64)
	memory := append(append(bytes.Clone(fence), make([]byte, room+Slack)...), fence...)
	dst := memory[len(fence) : len(memory)-len(fence)]
	n, ok := d.Zlib(dst, src)
	if sound := err == nil && len(want) <= room; ok != sound && (ok || src[1]&0x20 == 0) || ok && !bytes.Equal(dst[:n], want) || !bytes.HasPrefix(memory, fence) || !bytes.HasSuffix(memory, fence) {
		t.Fatalf("of %d bytes it makes %d (%v), and the library %d (%v)", len(src), n, ok, len(want), err)
	}
}

func TestItUnpacksAsTheStandardLibraryDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var d Decoder
	for _, n := range []int{0, 1, 7, 31, 32, 33, 258, 1000, 5536, 5568, 100_000} {
		for _, data := range kinds(random, n) {
			for _, level := range []int{zlib.HuffmanOnly, 0, 1, 6, 9} {
				src := packed(data, level)
				bothWays(func() {
					agree(t, &d, src, n)
					agree(t, &d, src[:len(src):len(src)], n+100)
					agree(t, &d, src, max(0, n-1))
					for range 30_000 / (n + 1000) {
						damaged := bytes.Clone(src)
						damaged[min(random.IntN(len(src)), random.IntN(len(src)))] ^= 1 << random.IntN(8)
						agree(t, &d, damaged, n)
						agree(t, &d, src[:2+random.IntN(len(src)-2)], n)
					}
				})
			}
		}
	}
}

func FuzzZlib(f *testing.F) {
	for _, data := range kinds(rand.New(rand.NewPCG(1, 2)), 600) {
		f.Add(packed(data, 6))
	}
	f.Fuzz(func(t *testing.T, src []byte) {
		if len(src) > 1 {
			bothWays(func() { agree(t, new(Decoder), src, 2000) })
		}
	})
}

func BenchmarkArrays(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	for kind, name := range map[int]string{3: "float64", 4: "widened float32"} {
		var sources [][]byte
		for range 500 { // more than the processor can learn the branches of
			sources = append(sources, packed(kinds(random, 4800)[kind], 6))
		}
		b.Run(name, func(b *testing.B) {
			d, dst := new(Decoder), make([]byte, 4800+Slack)
			b.SetBytes(4800)
			for i := 0; b.Loop(); i++ {
				d.Zlib(dst, sources[i%len(sources)])
			}
		})
	}
}
