package server

import (
	"context"
	"sync"
	"time"
)

// The follower waits for a further edit about as long as its work takes, within these, so that it does not slow a quick hand.
const leastWait, mostWait = 200 * time.Millisecond, 3 * time.Second

// follower keeps the files beside a study up to date, in the background.
type follower struct {
	life   context.Context
	follow func(context.Context) error

	mu      sync.Mutex
	cancel  context.CancelFunc
	done    chan struct{}
	longest time.Duration // only the one goroutine that is at work uses it

	telling sync.Mutex
	fault   string
}

func newFollower(life context.Context, follow func(context.Context) error) *follower {
	f := &follower{life: life, follow: follow, cancel: func() {}, done: make(chan struct{})}
	close(f.done)
	return f
}

// wake begins anew after a change.
func (f *follower) wake() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stop()
	f.start()
}

// start tries until the files are written: nothing tells when a spreadsheet has let go of one.
func (f *follower) start() {
	ctx, cancel := context.WithCancel(f.life)
	done := make(chan struct{})
	f.cancel, f.done = cancel, done
	go func() {
		defer close(done)
		for wait := min(leastWait+f.longest, mostWait); ; wait = max(mostWait, f.longest) {
			select {
			case <-ctx.Done():
				return
			case <-time.After(wait):
			}
			start := time.Now()
			err := f.run(ctx)
			f.longest = max(f.longest, 2*time.Since(start))
			if err == nil {
				return
			}
		}
	}()
}

// pause gives up what is being written.
func (f *follower) pause() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stop()
}

// flush returns when the files are up to date. If that fails, it goes on trying in the background.
func (f *follower) flush(ctx context.Context) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stop()
	err := f.run(ctx)
	if err != nil {
		f.start()
	}
	return err
}

func (f *follower) stop() {
	f.cancel()
	<-f.done
}

func (f *follower) run(ctx context.Context) error {
	err := f.follow(ctx)
	f.telling.Lock()
	defer f.telling.Unlock()
	if err == nil {
		f.fault = ""
	} else if ctx.Err() == nil {
		f.fault = err.Error()
	}
	return err
}

// trouble says why the files are behind the study, as when a spreadsheet holds one open.
func (f *follower) trouble() string {
	f.telling.Lock()
	defer f.telling.Unlock()
	return f.fault
}
