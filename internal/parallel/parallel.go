// Package parallel spreads numbered jobs over goroutines, so that the result
// never depends on how many there are.
package parallel

import (
	"context"
	"sync"
)

// Each runs jobs 0 to n-1 on the given number of workers. A job is told which
// worker runs it, so that it can reuse that worker's buffers. The error is that
// of the lowest job that failed.
func Each(ctx context.Context, workers, n int, job func(worker, i int) error) error {
	work := func(worker, i int) (struct{}, error) { return struct{}{}, job(worker, i) }
	return run(ctx, workers, n, n, work, func(struct{}) error { return nil })
}

// Ordered is Each for jobs with results, which it hands to use in job order.
// Workers run only a little ahead of use, so few results are held at once.
func Ordered[T any](ctx context.Context, workers, n int, job func(worker, i int) (T, error), use func(T) error) error {
	return run(ctx, workers, n, Held(workers)-1, job, use)
}

// Held returns how many results of Ordered may be in the making or in use at once. They are those of consecutive jobs.
func Held(workers int) int {
	if workers <= 1 {
		return 1
	}
	return 3*workers + 1
}

// Parts cuts items into so many parts, of which some may be empty, and works on them side by side.
func Parts[T any](n int, items []T, work func(part int, items []T)) {
	var wg sync.WaitGroup
	for k := range n {
		wg.Go(func() { work(k, items[k*len(items)/n:(k+1)*len(items)/n]) })
	}
	wg.Wait()
}

type result[T any] struct {
	value T
	err   error
}

func run[T any](ctx context.Context, workers, n, ahead int, job func(worker, i int) (T, error), use func(T) error) error {
	if workers <= 1 {
		return alone(ctx, n, job, use)
	}
	ahead = min(ahead, n)
	jobs := make(chan int, ahead)
	slots := make([]chan result[T], ahead)
	for i := range slots {
		slots[i] = make(chan result[T], 1)
		jobs <- i
	}
	ctx, cancel := context.WithCancel(ctx)
	var wg sync.WaitGroup
	defer wg.Wait()
	defer close(jobs)
	defer cancel()
	for worker := range min(workers, n) {
		wg.Go(func() {
			for i := range jobs {
				r := result[T]{err: ctx.Err()}
				if r.err == nil {
					r.value, r.err = job(worker, i)
				}
				slots[i%ahead] <- r
			}
		})
	}
	for i := range n {
		r := <-slots[i%ahead]
		if r.err != nil {
			return r.err
		}
		if i+ahead < n {
			jobs <- i + ahead
		}
		if err := use(r.value); err != nil {
			return err
		}
	}
	return nil
}

// alone uses each result while it is still in the cache.
func alone[T any](ctx context.Context, n int, job func(worker, i int) (T, error), use func(T) error) error {
	for i := range n {
		if err := ctx.Err(); err != nil {
			return err
		}
		value, err := job(0, i)
		if err == nil {
			err = use(value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
