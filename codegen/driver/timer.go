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
	table := c.Host.table
	if info := &table.Timers[timer]; info.HasSeveral && d == info.Usual+AsWritten {
		d = cmp.Or(table.Durations[c.step(event)], info.Usual)
	}
	if d <= 0 {
		return fmt.Errorf("timer %s has no duration: give it one in the chart or in the handler",
			table.Timers[timer].Name)
	}
	c.setTimer(timer, d)
	return nil
}

func (c *Core) setTimer(timer int, d time.Duration) {
	host := c.Host
	if host.clock != nil {
		host.now = host.clock()
	}
	t := &c.timers[timer]
	t.deadline = host.now.Add(d)
	t.duration = d
	if host.started != nil {
		host.started(timer, d)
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
			c.setTimer(timer, c.timers[timer].duration)
		}
	}
}

// awaits reports whether a timer runs, and the state has its timeout.
// One that runs out in another state gives its timeout when a state has it.
func (c *Core) awaits(timer int) bool {
	table := c.Host.table
	return c.Runs(timer) && table.has(c.State(), table.Timers[timer].Timeout)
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

// Advance reacts to each timeout that is due, earliest first. It ends, since a timer that it starts is due later.
func (c *Core) Advance(ctx context.Context, now time.Time) error {
	for {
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
