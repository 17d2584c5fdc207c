package pipeline

import (
	"fmt"
	"strings"
)

// toldInFull is how many runs are warned of one by one, for one kind of fault.
const toldInFull = 5

// runWarnings keeps a fault that a whole batch shares from burying all else. Call sumUp after the last.
type runWarnings struct {
	Observer
	// file says the same of each run. Without one, the runs that are not told of are named.
	file  string
	kinds []string
	runs  map[string][]string // by kind
}

// add warns of a run, or counts it. The kind is a few words that fit any such run.
func (w *runWarnings) add(kind, run, text string) {
	if w.runs == nil {
		w.runs = map[string][]string{}
	}
	if w.runs[kind] == nil {
		w.kinds = append(w.kinds, kind)
	}
	if w.runs[kind] = append(w.runs[kind], run); len(w.runs[kind]) <= toldInFull {
		w.Warn(text)
	}
}

func (w *runWarnings) sumUp() {
	const mostNamed = 10
	for _, kind := range w.kinds {
		rest := w.runs[kind][min(toldInFull, len(w.runs[kind])):]
		if len(rest) == 0 {
			continue
		}
		which := "see " + w.file
		if w.file == "" {
			if which = strings.Join(rest[:min(len(rest), mostNamed)], ", "); len(rest) > mostNamed {
				which += " and others"
			}
		}
		w.Warn(fmt.Sprintf("%s: %s (%s)", Count(len(rest), "more run"), kind, which))
	}
}
