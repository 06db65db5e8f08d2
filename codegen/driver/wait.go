package driver

import (
	"context"
	"reflect"
	"runtime"
	"time"
)

// An Offer collects the channels on which a handler supplies inputs and decisions, for one wait.
type Offer struct {
	ctx context.Context
	// onlyDecision has the inputs left out.
	onlyDecision bool
	// state is the one whose decision is asked for, in a machine with activities.
	state   int
	sources []source
	err     error
}

// A source is one such channel.
type source interface {
	channel() reflect.Value
	// take reacts to what has come on the channel. It may put the value back and do nothing, if that is not its turn.
	take(ctx context.Context, core *Core, value reflect.Value, isOpen bool, others []source) error
}

// A happening is what ends a wait: an arrival, a value from a source, or the shutdown. The zero value is nothing.
type happening struct {
	arrival    arrival
	source     source
	value      reflect.Value
	isOpen     bool
	isShutdown bool
}

func (h *happening) isNothing() bool {
	return h.arrival.from == nil && h.source == nil && !h.isShutdown
}

// react waits for one thing to happen to the machine, and has it react.
func (d *Driver) react() error {
	var sources []source
	if d.host.table.HasChannels {
		o := &Offer{ctx: d.ctx}
		d.core.reactor.offer(o)
		if o.err != nil {
			return o.err
		}
		sources = o.sources
	}
	if sources != nil || !d.waitsOnlyForItsPeer() {
		return d.reactToAnything(sources)
	}
	// No other goroutine is needed, which halves the time of a message.
	p := d.peers[0]
	m, err := p.receive(d.ctx)
	if err == nil && m != nil {
		return d.core.Receive(d.ctx, time.Time{}, p.name, m)
	}
	return d.deliver(noted(arrival{from: p, message: m, err: err}))
}

func (d *Driver) reactToAnything(sources []source) error {
	// Every peer is listened to, so that a stray message or a close is noticed in any state.
	for _, p := range d.peers {
		if d.wantsMoreFrom(p) {
			d.read(p)
		}
	}
	h, timer := d.wait(sources)
	switch {
	case timer >= 0:
		return d.core.fire(d.ctx, time.Time{}, timer)
	case h.source != nil:
		return h.source.take(d.ctx, d.core, h.value, h.isOpen, sources)
	case h.isShutdown:
		d.shutdown = nil
		return d.core.shutDown(d.ctx, time.Time{})
	case h.isNothing():
		return d.ctx.Err()
	}
	return d.deliver(h.arrival)
}

func (d *Driver) waitsOnlyForItsPeer() bool {
	if len(d.peers) != 1 || len(d.backlog) > 0 || d.shutdown != nil {
		return false
	}
	if len(d.core.timers) > 0 && d.core.earliestTimer() >= 0 {
		return false
	}
	p := d.peers[0]
	return !p.isReading() && !p.ended && d.core.status == statusWaiting
}

// A port cannot be asked whether it has a message, only read. So a timeout that is due is put off until each read
// has had time to return what was there already. A peer that keeps sending must not put it off for ever, though.
const (
	// readingTime is the time that a read is given, and the most that one timeout waits for reads in all.
	readingTime = 10 * time.Millisecond
	// mostBeforeTimeout is how many messages and inputs are taken before a timeout that is due.
	mostBeforeTimeout = 1000
)

// A lateness belongs to one start of a timer, which its deadline stands for.
type lateness struct {
	deadline time.Time
	waited   time.Duration
	taken    int
}

// wait returns what has happened, or else the timer to fire. It returns neither if the context has ended.
func (d *Driver) wait(sources []source) (h happening, timer int) {
	for d.ctx.Err() == nil {
		d.clock.applyRestarts(d.core)
		timer, sleep := d.clock.due(d.core)
		if timer >= 0 {
			h, fires := d.waitBeforeTimeout(sources, timer)
			if fires {
				d.lateness = lateness{}
				return h, timer
			}
			if !h.isNothing() {
				d.lateness.taken++
				return h, -1
			}
			continue
		}
		h = d.poll(sources)
		if h.isNothing() {
			h = d.block(sources, sleep)
		}
		if !h.isNothing() {
			return h, -1
		}
	}
	return happening{}, -1
}

// waitBeforeTimeout returns what was there before a timer ran out, or says that it is time to fire.
// If it does neither, it is to be called again.
func (d *Driver) waitBeforeTimeout(sources []source, timer int) (h happening, fires bool) {
	due := d.core.timers[timer]
	if !d.lateness.deadline.Equal(due.deadline) {
		d.lateness = lateness{deadline: due.deadline}
	}
	if d.lateness.taken >= mostBeforeTimeout || d.clock.wasHandedOver(timer) {
		return h, true
	}
	runtime.Gosched() // a reader may have been woken at the same moment as this goroutine
	h = d.poll(sources)
	if !h.isNothing() {
		return h, false
	}
	patience := d.patience(due)
	if patience <= 0 || d.clock.alarms != nil && d.clock.alarms[timer].isPrompt {
		return h, true
	}
	began := time.Now()
	h = d.block(sources, patience)
	d.lateness.waited += time.Since(began)
	return h, false
}

// patience returns how much longer the youngest read needs to show that its port is empty.
// A read that began with the timer has had enough, however short the timer is.
func (d *Driver) patience(due timerState) time.Duration {
	var patience time.Duration
	for _, p := range d.peers {
		if !p.isReading() {
			continue
		}
		enough := readingTime
		if p.readingSince.Before(due.deadline) {
			enough = min(enough, due.duration)
		}
		patience = max(patience, enough-time.Since(p.readingSince))
	}
	return min(patience, readingTime-d.lateness.waited)
}

// poll returns something that has happened already, or nothing.
func (d *Driver) poll(sources []source) happening {
	select {
	case <-d.shutdown:
		return happening{isShutdown: true}
	default:
	}
	d.inputsFirst = !d.inputsFirst
	if d.inputsFirst {
		if h := pollSources(sources); !h.isNothing() {
			return h
		}
	}
	if len(d.backlog) > 0 {
		a := d.backlog[0]
		d.backlog = removeAt(d.backlog, 0)
		return happening{arrival: a}
	}
	select {
	case a := <-d.arrivals:
		return happening{arrival: noted(a)}
	default:
	}
	if d.inputsFirst {
		return happening{}
	}
	return pollSources(sources)
}

// pollSources picks at random among those that are ready, as a select does.
func pollSources(sources []source) happening {
	if len(sources) == 0 {
		return happening{}
	}
	cases := append(casesOf(sources), reflect.SelectCase{Dir: reflect.SelectDefault})
	chosen, value, isOpen := reflect.Select(cases)
	if chosen == len(sources) {
		return happening{}
	}
	return happening{source: sources[chosen], value: value, isOpen: isOpen}
}

func casesOf(sources []source) []reflect.SelectCase {
	var cases []reflect.SelectCase
	for _, s := range sources {
		cases = append(cases, reflect.SelectCase{Dir: reflect.SelectRecv, Chan: s.channel()})
	}
	return cases
}

// block waits until something happens. It returns nothing after the time to sleep, unless that is 0, and
// whenever the timers or the context are worth another look.
func (d *Driver) block(sources []source, sleep time.Duration) happening {
	wake := d.clock.wakeAfter(sleep)
	if len(sources) > 0 || d.clock.alarms != nil {
		return d.blockOnMany(sources, wake)
	}
	select {
	case a := <-d.arrivals:
		return happening{arrival: noted(a)}
	case <-d.shutdown:
		return happening{isShutdown: true}
	case <-wake:
	case <-d.clock.woken:
	case <-d.ctx.Done():
	}
	return happening{}
}

// blockOnMany is block for channels whose number and types are not known here.
func (d *Driver) blockOnMany(sources []source, wake <-chan time.Time) happening {
	cases := casesOf(sources)
	add := func(channel reflect.Value) (index int) {
		cases = append(cases, reflect.SelectCase{Dir: reflect.SelectRecv, Chan: channel})
		return len(cases) - 1
	}
	arrived := add(reflect.ValueOf(d.arrivals))
	shutDown := add(reflect.ValueOf(d.shutdown))
	add(reflect.ValueOf(wake))
	add(reflect.ValueOf(d.clock.woken))
	add(reflect.ValueOf(d.ctx.Done()))
	alarmAt := map[int]*alarm{}
	for timer := range d.clock.alarms {
		if a := &d.clock.alarms[timer]; d.core.awaits(timer) && !a.hasRung {
			alarmAt[add(reflect.ValueOf(a.channel))] = a
		}
	}
	chosen, value, isOpen := reflect.Select(cases)
	switch {
	case chosen < len(sources):
		return happening{source: sources[chosen], value: value, isOpen: isOpen}
	case chosen == arrived:
		return happening{arrival: noted(value.Interface().(arrival))}
	case alarmAt[chosen] != nil:
		alarmAt[chosen].ring(value.Interface().(time.Time))
		alarmAt[chosen].isPrompt = true
	}
	return happening{isShutdown: chosen == shutDown}
}
