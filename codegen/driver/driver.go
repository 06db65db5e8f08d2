package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"
)

// A State is a generated state type, with events of type E.
type State[S any, E ~int] interface {
	~int
	Next(E) (S, bool)
	Expected() []E
	Final() bool
}

// Expected returns the events below a limit that a state has.
func Expected[S State[S, E], E ~int](s S, limit E) (events []E) {
	for e := range limit {
		if _, ok := s.Next(e); ok {
			events = append(events, e)
		}
	}
	return events
}

// NameOf returns the name of a state or an event.
func NameOf[N ~int](n N, names []string) string {
	if n < 0 || int(n) >= len(names) {
		return fmt.Sprint(int(n))
	}
	return names[n]
}

// Restore reads what MarshalText wrote: a state's name, and the version of its machine.
func Restore[S ~int](s *S, text []byte, version string, names []string) error {
	if name, ours := strings.CutSuffix(string(text), version); ours && slices.Contains(names, name) {
		*s = S(slices.Index(names, name))
		return nil
	}
	return fmt.Errorf("%q is no state of this machine, whose version is %s", text, version)
}

// A RunOption changes how instances are run.
type RunOption func(*settings)

type settings struct {
	observers []Observer
	after     func(time.Duration) <-chan time.Time
	failed    func(error)
	pilot     interface { // stands in for peers, timers and the environment
		plan(state int, peers []*Peer, timers map[string]<-chan time.Time) error
		input() (e int, sample Message)
	}
}

// Hooks are the methods that every handler has.
type Hooks[S any] interface {
	// Entered is told of each new state, which it may store.
	Entered(ctx context.Context, state S) error
	// Unexpected may answer or ignore a message that the state does not allow, or fail. The state stays.
	Unexpected(ctx context.Context, state S, m Message) (reply Message, err error)
}

// Usual has the default Hooks.
type Usual[S any] struct{}

// Entered does nothing.
func (Usual[S]) Entered(context.Context, S) error { return nil }

// Unexpected fails.
func (Usual[S]) Unexpected(context.Context, S, Message) (Message, error) { return nil, ErrProtocol }

// A Driver does the steps that the generated code of one instance asks for.
type Driver[S State[S, E], E ~int] struct {
	settings
	State    S
	Peers    []*Peer
	instance string
	letters  []Letter
	hooks    Hooks[S]
	ctx      context.Context
	stop     context.CancelCauseFunc
	arrivals chan Arrival
	readers  sync.WaitGroup
	timers   map[string]<-chan time.Time
	closed   map[string]bool
}

// NewDriver returns a driver for one run.
func NewDriver[S State[S, E], E ~int](instance string, s S, letters []Letter, h Hooks[S], peers ...*Peer) *Driver[S, E] {
	return &Driver[S, E]{settings: settings{after: time.After, failed: func(error) {}}, State: s, Peers: peers,
		instance: instance, letters: letters, hooks: h, arrivals: make(chan Arrival, len(peers)), timers: map[string]<-chan time.Time{}, closed: map[string]bool{}}
}

// ErrDone ends a run well.
var ErrDone = errors.New("done")

// Run takes steps until one fails or ends the run.
func (d *Driver[S, E]) Run(ctx context.Context, options []RunOption, step func(context.Context) error) error {
	for _, option := range options {
		option(&d.settings)
	}
	d.ctx, d.stop = context.WithCancelCause(ctx)
	release := sync.OnceValue(func() (err error) {
		for _, p := range d.Peers {
			if closer, ok := p.Port.(io.Closer); ok {
				err = errors.Join(err, guard(closer.Close))
			}
		}
		return err
	})
	defer func() { d.stop(nil); _ = release(); d.readers.Wait() }()
	defer context.AfterFunc(d.ctx, func() { _ = release() })()
	err := guard(func() (err error) {
		for err == nil {
			if err = d.ctx.Err(); err == nil && d.pilot != nil {
				err = d.pilot.plan(int(d.State), d.Peers, d.timers)
			}
			if err == nil {
				err = step(d.ctx)
			}
		}
		return err
	})
	if err = cmp.Or(context.Cause(d.ctx), err); errors.Is(err, ErrDone) {
		err = release()
	}
	if err != nil {
		err = &InstanceError{d.instance, fmt.Sprint(d.State), err}
		d.failed(err)
	}
	return err
}

// Do takes a transition, unless its handler failed, and sends the message if there is one.
func (d *Driver[S, E]) Do(e E, err error, send func(context.Context, Message) error, m Message) error {
	if err != nil {
		return err
	}
	for _, observe := range d.observers {
		observe(d.letters[e].By(d.instance))
	}
	if send != nil {
		if err := send(d.ctx, m); err != nil {
			return fmt.Errorf("%v: %w", e, err)
		}
	}
	d.State, _ = d.State.Next(e)
	return d.hooks.Entered(d.ctx, d.State)
}

// Local takes a transition that sends nothing.
func (d *Driver[S, E]) Local(e E, err error) error {
	if d.letters[e].Kind == "timeout" || d.letters[e].Kind == "stop-timer" {
		d.timers[d.letters[e].Name] = nil
	} else if err != nil && d.letters[e].awaited() && errors.Is(err, ErrIgnore) {
		return nil
	}
	return d.Do(e, err, nil, nil)
}

// reaches reports whether a state that is wanted lies ahead, by events that are allowed.
func reaches[S State[S, E], E ~int](from S, allowed func(S, E) bool, wanted func(S) bool) bool {
	seen := map[S]bool{from: true}
	for queue := []S{from}; len(queue) > 0; queue = queue[1:] {
		if wanted(queue[0]) {
			return true
		}
		for _, e := range queue[0].Expected() {
			if next, _ := queue[0].Next(e); !seen[next] && allowed(queue[0], e) {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	return false
}
