package inflate

import (
	"hash/adler32"

	"golang.org/x/sys/cpu"
)

//go:noescape
func runBMI2(s *stream)

//go:noescape
func runBothBMI2(s *[2]stream)

// sumsAVX2 returns the sum of some stretches of 32 bytes, and that with each byte weighted by its distance from the end.
//
//go:noescape
func sumsAVX2(data []byte, weights *[32]int8) (sum, weighted uint32)

func (s *stream) run() {
	if cpu.X86.HasBMI2 {
		runBMI2(s)
	} else {
		s.runPlain()
	}
}

func (d *Decoder) runBoth() {
	if cpu.X86.HasBMI2 {
		runBothBMI2(&d.streams)
	} else {
		d.streams[0].runPlain()
		d.streams[1].runPlain()
	}
}

func adler(data []byte) uint32 {
	const modulus, stretch, longest = 65521, 32, 5536 // more could overflow
	if !cpu.X86.HasAVX2 {
		return adler32.Checksum(data)
	}
	weights := [stretch]int8{32, 31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1}
	a, b := uint64(1), uint64(0)
	for len(data) >= stretch {
		n := min(len(data), longest) &^ (stretch - 1)
		sum, weighted := sumsAVX2(data[:n], &weights)
		a, b, data = (a+uint64(sum))%modulus, (b+uint64(n)*a+uint64(weighted))%modulus, data[n:]
	}
	for _, c := range data {
		a += uint64(c)
		b += a
	}
	return uint32(b%modulus<<16 | a%modulus)
}
