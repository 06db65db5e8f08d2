package driver

import (
	"container/heap"
	"context"
	"errors"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// A SessionConfig says how a table of sessions with keys of type K and handlers of type H behaves.
// Its functions are called one at a time, on the goroutine that runs the table. They must not block.
type SessionConfig[K comparable, H any] struct {
	// New returns the handler for a new session.
	New func(key K) H
	// Send is given each message that a session sends, with the name of its peer, or "" for the environment. Its
	// error ends that session. Under [ServePackets] it is given only those for the environment. Nil drops them.
	Send func(ctx context.Context, key K, to string, m Message) error
	// Stray is given a message or an input that has no session and gets none, and may return a reply to a message.
	// Full says that it could have begun a session, but the table is at its limit or is shutting down. Nil drops them.
	Stray func(ctx context.Context, key K, m Message, full bool) (reply Message)
	// Ended is told of the end of each session, with nil or an [*InstanceError]. If it is nil, errors are logged.
	Ended func(key K, err error)
	// Limit is the most sessions at a time. Zero stands for 100,000.
	Limit int
	// Grace is how long the sessions may go on after the context of Run has ended.
	Grace time.Duration
	// Options are those of each session.
	Options []RunOption
}

// Sessions is a table of steppers by key. One goroutine, that of Run, makes all their reactions and fires all their
// timers, so a session that waits takes no goroutine, and handlers need no locks among themselves.
//
// Messages and inputs are handled in the order in which they came. One with a new key begins a session if a run can
// begin with it. A session is dropped when its run is over. One that fails or panics harms no other. A handler's Await
// methods, and its Decide methods that return channels, are never called: use Input and Choose.
//
// The methods may be called from any goroutine.
type Sessions[K comparable] struct {
	// These are set before Run.
	newCore func(key K, host *Host) *Core
	send    func(ctx context.Context, key K, to string, m Message) error
	stray   func(ctx context.Context, key K, m Message, full bool) Message
	ended   func(key K, err error)
	limit   int
	grace   time.Duration
	host    *Host
	// sendPacket, under ServePackets, takes the place of send for peers.
	sendPacket func(key K, m Message, to net.Addr) error

	mu      sync.Mutex
	jobs    []job[K]
	stopped chan struct{} // is closed when Run has returned
	woken   chan struct{}
	// room holds a value for each message among the jobs.
	room  chan struct{}
	count atomic.Int64
	ran   atomic.Bool

	// The rest belongs to the goroutine of Run.
	byKey          map[K]*session[K]
	deadlines      deadlineHeap[K]
	epoch          time.Time    // from which the deadlines in the heap are counted
	canBegin       map[int]bool // by event, as far as it has been asked
	current        *session[K]  // the one that is reacting
	replyTo        net.Addr     // where its packets go
	isShuttingDown bool
}

type session[K comparable] struct {
	key    K
	core   *Core
	remote net.Addr // of the packet that began it, under ServePackets
	// deadline is that of its earliest timer, and index its place in the heap or -1.
	deadline time.Duration
	index    int
}

// A job is a message, an input, a choice or a drop, with the time at which it came.
type job[K comparable] struct {
	key     K
	came    time.Time
	from    string
	remote  net.Addr
	message Message
	choice  Choice
}

const (
	usualSessionLimit = 100_000
	// mostQueuedMessages is how far those who call Receive can get ahead of the sessions.
	mostQueuedMessages = 1024
)

// NewSessions returns a table. NewCore makes the stepper for a handler.
func NewSessions[K comparable, H any](
	table *Table, config SessionConfig[K, H], newCore func(H, *Host) *Core,
) *Sessions[K] {
	s := &Sessions[K]{
		newCore:  func(key K, host *Host) *Core { return newCore(config.New(key), host) },
		send:     config.Send,
		stray:    config.Stray,
		ended:    config.Ended,
		limit:    config.Limit,
		grace:    config.Grace,
		stopped:  make(chan struct{}),
		woken:    make(chan struct{}, 1),
		room:     make(chan struct{}, mostQueuedMessages),
		byKey:    map[K]*session[K]{},
		canBegin: map[int]bool{},
	}
	if s.limit <= 0 {
		s.limit = usualSessionLimit
	}
	s.host = NewHost(table, s.sendForCurrent, config.Options)
	s.host.clock = time.Now
	s.host.heedsContext = true
	return s
}

// Len returns the number of sessions.
func (s *Sessions[K]) Len() int { return int(s.count.Load()) }

// Receive queues a message from a peer for the session with a key. It waits while a thousand are queued, so a handler
// must not call it. It returns the error of the context, or [net.ErrClosed] once Run has returned.
func (s *Sessions[K]) Receive(ctx context.Context, key K, from string, m Message) error {
	if m == nil || isInput(from) {
		return errors.New("a message needs a peer, and cannot be nil")
	}
	return s.receive(ctx, job[K]{key: key, from: from, message: m})
}

func (s *Sessions[K]) receive(ctx context.Context, j job[K]) error {
	select {
	case s.room <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	case <-s.stopped:
		return net.ErrClosed
	}
	if !s.queue(j) {
		return net.ErrClosed
	}
	return nil
}

// Input queues an input from the environment for the session with a key. It never waits, so a handler may call it.
// The input waits in its session until a state takes it, and is dropped if the session goes another way.
func (s *Sessions[K]) Input(key K, m Message) {
	if m != nil {
		s.queue(job[K]{key: key, from: Environment, message: m})
	}
}

// Choose queues a move for a state that also waits for something. It is dropped if the session has left that state.
func (s *Sessions[K]) Choose(key K, choice Choice) {
	if choice != nil {
		s.queue(job[K]{key: key, choice: choice})
	}
}

// Drop ends the session with a key, after what is queued before. Unless its state is final, that is with an error.
func (s *Sessions[K]) Drop(key K) { s.queue(job[K]{key: key}) }

func (s *Sessions[K]) queue(j job[K]) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	select {
	case <-s.stopped:
		return false
	default:
	}
	j.came = time.Now() // under the lock, so that the jobs are in the order of their times
	s.jobs = append(s.jobs, j)
	notify(s.woken)
	return true
}

// Run runs the sessions, and may be called once. When the context ends, it begins no more of them, and calls the
// ShuttingDown method of each handler that has one (see [Hooks]). It returns the context's error when the last session
// is over, or the time of grace is. The sessions that are left then end with that error.
func (s *Sessions[K]) Run(ctx context.Context) error {
	if s.ran.Swap(true) {
		return errors.New("the sessions have been run before")
	}
	defer close(s.stopped)
	lasting, cancel := outlast(context.WithValue(ctx, restarterKey{}, restarter(s)), s.grace+shutdownTime)
	defer cancel()
	s.epoch = time.Now()

	s.runUntil(lasting, ctx.Done())
	s.isShuttingDown = true
	for _, each := range s.byKey {
		s.react(each, each.remote, func() error { return each.core.shutDown(lasting, time.Time{}) })
	}
	graceOver, stop := context.WithTimeout(lasting, s.grace)
	defer stop()
	s.runUntil(lasting, graceOver.Done())
	for _, each := range s.byKey {
		s.end(each, each.core.describe(context.Cause(ctx)))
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
		s.react(due, due.remote, func() error { return due.core.fire(ctx, time.Time{}, due.core.earliestTimer()) })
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
		s.react(found, j.remote, func() error { return found.core.Receive(ctx, time.Time{}, j.from, j.message) })
	case j.message != nil:
		s.react(found, found.remote, func() error { return found.core.Input(ctx, time.Time{}, j.message) })
	case j.choice != nil:
		s.react(found, found.remote, func() error { return found.core.Choose(ctx, time.Time{}, j.choice) })
	case s.host.table.final(found.core.State()):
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

func (s *Sessions[K]) answerStray(ctx context.Context, j job[K], full bool) error {
	if s.stray == nil {
		return nil
	}
	reply := s.stray(ctx, j.key, j.message, full)
	if reply == nil || j.from == Environment {
		return nil
	}
	return s.sendFor(ctx, j.key, j.remote, j.from, reply)
}

// react makes one reaction of a session, and then drops the session or moves it in the heap.
// An error that has not ended the run is the refusal of an input or a choice that came too late.
func (s *Sessions[K]) react(of *session[K], replyTo net.Addr, reaction func() error) {
	s.current = of
	s.replyTo = replyTo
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
	} else if s.isShuttingDown && errors.Is(err, context.Canceled) {
		return // a line for each session that was left would say nothing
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

func (s *Sessions[K]) restartTimer(timeout int) {
	if s.current != nil {
		s.current.core.RestartTimer(time.Time{}, timeout)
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
