//go:build !windows

package whole

import (
	"errors"
	"syscall"
)

func isFull(err error) bool { return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) }

// isHeld is false here, where an open file can be replaced.
func isHeld(error) bool { return false }
