//go:build linux || darwin

package whole

import "golang.org/x/sys/unix"

// FreeRoom returns the bytes that may still be written in a folder, if the system tells.
func FreeRoom(folder string) (bytes uint64, known bool) {
	var disk unix.Statfs_t
	err := unix.Statfs(folder, &disk)
	return disk.Bavail * uint64(disk.Bsize), err == nil && disk.Blocks > 0 // some network disks give only zeros
}
