package server_test

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/testenv/browser"
)

// user sits before a workbench that runs as a program of its own.
type user struct {
	*browser.Page
	t         testing.TB
	program   *exec.Cmd
	client    *client
	downloads string
}

// sit opens a tab the size of a small laptop's. The test fails if the page throws, breaks its policy, or asks another host for anything.
func sit(t testing.TB) *user {
	u := &user{Page: chromium.Open(t, 1366, 680, 1), t: t}
	u.downloads = u.Downloads()
	t.Cleanup(func() {
		u.kill()
		requests, complaints := u.Seen()
		foreign := slices.DeleteFunc(requests, func(address string) bool {
			return strings.HasPrefix(strings.TrimPrefix(address, "blob:"), "http://127.0.0.1:")
		})
		// The browser logs every refusal, also those that the page has shown.
		if complaints = slices.DeleteFunc(complaints, func(c string) bool { return strings.HasPrefix(c, "network: ") }); len(foreign)+len(complaints) > 0 {
			t.Errorf("the browser saw %q and %q", foreign, complaints)
		}
	})
	return u
}

// open starts elute, and follows its link.
func (u *user) open(study ...string) {
	u.t.Helper()
	u.program = exec.Command(os.Args[0], append([]string{"open", "--port", "0", "--no-browser"}, study...)...)
	u.program.Env = append(os.Environ(), asElute+"=1")
	out, err := u.program.StdoutPipe()
	check(u.t, err)
	check(u.t, u.program.Start())
	link, err := bufio.NewReader(out).ReadString('\n')
	check(u.t, err)
	u.client = clientOf(u.t, strings.TrimSpace(link))
	u.Do(chromedp.Navigate(strings.TrimSpace(link)))
}

func (u *user) kill() {
	if u.program != nil {
		_ = u.program.Process.Kill()
		_, u.program = u.program.Wait(), nil
	}
}

// press clicks on a button by its text.
func (u *user) press(within, text string) {
	u.t.Helper()
	u.Click(u.Wait(within+" button:enabled", text))
}

func (u *user) keys(keys string, held ...chromedp.Modifier) {
	u.t.Helper()
	u.Do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(held...)))
}

// enter types over a field's text.
func (u *user) enter(field, text string) {
	u.t.Helper()
	u.Wait(field, "")
	browser.Eval[bool](u.Page, `{ const field = document.querySelector(%q); field.focus(); field.select(); true }`, field)
	u.keys(text + kb.Enter)
}

func (u *user) choose(menu, value string) {
	u.t.Helper()
	u.Wait(menu+" option", value)
	browser.Eval[bool](u.Page, `{ const menu = document.querySelector(%q); menu.value = %q; menu.dispatchEvent(new Event("change", {bubbles: true})) }`, menu, value)
	u.Do()
}

// pick gives the open dialog of files a path.
func (u *user) pick(path string) {
	u.t.Helper()
	u.Wait("dialog .primary", "")
	u.enter("#path", path)
	u.press("dialog footer", "")
}

// saved waits until the page has no change on its way, and shows the study as it is.
func (u *user) saved() {
	u.t.Helper()
	u.Wait("#saved", "Saved")
	u.Wait("body:not(:has(.loading, main[aria-busy=true]))", "")
}

// start makes a study of some raw files, and returns its folder.
func (u *user) start(raw string) string {
	u.t.Helper()
	home := u.t.TempDir()
	u.open()
	u.press("main", "New study…")
	u.pick(home)
	u.press("main", "Add raw files…")
	u.pick(raw)
	u.Wait("#table", "before detection")
	if len(u.Texts("dialog .warning")) > 0 {
		u.press("dialog footer", "Close")
	}
	u.saved()
	return filepath.Join(home, "my-study")
}

// run starts a job, and returns what it tells at its end.
func (u *user) run(within, job string) string {
	u.t.Helper()
	u.press(within, job)
	u.Wait("dialog h2", "Done")
	told := strings.Join(u.Texts("dialog .log"), "")
	u.press("dialog footer", "Close")
	u.saved()
	return told
}

// drawn waits for a feature's traces.
func (u *user) drawn(id int) {
	u.t.Helper()
	u.Wait(fmt.Sprintf(`[data-feature="%d"]`, id), "")
}

// drag drags across the traces from one time to another.
func (u *user) drag(from, to float64, held ...chromedp.Modifier) {
	u.t.Helper()
	var left, width, first, last float64
	_, err := fmt.Sscan(browser.Eval[string](u.Page, `document.querySelector("#trace-plot .canvases").dataset.frame`), &left, &width, &first, &last)
	check(u.t, err)
	x, y := u.Point("#trace-plot", 0, 0.3)
	at := func(rt float64) float64 { return x + left + width*(rt-first)/(last-first) }
	u.Drag(at(from), y, at(to), y, held...)
}

// fetched waits for the one download whose name ends so, and takes it.
func (u *user) fetched(ending string) string {
	u.t.Helper()
	var paths []string
	browser.Until(u.t, func() bool {
		paths, _ = filepath.Glob(filepath.Join(u.downloads, "*"+ending))
		unfinished, _ := filepath.Glob(filepath.Join(u.downloads, "*.crdownload"))
		return len(paths) == 1 && unfinished == nil && contents(u.t, paths[0]) != ""
	}, func() string { return "a download of " + ending })
	defer os.Remove(paths[0])
	return contents(u.t, paths[0])
}

func (u *user) exported(button, ending string) *score.Table {
	u.t.Helper()
	u.keys("8")
	u.Click(u.Wait("#export button.link, #export button b", button))
	table, err := score.ParseTable(strings.NewReader(u.fetched(ending)))
	check(u.t, err)
	return table
}

// Tests of a pixel, in JavaScript: the colours of the first two sets.
const (
	blue   = "a > 99 && b > r + 120"
	orange = "a > 99 && r > b + 150"
)
