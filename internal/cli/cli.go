// Package cli is the command line: flags, progress and messages. All the work
// is done by the packages below it.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"
	"syscall"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/pipeline"
)

// The exit statuses.
const (
	statusDone      = 0
	statusFailed    = 1
	statusWrongCall = 2
)

// release is the version of this source. A packaged build sets it from its tag.
var release = "0.1.0"

// failure marks an error of the job, as against one of the call.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// failed wraps an error from a job, if there is one.
func failed(err error) error {
	if contradiction := new(pipeline.SettingsError); err == nil || errors.As(err, &contradiction) {
		return err
	}
	return failure{err}
}

// Main runs a command line and returns its exit status.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(append([]string{}, args...)) // with nil, cobra would read os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return statusDone
	case errors.Is(err, syscall.EPIPE): // its reader has had enough
		return statusFailed
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "elute: stopped; earlier results are as they were")
		return statusFailed
	}
	for line := range strings.SplitSeq(strings.TrimSpace(err.Error()), "\n") {
		if line = strings.TrimSpace(line); line != "" {
			fmt.Fprintln(stderr, "elute:", printable(line))
		}
	}
	if errors.As(err, &failure{}) {
		return statusFailed
	}
	fmt.Fprintf(stderr, "See '%s --help'.\n", cmd.CommandPath())
	return statusWrongCall
}

// printable keeps a name from a file from steering the terminal.
func printable(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return '?'
		}
		return c
	}, text)
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "elute",
		Short: "From the raw files of an LC-MS study to an aligned, quantified feature table",
		Long: `elute takes the raw files of an LC-MS metabolomics study to an aligned, quantified
feature table. It measures what it needs from the data, so most studies need no settings.
With no command, as on a double click, it opens its workbench in the browser.`,
		Example:       "  elute demo\n  elute run my-study/ -o results",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
		RunE:          func(cmd *cobra.Command, _ []string) error { return defaultWorkbench().serve(cmd) },
	}
	root.SetVersionTemplate("elute {{.Version}}\n")
	root.SetFlagErrorFunc(suggestFlag)
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, cmd := range commands {
			cmd.GroupID = title
		}
		root.AddCommand(commands...)
	}
	group("Start here", newDemo(), newOpen(), newRun())
	group("On raw files", newInfo(), newQC(), newSearch(), newStage())
	group("On results", newStats(), newPathway(), newExport(), newTables(), newMark(), newTrain(), newLocate())
	group("From other tools", newImport(), newPeakDetector(), newCorrect(), newSFAMS())
	group("Chemistry and test data", newMass(), newFormula(), newCompounds(), newSimulate())
	root.AddCommand(&cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  takes(0, 0),
		Run:   func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), "elute", version()) },
	})
	return root
}

// version adds the commit to the release, where the build has recorded it.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				return fmt.Sprintf("%s+%.8s", release, s.Value)
			}
		}
	}
	return release
}
