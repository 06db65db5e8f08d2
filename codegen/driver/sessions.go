package driver

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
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
	// Destination, if it is set, says where [ServePackets] sends a message, in place of the usual address.
	// That is nil if no packet has come for the session. A result of nil keeps it.
	Destination func(key K, m Message, usual net.Addr) net.Addr
	// Stray is given a message or an input that has no session and gets none, and may return a reply to a message.
	// Refused says that it could have begun one, but the table is at its limit or is shutting down. Nil drops them.
	Stray func(ctx context.Context, key K, m Message, refused bool) (reply Message)
	// Ended is told of the end of each session, with nil or an [*InstanceError]. If it is nil, errors are logged.
	Ended func(key K, err error)
	// Observe, if it is set, is told of each event, with the key that an observer among the Options lacks.
	Observe func(key K, e TraceEvent)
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
	stray   func(ctx context.Context, key K, m Message, refused bool) Message
	ended   func(key K, err error)
	limit   int
	grace   time.Duration
	host    *Host
	// sendPacket, under ServePackets, takes the place of send for peers.
	sendPacket  func(key K, m Message, to net.Addr) error
	destination func(key K, m Message, usual net.Addr) net.Addr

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
	remote net.Addr // of its first packet, under ServePackets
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
		newCore:     func(key K, host *Host) *Core { return newCore(config.New(key), host) },
		send:        config.Send,
		destination: config.Destination,
		stray:       config.Stray,
		ended:       config.Ended,
		limit:       config.Limit,
		grace:       config.Grace,
		stopped:     make(chan struct{}),
		woken:       make(chan struct{}, 1),
		room:        make(chan struct{}, mostQueuedMessages),
		byKey:       map[K]*session[K]{},
		canBegin:    map[int]bool{},
	}
	if s.limit <= 0 {
		s.limit = usualSessionLimit
	}
	s.host = NewHost(table, s.sendForCurrent, config.Options)
	if config.Observe != nil {
		s.host.observers = append(s.host.observers, func(e TraceEvent) { config.Observe(s.current.key, e) })
	}
	s.host.clock = time.Now
	s.host.heedsContext = true
	return s
}

// Len returns the number of sessions.
func (s *Sessions[K]) Len() int { return int(s.count.Load()) }

// Receive queues a message from a peer for the session with a key. It waits while a thousand are queued, so a handler
// must not call it. It returns the error of the context, or [net.ErrClosed] once Run has returned.
func (s *Sessions[K]) Receive(ctx context.Context, key K, from string, m Message) error {
	if !slices.Contains(s.host.table.Peers, from) {
		return fmt.Errorf("%q is no peer of this instance", from)
	}
	if m == nil {
		return errors.New("the message is nil")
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
