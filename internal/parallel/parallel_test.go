package parallel

import (
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
)

func TestEachJobIsDoneOnce(t *testing.T) {
	for _, count := range []int{0, 1, 15, 16, 17, 1000} {
		done := make([]int, count)
		err := ForWorkers(count, 16, func() func(int) error {
			return func(job int) error {
				done[job]++
				return nil
			}
		})
		if err != nil || !slices.Equal(done, slices.Repeat([]int{1}, count)) {
			t.Errorf("of %d jobs: %v, %v", count, done, err)
		}
	}
}

func TestTheFirstErrorIsReturnedAndEndsTheWork(t *testing.T) {
	const count = 100_000
	for range 50 {
		var started atomic.Int64
		err := For(count, func(job int) error {
			started.Add(1)
			if job >= 5 {
				return fmt.Errorf("job %d", job)
			}
			return nil
		})
		if err == nil || err.Error() != "job 5" || started.Load() == count {
			t.Fatalf("got %v after %d jobs", err, started.Load())
		}
	}
}
