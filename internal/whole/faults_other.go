//go:build !windows

package whole

import (
	"errors"
	"syscall"
)

func isFull(err error) bool { return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) }

// isHeld is false here, where an open file can be replaced.
func isHeld(error) bool { return false }

// hasEnded asks with signal 0, which is never delivered.
func hasEnded(process int) bool { return errors.Is(syscall.Kill(process, 0), syscall.ESRCH) }
