//go:build !amd64

package inflate

import "hash/adler32"

func (s *stream) run() { s.runPlain() }

func (d *Decoder) runBoth() {
	d.streams[0].runPlain()
	d.streams[1].runPlain()
}

func adler(data []byte) uint32 { return adler32.Checksum(data) }
