package driver

import (
	"reflect"
	"slices"
	"sync"
	"time"
)

// A clock tells a driver when its stepper's timers run out. It is the real one, unless [WithClock] gives another.
type clock struct {
	// sleep wakes the driver. It is nil until that is needed.
	sleep *time.Timer
	// alarms has one for each timer under another clock, and is nil under the real one.
	alarms []alarm

	// Other goroutines ask for restarts, and then wake the driver.
	mu       sync.Mutex
	restarts []int // events of the timers
	woken    chan struct{}
}

// An alarm is one start of a timer on another clock. Each has a channel of its own, so an old timeout never comes.
type alarm struct {
	channel <-chan time.Time
	began   time.Time // on the real clock
	hasRung bool
	rungAt  time.Time // as that clock says
	// isPrompt says that it rang while the driver was waiting, with its reads begun. A test that
	// rings it then expects no wait on the real clock before the timeout.
	isPrompt bool
	// isHandedOver says that whoever rang it has waited for the driver to take that, and only then gone on.
	isHandedOver bool
}

func (c *clock) init(host *Host) {
	if len(host.table.Timers) == 0 {
		return
	}
	c.woken = make(chan struct{}, 1)
	if host.after != nil {
		c.alarms = make([]alarm, len(host.table.Timers))
		host.started = func(timer int, d time.Duration) {
			c.alarms[timer] = alarm{began: time.Now(), channel: host.after(d)}
		}
	}
}

func (c *clock) restartTimer(event int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !slices.Contains(c.restarts, event) {
		c.restarts = append(c.restarts, event)
	}
	notify(c.woken)
}

// applyRestarts restarts the timers for which that has been asked since the last call.
func (c *clock) applyRestarts(core *Core) {
	c.mu.Lock()
	restarts := c.restarts
	c.restarts = nil
	c.mu.Unlock()
	for _, event := range restarts {
		core.RestartTimer(time.Time{}, event)
	}
}

// due returns the timer that has run out first of those that the machine waits for, or -1.
// If none has, it returns how long to sleep until one does, or 0 if sleeping does not bring that about.
func (c *clock) due(core *Core) (timer int, sleep time.Duration) {
	if c.alarms != nil {
		return c.firstRung(core), 0
	}
	timer = core.earliestTimer()
	if timer < 0 {
		return -1, 0
	}
	if left := time.Until(core.timers[timer].deadline); left > 0 {
		return -1, left
	}
	return timer, 0
}

// firstRung goes by the times that the other clock has sent. Where those are the same, it goes by the durations.
func (c *clock) firstRung(core *Core) int {
	first := -1
	for timer := range c.alarms {
		a := &c.alarms[timer]
		if !core.awaits(timer) || !a.poll() {
			continue
		}
		if first < 0 {
			first = timer
			continue
		}
		order := a.rungAt.Compare(c.alarms[first].rungAt)
		if order < 0 || order == 0 && core.timers[timer].deadline.Before(core.timers[first].deadline) {
			first = timer
		}
	}
	return first
}

// wasHandedOver reports whether a timer must fire at once, so that what its ringer sends next cannot overtake it.
func (c *clock) wasHandedOver(timer int) bool {
	return c.alarms != nil && c.alarms[timer].isHandedOver
}

// poll reports whether the alarm has rung.
func (a *alarm) poll() bool {
	if !a.hasRung {
		select {
		case at := <-a.channel:
			a.ring(at)
		default:
		}
	}
	return a.hasRung
}

func (a *alarm) ring(at time.Time) {
	a.hasRung = true
	a.rungAt = at
	// The channel of a real timer seems to have no buffer either. It differs in that it rings unheard.
	rangUnheard := !at.Before(a.began) && time.Since(at) >= time.Millisecond
	a.isHandedOver = reflect.ValueOf(a.channel).Cap() == 0 && !rangUnheard
}

// wakeAfter returns a channel that is ready after a duration, or nil for 0. It may also be ready too early, since
// before Go 1.23 an old value can stay in it. That does no harm, as the driver looks at the time itself.
func (c *clock) wakeAfter(d time.Duration) <-chan time.Time {
	switch {
	case d == 0:
		return nil
	case c.sleep == nil:
		c.sleep = time.NewTimer(d)
	default:
		c.sleep.Reset(d)
	}
	return c.sleep.C
}

func (c *clock) stop() {
	if c.sleep != nil {
		c.sleep.Stop()
	}
}
