// Elute takes the raw files of an LC-MS metabolomics study to a feature table.
package main

import (
	"context"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/cli"
)

// ballast is never touched, and so takes no memory. It only keeps a small heap from being collected all the time.
var ballast []byte //nolint:unused // as above

func main() {
	cobra.MousetrapHelpText = "" // or a double click on Windows would only be told to use a terminal
	// The heap is mostly buffers without pointers, so collecting is cheap, and cheaper than touching new memory.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(20)
		ballast = make([]byte, 96<<20)
	}
	// A reader that leaves early, as head does, must not kill a job amid its files.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal, a second one kills the process as usual.
	context.AfterFunc(ctx, stop)
	status := cli.Main(ctx, arguments(os.Args), os.Stdout, os.Stderr)
	if status != 0 && ctx.Err() == nil {
		stop()
		holdConsole()
	}
	os.Exit(status)
}

// arguments lets a link or copy named peakdetector stand in for El-MAVEN's program, and opens a study that is dropped on this one.
func arguments(line []string) []string {
	if strings.TrimSuffix(strings.ToLower(filepath.Base(line[0])), ".exe") == "peakdetector" {
		return append([]string{"peakdetector"}, line[1:]...)
	}
	if len(line) == 2 && strings.EqualFold(filepath.Ext(line[1]), ".elute") {
		return []string{"open", line[1]}
	}
	return line[1:]
}
