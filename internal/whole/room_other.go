//go:build !linux && !darwin && !windows

package whole

// FreeRoom returns the bytes that may still be written in a folder, if the system tells.
func FreeRoom(string) (bytes uint64, known bool) { return 0, false }
