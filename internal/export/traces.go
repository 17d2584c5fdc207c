package export

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
)

// OptionalTraces serves the formats that can do without a run whose raw file cannot be read.
type OptionalTraces struct {
	source *Source
	unread map[int]error // by column
}

// OptionalTraces returns a new reader.
func (s *Source) OptionalTraces() *OptionalTraces { return &OptionalTraces{s, map[int]error{}} }

// Read is a result.TraceReader that gives such a run an empty trace, and does not try it again.
func (t *OptionalTraces) Read(column int, f *result.Feature, times ms.Range) (result.Trace, error) {
	if t.unread[column] == nil {
		trace, err := t.source.Traces(column, f, times)
		if err == nil || errors.Is(err, context.Canceled) {
			return trace, err
		}
		t.unread[column] = err
	}
	return result.Trace{}, nil
}

// Unread counts those runs, so far.
func (t *OptionalTraces) Unread() int { return len(t.unread) }

// Warn says what is lacking for them, if there were any, with the fault of the first.
func (t *OptionalTraces) Warn(lacking string) {
	if columns := slices.Sorted(maps.Keys(t.unread)); columns != nil {
		t.source.Warn(fmt.Sprintf("%s for %s; %v", lacking, pipeline.Count(len(columns), "sample"), t.unread[columns[0]]))
	}
}
