package main

import (
	"os"
	"runtime/debug"
	"syscall"
)

func peakMiB(state *os.ProcessState) float64 {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}

// forgetPeak resets this process's own peak, which Linux would count toward that of its next child.
func forgetPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // otherwise a peak is too high, and never too low
}
