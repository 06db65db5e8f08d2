package driver

import (
	"container/heap"
	"context"
	"errors"
	"log/slog"
	"net"
	"time"
)

// What follows runs on the one goroutine of a table of sessions.

// Run runs the sessions, and may be called once. When the context ends, it begins no more of them, and calls the
// ShuttingDown method of each handler that has one (see [ShutdownHook]). It returns the context's error when the last session
// is over, or the time of grace is. The sessions that are left then end with that error.
func (s *Sessions[K]) Run(ctx context.Context) error {
	if s.ran.Swap(true) {
		return errors.New("the sessions have been run before")
	}
	defer close(s.stopped)
	life := max(s.grace, s.grace+shutdownTime) // the sum overflows for the longest grace
	lasting, cancel := outlast(context.WithValue(ctx, restarterKey{}, restarter(s)), life)
	defer cancel()
	s.epoch = time.Now()

	s.runUntil(lasting, ctx.Done())
	s.isShuttingDown = true
	for _, each := range s.byKey {
		s.react(each, nil, func() error { return each.core.shutDown(lasting, time.Time{}) })
	}
	graceOver, stop := context.WithTimeout(lasting, s.grace)
	defer stop()
	s.runUntil(lasting, graceOver.Done())
	for _, each := range s.byKey {
		var err error
		if s.ended != nil { // a line in the log for each would say nothing
			err = each.core.describe(context.Cause(ctx))
		}
		s.end(each, err)
	}
	return ctx.Err()
}

// shutdownTime is added to the life of the handlers' context, so that they can say goodbye even without a grace.
const shutdownTime = time.Second

// runUntil handles jobs and timeouts until a channel is closed, or the last session of a shutdown is over.
func (s *Sessions[K]) runUntil(ctx context.Context, until <-chan struct{}) {
	var sleeper clock
	defer sleeper.stop()
	var batch []job[K]
	for {
		// The time is read with the jobs. So each message that came before a deadline is taken before that timeout.
		s.mu.Lock()
		batch, s.jobs = s.jobs, batch[:0]
		now := time.Now()
		s.mu.Unlock()
		for i := range batch {
			s.fireUpTo(ctx, batch[i].came.Add(-time.Nanosecond))
			s.handle(ctx, batch[i])
			batch[i] = job[K]{}
		}
		s.fireUpTo(ctx, now)
		if s.isShuttingDown && len(s.byKey) == 0 {
			return
		}
		var sleep time.Duration
		if len(s.deadlines) > 0 {
			sleep = max(s.deadlines[0].deadline-time.Since(s.epoch), time.Nanosecond)
		}
		select {
		case <-s.woken:
		case <-sleeper.wakeAfter(sleep):
		case <-until:
			return
		}
	}
}

// fireUpTo fires the timers that had run out by some time, earliest first.
func (s *Sessions[K]) fireUpTo(ctx context.Context, then time.Time) {
	for len(s.deadlines) > 0 && s.deadlines[0].deadline <= then.Sub(s.epoch) {
		due := s.deadlines[0]
		s.react(due, nil, func() error { return due.core.fire(ctx, time.Time{}, due.core.earliestTimer()) })
	}
}

func (s *Sessions[K]) handle(ctx context.Context, j job[K]) {
	isMessage := j.message != nil && j.from != Environment
	if isMessage {
		<-s.room
	}
	found := s.byKey[j.key]
	if found == nil && j.message != nil {
		found = s.beginSession(ctx, j)
	}
	switch {
	case found == nil:
	case isMessage:
		if found.remote == nil {
			found.remote = j.remote // an input has begun it
		}
		s.react(found, j.remote, func() error { return found.core.Receive(ctx, time.Time{}, j.from, j.message) })
	case j.message != nil:
		s.react(found, nil, func() error { return found.core.Input(ctx, time.Time{}, j.message) })
	case j.choice != nil:
		s.react(found, nil, func() error { return found.core.Choose(ctx, time.Time{}, j.choice) })
	case found.core.isFinal():
		s.end(found, nil)
	default:
		s.end(found, found.core.describe(errors.New("the session was dropped")))
	}
}

// beginSession returns a new session that is ready for a job, or nil.
func (s *Sessions[K]) beginSession(ctx context.Context, j job[K]) *session[K] {
	table := s.host.table
	canBegin := s.canBeginWith(table.eventOf(j.from, j.message)) ||
		j.from == Environment && s.canBeginWith(table.eventOf(Nowhere, j.message))
	if !canBegin || len(s.byKey) >= s.limit || s.isShuttingDown {
		s.report(j.key, guard(func() error { return s.answerStray(ctx, j, canBegin) }))
		return nil
	}
	fresh := &session[K]{key: j.key, remote: j.remote, index: -1}
	err := guard(func() error {
		fresh.core = s.newCore(j.key, s.host)
		return nil
	})
	if err != nil {
		s.tellEnded(j.key, &InstanceError{Instance: table.Instance, State: table.States[0], Err: err})
		return nil
	}
	s.byKey[j.key] = fresh
	s.count.Add(1)
	s.react(fresh, j.remote, func() error { return fresh.core.Start(ctx, time.Time{}, 0) })
	return s.byKey[j.key] // unless that has ended it
}

// canBeginWith reports whether an event can be the first that happens to a machine, after moves of its own.
func (s *Sessions[K]) canBeginWith(event int) bool {
	can, known := s.canBegin[event]
	if !known {
		table := s.host.table
		isMove := func(_, e int) bool { return !table.Letters[e].awaited() }
		can = table.reaches(0, isMove, func(state int) bool { return table.has(state, event) })
		s.canBegin[event] = can
	}
	return can
}

func (s *Sessions[K]) answerStray(ctx context.Context, j job[K], refused bool) error {
	if s.stray == nil {
		return nil
	}
	reply := s.stray(ctx, j.key, j.message, refused)
	if reply == nil || j.from == Environment {
		return nil
	}
	return s.sendFor(ctx, j.key, j.remote, j.from, reply)
}

// react makes one reaction of a session, and then drops the session or moves it in the heap.
// Its packets go to replyTo, or to where its first came from if that is nil.
// An error that has not ended the run is the refusal of an input or a choice that came too late.
func (s *Sessions[K]) react(of *session[K], replyTo net.Addr, reaction func() error) {
	s.current = of
	s.replyTo = replyTo
	if replyTo == nil {
		s.replyTo = of.remote
	}
	err := guard(reaction)
	s.current = nil
	switch {
	case of.core.status == statusReacting:
		s.end(of, of.core.describe(err)) // it has panicked
	case of.core.Done():
		s.end(of, err)
	default:
		s.schedule(of)
	}
}

func (s *Sessions[K]) schedule(of *session[K]) {
	deadline, waits := of.core.Deadline()
	if !waits {
		s.unschedule(of)
		return
	}
	of.deadline = deadline.Sub(s.epoch)
	if of.index < 0 {
		heap.Push(&s.deadlines, of)
	} else {
		heap.Fix(&s.deadlines, of.index)
	}
}

func (s *Sessions[K]) unschedule(of *session[K]) {
	if of.index >= 0 {
		heap.Remove(&s.deadlines, of.index)
	}
}

func (s *Sessions[K]) end(of *session[K], err error) {
	s.unschedule(of)
	delete(s.byKey, of.key)
	s.count.Add(-1)
	s.tellEnded(of.key, err)
}

func (s *Sessions[K]) tellEnded(key K, err error) {
	if s.ended != nil {
		err = guard(func() error {
			s.ended(key, err)
			return nil
		})
	}
	s.report(key, err)
}

func (s *Sessions[K]) report(key K, err error) {
	if err != nil {
		slog.Warn("session failed", "key", key, "error", err)
	}
}

func (s *Sessions[K]) sendForCurrent(ctx context.Context, to string, m Message) error {
	return s.sendFor(ctx, s.current.key, s.replyTo, to, m)
}

func (s *Sessions[K]) sendFor(ctx context.Context, key K, remote net.Addr, to string, m Message) error {
	if s.sendPacket != nil && to != Environment {
		return s.sendPacket(key, m, remote)
	}
	if s.send == nil {
		return nil
	}
	return s.send(ctx, key, to, m)
}

func (s *Sessions[K]) restartTimer(event int) {
	if s.current != nil {
		s.current.core.RestartTimer(time.Time{}, event)
	}
}

// A deadlineHeap holds the sessions that wait for a timer, for package heap.
type deadlineHeap[K comparable] []*session[K]

func (h deadlineHeap[K]) Len() int { return len(h) }

func (h deadlineHeap[K]) Less(i, j int) bool { return h[i].deadline < h[j].deadline }

func (h deadlineHeap[K]) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index = i
	h[j].index = j
}

func (h *deadlineHeap[K]) Push(x any) {
	added := x.(*session[K])
	added.index = len(*h)
	*h = append(*h, added)
}

func (h *deadlineHeap[K]) Pop() any {
	last := len(*h) - 1
	removed := (*h)[last]
	removed.index = -1
	(*h)[last] = nil
	*h = (*h)[:last]
	return removed
}
