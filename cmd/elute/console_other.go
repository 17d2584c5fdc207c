//go:build !windows

package main

// holdConsole has nothing to do here, where a terminal outlives its programs.
func holdConsole() {}
