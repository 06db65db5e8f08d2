package benchmarks

import (
	"context"
	"runtime"
	"sync"
	"testing"
)

const waitingSessions = 100_000

func heapInUse() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// measureSessions returns the bytes of each session that waits for a timer, and the goroutines that all of them add.
// They share one handler, so that its size does not count.
func measureSessions(tb testing.TB) (bytes float64, goroutines int) {
	tb.Helper()
	handler := &keeper{}
	var granted sync.WaitGroup
	sessions := LeaseNewKeeperSessions(SessionConfig[uint64, LeaseKeeperHandler]{
		New: func(uint64) LeaseKeeperHandler { return handler },
		Send: func(context.Context, uint64, string, Message) error {
			granted.Done()
			return nil
		},
	})
	ctx, stop := context.WithCancel(tb.Context())
	var running sync.WaitGroup
	running.Go(func() { _ = sessions.Run(ctx) })
	defer running.Wait()
	defer stop()

	heapBefore := heapInUse()
	goroutinesBefore := runtime.NumGoroutine()
	granted.Add(waitingSessions)
	for key := range uint64(waitingSessions) {
		must(tb, sessions.Receive(ctx, key, LeaseHolderInstance, LeaseRenewMessage{}))
	}
	granted.Wait()
	if sessions.Len() != waitingSessions {
		tb.Fatalf("there are %d sessions", sessions.Len())
	}
	return float64(heapInUse()-heapBefore) / waitingSessions, runtime.NumGoroutine() - goroutinesBefore
}

func BenchmarkWaitingSessions(b *testing.B) {
	for b.Loop() {
		bytes, goroutines := measureSessions(b)
		b.ReportMetric(bytes, "B/session")
		b.ReportMetric(float64(goroutines), "goroutines")
	}
}

func TestWaitingSessionsAreSmall(t *testing.T) {
	if bytes, goroutines := measureSessions(t); bytes > 300 || goroutines > 0 {
		t.Errorf("each takes %.0f bytes, and together they take %d goroutines", bytes, goroutines)
	}
}
