package dsp

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// useLargePages asks for a buffer to be mapped in pages of megabytes. The first touch of
// each small page is a fault, and in a virtual machine those can take a tenth of a whole job.
func useLargePages(buffer []byte) {
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(buffer))) % uintptr(os.Getpagesize()))
	_ = unix.Madvise(buffer[skip:], unix.MADV_HUGEPAGE) // it is only advice
}
