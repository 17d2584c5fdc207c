// Elute takes the raw files of an LC-MS metabolomics study to a feature table.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/elute-ms/elute/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal, a second one kills the process as usual.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
