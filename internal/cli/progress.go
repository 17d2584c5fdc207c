package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

// quietFor is the time between plain lines on a stage's progress.
const quietFor = 10 * time.Second

// progress is a pipeline.Observer. It draws a bar on a terminal, and writes
// plain lines elsewhere. A note or warning ends the stage that was running.
type progress struct {
	w        io.Writer
	terminal bool
	warnings int

	mu          sync.Mutex
	stage       string
	done, total int64
	told        time.Time
	container   *mpb.Progress
	bar         *mpb.Bar
}

func newProgress(w io.Writer) *progress {
	file, ok := w.(*os.File)
	return &progress{w: w, terminal: ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"}
}

func (p *progress) Begin(stage string, total int64) {
	p.end()
	p.stage, p.done, p.total, p.told = stage, 0, max(total, 1), time.Now()
	if !p.terminal {
		fmt.Fprintln(p.w, stage)
		return
	}
	p.container = mpb.New(mpb.WithOutput(p.w), mpb.WithWidth(40), mpb.WithRefreshRate(100*time.Millisecond))
	p.bar = p.container.AddBar(p.total,
		mpb.PrependDecorators(decor.Name(stage, decor.WC{W: 22, C: decor.DindentRight})),
		mpb.AppendDecorators(decor.Percentage(decor.WC{W: 5}), decor.Elapsed(decor.ET_STYLE_GO, decor.WC{W: 6})))
}

func (p *progress) Advance(n int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done = min(p.done+n, p.total)
	switch {
	case p.bar != nil:
		p.bar.SetCurrent(p.done)
	case time.Since(p.told) > quietFor:
		p.told = time.Now()
		fmt.Fprintf(p.w, "%s: %d %%\n", p.stage, 100*p.done/p.total)
	}
}

func (p *progress) Note(text string) {
	p.end()
	fmt.Fprintln(p.w, printable(text))
}

func (p *progress) Warn(text string) {
	p.warnings++
	p.Note("Warning: " + text)
}

// end leaves the bar on the screen as far as it got.
func (p *progress) end() {
	if p.bar != nil {
		p.bar.Abort(false)
		p.container.Wait()
		p.container, p.bar = nil, nil
	}
}
