package main

import (
	"fmt"
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
	"golang.org/x/term"
)

// holdConsole waits for Enter if the window would close with the process, as after a double click.
func holdConsole() {
	// A script may give elute a console of its own too, but then takes its messages.
	if !term.IsTerminal(int(os.Stdin.Fd())) || !term.IsTerminal(int(os.Stderr.Fd())) {
		return
	}
	var ids [2]uint32
	list := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetConsoleProcessList")
	if sharing, _, _ := list.Call(uintptr(unsafe.Pointer(&ids[0])), uintptr(len(ids))); sharing == 1 {
		fmt.Fprintln(os.Stderr, "Press Enter to close this window.")
		_, _ = fmt.Scanln()
	}
}
