package parallel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"
)

func TestResultsComeInOrder(t *testing.T) {
	var got []int
	err := Ordered(t.Context(), 4, 50, func(_, i int) (int, error) {
		time.Sleep(time.Duration(i*7%5) * 100 * time.Microsecond)
		return i, nil
	}, func(i int) error { got = append(got, i); return nil })
	if err != nil || len(got) != 50 || !slices.IsSorted(got) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestTheLowestFailureIsReported(t *testing.T) {
	err := Each(t.Context(), 4, 50, func(_, i int) error {
		if i < 10 {
			return nil
		}
		time.Sleep(time.Duration(50-i) * 20 * time.Microsecond)
		return fmt.Errorf("job %d", i)
	})
	if err == nil || err.Error() != "job 10" {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStopsTheJobs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ran := 0
	if err := Each(ctx, 1, 50, func(_, _ int) error { ran++; cancel(); return nil }); !errors.Is(err, context.Canceled) || ran != 1 {
		t.Errorf("%d jobs ran, %v", ran, err)
	}
}
