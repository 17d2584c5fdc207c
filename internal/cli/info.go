package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
)

func newInfo() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "info FILE...",
		Short: "Say what raw files hold, and check that they can be read",
		Long: `Read raw files to their end, and say what each holds as it is stored. Times are minutes.
Spectra of light (UV) are left out.`,
		Example: "  elute info run1.mzML\n  elute info --json my-study/",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return errors.New("name a raw file")
			}
			files, faults := raw.List(paths)
			for _, file := range files {
				info, err := pipeline.Describe(cmd.Context(), file, runtime.GOMAXPROCS(0))
				switch {
				case err != nil:
				case asJSON:
					err = json.NewEncoder(cmd.OutOrStdout()).Encode(info)
				default:
					writeInfo(cmd.OutOrStdout(), &info)
				}
				faults = errors.Join(faults, err)
			}
			return failed(faults)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "Write JSON: one object a file, each on its own line.")
	addSettings(cmd, nil)
	return cmd
}

func writeInfo(w io.Writer, info *pipeline.Info) {
	row := func(name, format string, args ...any) {
		fmt.Fprintf(w, "  %-12s %s\n", name, printable(fmt.Sprintf(format, args...)))
	}
	fmt.Fprintln(w, printable(info.File))
	row("format", "%s", info.Format)
	var kinds []string
	for i, n := range info.Levels {
		if n > 0 {
			kinds = append(kinds, fmt.Sprintf("%d MS%d", n, i+1))
		}
	}
	if info.Profile > 0 {
		kinds = append(kinds, fmt.Sprintf("%d in profile", info.Profile))
	}
	if len(kinds) == 0 {
		row("spectra", "%d", info.Spectra)
	} else {
		row("spectra", "%d (%s)", info.Spectra, strings.Join(kinds, ", "))
	}
	row("transitions", "%s", describeTransitions(info))
	if info.Spectra == 0 {
		return
	}
	row("points", "%d", info.Points)
	if info.Senseless > 0 {
		row("senseless", "%s with no believable m/z or intensity", pipeline.Count(info.Senseless, "point"))
	}
	row("intensity", "%.7g", info.Intensity)
	row("time", "%.3f to %.3f min", info.RTMin, info.RTMax)
	row("m/z", "%.4f to %.4f", info.MZMin, info.MZMax)
	for _, s := range info.Streams {
		text := fmt.Sprintf("%s, %s polarity, m/z %.1f to %.1f", pipeline.Count(s.Scans, "scan"), s.Polarity, s.MZMin, s.MZMax)
		if s.Mode != "" {
			text += ", " + s.Mode
		}
		if !s.Used {
			text += " (not used: an m/z is taken from one kind of scan)"
		}
		row("MS1 stream", "%s", text)
	}
}

func describeTransitions(info *pipeline.Info) string {
	var kinds []string
	for _, p := range []ms.Polarity{ms.Positive, ms.Negative, ms.UnknownPolarity} {
		if n := info.TransitionPolarities[p]; n > 0 {
			kinds = append(kinds, fmt.Sprintf("%d of %s polarity", n, p.Word()))
		}
	}
	text := fmt.Sprint(info.Transitions)
	if kinds != nil {
		text += " (" + strings.Join(kinds, ", ") + ")"
	}
	if times := info.TransitionRT; times.Min <= times.Max {
		text += fmt.Sprintf(", from %.3f to %.3f min", times.Min, times.Max)
	}
	return text
}
