package inflate

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"math"
	"math/rand/v2"
	"slices"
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

// trial is data, and the room that it gets.
type trial struct {
	src  []byte
	room int
}

// agree holds the decoder against the standard library's, and checks that it writes only where it may.
func agree(t *testing.T, d *Decoder, trials ...trial) {
	t.Helper()
	fence := bytes.Repeat([]byte{0xa5}, 64)
	var jobs []Job
	var memories [][]byte
	for _, c := range trials {
		memory := slices.Concat(fence, make([]byte, c.room+Slack), fence)
		jobs, memories = append(jobs, Job{c.src, memory[len(fence) : len(memory)-len(fence)]}), append(memories, memory)
	}
	d.Zlib(jobs)
	for i, c := range trials {
		r, err := zlib.NewReader(bytes.NewReader(c.src))
		var want []byte
		if err == nil {
			want, err = io.ReadAll(io.LimitReader(r, int64(c.room)+1))
		}
		got, sound := jobs[i].Dst, err == nil && len(want) <= c.room && c.src[1]&0x20 == 0 // it takes no dictionary, not even an empty one
		if (got != nil) != sound || sound && !bytes.Equal(got, want) || !bytes.HasPrefix(memories[i], fence) || !bytes.HasSuffix(memories[i], fence) {
			t.Fatalf("of %d bytes it makes %d, and the library %d (%v)", len(c.src), len(got), len(want), err)
		}
	}
}

func TestItUnpacksAsTheStandardLibraryDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var trials []trial
	for _, n := range []int{0, 1, 7, 31, 32, 33, 258, 1000, 5536, 5568, 100_000} {
		for _, data := range kinds(random, n) {
			for _, level := range []int{zlib.HuffmanOnly, 0, 1, 6, 9} {
				src := packed(data, level)
				trials = append(trials, trial{src, n}, trial{slices.Clip(src), n + 100}, trial{src, max(0, n-1)})
				for range 10_000 / (n + 1000) {
					damaged := bytes.Clone(src)
					damaged[min(random.IntN(len(src)), random.IntN(len(src)))] ^= 1 << random.IntN(8)
					trials = append(trials, trial{damaged, n}, trial{src[:random.IntN(len(src))], n})
				}
			}
		}
	}
	var d Decoder
	bothWays(func() {
		agree(t, &d, trials...)
		random.Shuffle(len(trials), func(i, j int) { trials[i], trials[j] = trials[j], trials[i] })
		for some := range slices.Chunk(trials, 3) {
			agree(t, &d, some...)
		}
	})
}

func FuzzZlib(f *testing.F) {
	for _, data := range kinds(rand.New(rand.NewPCG(1, 2)), 600) {
		f.Add(packed(data, 6))
	}
	f.Fuzz(func(t *testing.T, src []byte) {
		bothWays(func() { agree(t, new(Decoder), trial{src, 2000}, trial{src, 500}) })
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
			d, dst := new(Decoder), make([]byte, 2*(4800+Slack))
			b.SetBytes(2 * 4800)
			for i := 0; b.Loop(); i += 2 {
				d.Zlib([]Job{{sources[i%len(sources)], dst[:4800+Slack]}, {sources[(i+1)%len(sources)], dst[4800+Slack:]}})
			}
		})
	}
}
