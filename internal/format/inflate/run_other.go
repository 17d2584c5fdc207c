//go:build !amd64

package inflate

import "hash/adler32"

func (c *code) run(r *reader, _ *code, dst []byte, n int) int { return c.runPlain(r, dst, n) }

func adler(data []byte) uint32 { return adler32.Checksum(data) }
