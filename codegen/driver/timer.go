package driver

import (
	"cmp"
	"context"
	"fmt"
	"time"
)

// A timerState is zero while its timer is not running.
type timerState struct {
	deadline time.Time
	duration time.Duration // of the latest start
}

// AsWritten is added to what the default DurationOf method of a timer returns, if the chart starts the timer with
// several durations. It tells that default from a handler which asks for the same duration at every start.
const AsWritten = time.Nanosecond

// StartTimer starts a timer for an event, with the duration that the handler has given.
func (c *Core) StartTimer(timer, event int, d time.Duration) error {
	host := c.Host
	if info := &host.table.Timers[timer]; info.HasSeveral && d == info.Usual+AsWritten {
		d = c.writtenDuration(timer, event)
	}
	if d <= 0 {
		return lacksDuration(host.table.Timers[timer].Name)
	}
	if host.clock != nil {
		host.readClock(timer, d)
	}
	t := &c.timers[timer]
	t.duration = d
	t.deadline = host.now.Add(d)
	return nil
}

// StartComputedTimer starts a timer for a duration that the chart has computed. One of 0 or less runs out at once.
func (c *Core) StartComputedTimer(timer int, d time.Duration) {
	host := c.Host
	t := &c.timers[timer]
	t.duration = max(d, time.Nanosecond) // a timer without a duration is not running
	if host.clock != nil {
		host.readClock(timer, t.duration)
	}
	t.deadline = host.now.Add(max(d, 0))
}

func (c *Core) writtenDuration(timer, event int) time.Duration {
	table := c.Host.table
	return cmp.Or(table.Durations[c.step(event)], table.Timers[timer].Usual)
}

func lacksDuration(timer string) error {
	return fmt.Errorf("timer %s has no duration: give it one in the chart or in the handler", timer)
}

// readClock brings the time of a host that has a clock up to date, for the start of a timer.
func (h *Host) readClock(timer int, d time.Duration) {
	h.now = h.clock()
	if h.started != nil {
		h.started(timer, d)
	}
}

// StopTimer stops a timer, so that its timeout never comes.
func (c *Core) StopTimer(timer int) { c.timers[timer] = timerState{} }

// Runs reports whether a timer has been started, and has not been stopped or given its timeout since.
func (c *Core) Runs(timer int) bool { return c.timers[timer].duration != 0 }

// RestartTimer has the timer of an event run for its whole duration again, if it is running.
func (c *Core) RestartTimer(now time.Time, event int) {
	table := c.Host.table
	if event < 0 || event >= len(table.Letters) || !table.Letters[event].isOfTimer() {
		return
	}
	for timer, info := range table.Timers {
		if info.Name == table.Letters[event].Name && c.Runs(timer) {
			c.Host.now = now
			_ = c.StartTimer(timer, event, c.timers[timer].duration) // a running timer has a duration
		}
	}
}

// awaits reports whether a timer runs, and the state has its timeout.
// One that runs out in another state gives its timeout when a state has it.
func (c *Core) awaits(timer int) bool {
	return c.Runs(timer) && c.has(c.Host.table.Timers[timer].Timeout)
}

// earliestTimer returns the one that runs out first of those that the machine waits for, or -1.
func (c *Core) earliestTimer() int {
	earliest := -1
	for timer := range c.timers {
		if c.awaits(timer) && (earliest < 0 || c.timers[timer].deadline.Before(c.timers[earliest].deadline)) {
			earliest = timer
		}
	}
	return earliest
}

// Deadline returns when the next timeout is due, if the machine waits for any.
func (c *Core) Deadline() (deadline time.Time, ok bool) {
	timer := c.earliestTimer()
	if timer < 0 || c.Done() {
		return time.Time{}, false
	}
	return c.timers[timer].deadline, true
}

// Advance reacts to each timeout that is due, earliest first.
//
// A timer that it starts is due later, unless its duration is computed. A chart may start such a one for no time again
// and again, so Advance returns after many timeouts. The deadline then says that it is needed again.
func (c *Core) Advance(ctx context.Context, now time.Time) error {
	const mostAtOnce = 1000
	for range len(c.timers) + mostAtOnce {
		deadline, ok := c.Deadline()
		if !ok || deadline.After(now) {
			break
		}
		if err := c.fire(ctx, now, c.earliestTimer()); err != nil {
			return err
		}
	}
	if c.status == statusFailed {
		return c.rare.failure
	}
	return nil
}

// fire reacts to the timeout of a timer that the machine waits for.
func (c *Core) fire(ctx context.Context, now time.Time, timer int) error {
	if err := c.begin(now); err != nil {
		return err
	}
	c.StopTimer(timer)
	return c.finish(ctx, c.reactor.timeout(ctx, timer))
}

// A restarter is what runs a machine, as [RestartTimer] finds it in a context.
type restarter interface{ restartTimer(event int) }

type restarterKey struct{}

// RestartTimer is for a sign of life that is no event of the chart, such as a refused command or a part of a long
// upload. It has a timer that is running begin again, with the same duration. Name the timer by one of its events.
//
// The context must be one that a handler or a port was given; with any other, nothing happens. In a run, any
// goroutine may call RestartTimer. Among sessions, only a handler's method may, before it returns. A stepper has
// a method of the same name in its place.
func RestartTimer[E ~int](ctx context.Context, event E) {
	if r, ok := ctx.Value(restarterKey{}).(restarter); ok {
		r.restartTimer(int(event))
	}
}
