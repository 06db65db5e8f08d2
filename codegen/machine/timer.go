package machine

import (
	"cmp"
	"context"
	"fmt"
	"time"
)

// A Timer is a timer of the chart. It holds no resource, and is not safe for concurrent use.
type Timer struct {
	// Duration is the time from Start to the timeout.
	Duration time.Duration

	deadline time.Time // zero if the timer is not running
}

// Start starts the timer, or starts it again.
func (t *Timer) Start() { t.deadline = time.Now().Add(t.Duration) }

// Stop stops the timer.
func (t *Timer) Stop() { t.deadline = time.Time{} }

// Expired reports whether the timer has run out. A decision can ask it before it takes a timeout branch.
func (t *Timer) Expired() bool { return !t.deadline.IsZero() && !time.Now().Before(t.deadline) }

// Wait returns when the timer has run out, and stops it. If it was not running, Wait starts it first.
// If the context ends before that, Wait stops the timer and returns the context's error.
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

// SetTimer starts a timer for its own Duration, or else for the one that the chart gives. With neither it fails.
// The chart's is kept as the timer's Duration. Generated code passes the same one at every start of a timer.
func SetTimer(t *Timer, name string, inChart time.Duration) error {
	t.Duration = cmp.Or(t.Duration, inChart)
	if t.Duration == 0 {
		return fmt.Errorf("timer %s has no duration: give it one in the chart, or set its Duration", name)
	}
	t.Start()
	return nil
}

// AwaitTimer waits for a timer. One that is not running is first started as by [SetTimer].
func AwaitTimer(ctx context.Context, t *Timer, name string, inChart time.Duration) error {
	if t.deadline.IsZero() {
		if err := SetTimer(t, name, inChart); err != nil {
			return err
		}
	}
	return t.Wait(ctx)
}
