package machine

import (
	"context"
	"time"
)

// A Timer is a timer of the chart. It holds no resource, and is not safe for concurrent use.
type Timer struct {
	// Duration is the time from Start to the timeout.
	Duration time.Duration

	deadline time.Time
}

// Start starts the timer, or starts it again.
func (t *Timer) Start() { t.deadline = time.Now().Add(t.Duration) }

// Stop stops the timer.
func (t *Timer) Stop() { t.deadline = time.Time{} }

// Expired reports whether the timer has run out. A decision can ask it before it takes a timeout branch.
func (t *Timer) Expired() bool { return !t.deadline.IsZero() && !time.Now().Before(t.deadline) }

// Wait returns when the timer has run out, and stops it. If it was not running, Wait starts it first.
func (t *Timer) Wait(ctx context.Context) error {
	if t.deadline.IsZero() {
		t.Start()
	}
	defer t.Stop()
	alarm := time.NewTimer(time.Until(t.deadline))
	defer alarm.Stop()
	select {
	case <-alarm.C:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
