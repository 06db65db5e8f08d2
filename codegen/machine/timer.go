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

// SetTimer is Start for a timer with a name, which must have a duration of its own or a usual one.
func SetTimer(t *Timer, name string, usual time.Duration) error {
	if t.Duration = cmp.Or(t.Duration, usual); t.Duration == 0 {
		return fmt.Errorf("timer %s has no duration: give it one in the chart, or set its Duration", name)
	}
	t.Start()
	return nil
}

// AwaitTimer is Wait for a timer with a name, which must have a duration of its own or a usual one.
func AwaitTimer(ctx context.Context, t *Timer, name string, usual time.Duration) error {
	if t.deadline.IsZero() {
		if err := SetTimer(t, name, usual); err != nil {
			return err
		}
	}
	return t.Wait(ctx)
}
