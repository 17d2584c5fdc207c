//go:build !amd64

package detect

func addEvenAVX2(_, _, _ *float64, _, _, _, _ *float32, _ int) {}
