package cli

import (
	"errors"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/server"
)

// usualPort is tried first, so that the browser remembers the page's theme and recent studies.
const usualPort = 8417

// workbench says how one is served.
type workbench struct {
	study     string
	port      int
	anyPort   bool // lets it take a free one if that is in use
	noBrowser bool
	threads   int
}

func defaultWorkbench() workbench {
	return workbench{port: usualPort, anyPort: true, threads: runtime.GOMAXPROCS(0)}
}

func newOpen() *cobra.Command {
	w := defaultWorkbench()
	cmd := &cobra.Command{
		Use:   "open [FOLDER]",
		Short: "Explore, curate and export a study in the browser",
		Long: `Serve the workbench to this machine's browser, with the study of a folder or with none yet.
Its link is the first line on standard output, and lets in only those who have it. Ctrl-C ends it.`,
		Example: "  elute open\n  elute open results\n  elute open results --no-browser --port 8417   # on a server; then ssh -L 8417:127.0.0.1:8417 SERVER",
		Args:    takes(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			const lastPort = 65535
			if w.port < 0 || w.port > lastPort {
				return fmt.Errorf("--port must lie between 0 and %d", lastPort)
			}
			if w.anyPort = !cmd.Flags().Changed("port"); len(args) > 0 {
				w.study = args[0]
			}
			return w.serve(cmd)
		},
	}
	cmd.Flags().IntVar(&w.port, "port", w.port, "Listen on port `N`; 0 picks a free one, as does the default if it is in use.")
	cmd.Flags().BoolVar(&w.noBrowser, "no-browser", false, "Only print the link.")
	addSettings(cmd, nil)
	return cmd
}

func (w workbench) serve(cmd *cobra.Command) error {
	s := server.New(cmd.Context(), server.Options{Version: version(), Threads: w.threads})
	if w.study != "" {
		if err := s.Open(w.study); err != nil {
			return failed(err)
		}
	}
	listener, err := server.Listen(w.port)
	if err != nil && w.anyPort {
		listener, err = server.Listen(0)
	}
	if err != nil {
		return failed(errors.Join(err, s.Close()))
	}
	fmt.Fprintln(cmd.OutOrStdout(), s.Link(listener))
	advice := "Open that link in a browser."
	if !w.noBrowser && hasBrowser() {
		forget, err := showInBrowser(s.Link(listener))
		defer forget()
		if err == nil {
			advice = "The workbench opens in your browser; if not, open that link."
		}
	}
	fmt.Fprintln(cmd.ErrOrStderr(), advice, "Keep this window open while you work. Every edit is saved at once, and Ctrl-C ends elute.")
	err = s.Serve(listener)
	return failed(errors.Join(err, s.Close()))
}

func hasBrowser() bool {
	return runtime.GOOS == "windows" || runtime.GOOS == "darwin" || os.Getenv("DISPLAY")+os.Getenv("WAYLAND_DISPLAY") != ""
}

// showInBrowser opens a link. Other users can read a command line, except on Windows, so the
// link goes by a private page that leads on to it. That is deleted by the function returned.
func showInBrowser(link string) (forget func(), err error) {
	forget, command := func() {}, exec.Command("rundll32", "url.dll,FileProtocolHandler", link)
	if runtime.GOOS != "windows" {
		folder, err := os.MkdirTemp("", "elute-")
		if err != nil {
			return forget, err
		}
		page := filepath.Join(folder, "elute.html")
		forget, command = func() { _ = os.RemoveAll(folder) }, exec.Command(map[bool]string{true: "open", false: "xdg-open"}[runtime.GOOS == "darwin"], page)
		text := fmt.Sprintf(`<!doctype html><meta http-equiv="refresh" content="0;url=%s"><title>elute</title><a href="%[1]s">Open the workbench</a>`, html.EscapeString(link))
		if err := os.WriteFile(page, []byte(text), 0o600); err != nil {
			return forget, err
		}
	}
	if err = command.Start(); err == nil {
		go func() { _ = command.Wait() }()
	}
	return forget, err
}
