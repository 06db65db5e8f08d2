package driver

import (
	"fmt"
	"time"
)

// WithClock starts timers with another function than [time.After], as a test may want.
func WithClock(after func(time.Duration) <-chan time.Time) RunOption {
	return func(s *settings) { s.after = after }
}

// Start starts the timer of an event. Each start has a channel of its own, so an old timeout is never delivered.
func (d *Driver[S, E]) Start(e E, duration time.Duration) error {
	if duration <= 0 {
		return fmt.Errorf("timer %s has no duration: give it one in the chart or in the handler", d.letters[e].Name)
	}
	d.timers[d.letters[e].Name] = d.after(duration)
	return nil
}

// Timeout returns the channel of an event's timer, which it starts if it is not running, as after a resume.
func (d *Driver[S, E]) Timeout(e E, duration func() time.Duration) <-chan time.Time {
	if d.timers[d.letters[e].Name] == nil {
		if err := d.Start(e, duration()); err != nil {
			d.stop(err)
		}
	}
	return d.timers[d.letters[e].Name]
}
