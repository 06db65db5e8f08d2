package driver

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// An Inbox is a queue for inputs or decisions that never makes a sender wait. So a handler can feed its
// own machine, and nobody is held up by a machine that has ended. The zero value is ready to use.
//
// If a state waits for several inboxes, it takes the value that was put first, whichever of them has it.
type Inbox[T any] struct {
	mu sync.Mutex
	// first holds the oldest value, and rest the others.
	first chan T
	rest  []T
	// turns has a number for each of those values, and may begin with that of one which has been received.
	turns    []uint64
	lastTurn uint64 // of the latest value that has been received
}

// turnsGiven numbers the values of all inboxes in the order in which they are put.
var turnsGiven atomic.Uint64

// Put adds a value.
func (b *Inbox[T]) Put(value T) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.rest = append(b.rest, value)
	b.turns = append(b.turns, turnsGiven.Add(1))
	b.refill()
}

// Await returns a channel for the next value. It is the body of a handler's Await or Decide method,
// and needs that method's context to keep the order among inboxes.
func (b *Inbox[T]) Await(ctx context.Context) (<-chan T, error) {
	if found, ok := ctx.Value(inboxKey{}).(chan orderedQueue); ok {
		select {
		case found <- b:
		default:
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.refill()
	return b.first, nil
}

// refill notes whether the oldest value has been received, and then puts the next in its place.
func (b *Inbox[T]) refill() {
	if b.first == nil {
		b.first = make(chan T, 1)
	}
	if len(b.first) > 0 {
		return
	}
	if len(b.turns) > len(b.rest) {
		b.lastTurn = b.turns[0]
		b.turns = b.turns[1:]
	}
	if len(b.rest) > 0 {
		b.first <- b.rest[0]
		b.rest = removeAt(b.rest, 0)
	}
}

// An orderedQueue is an Inbox of any type.
type orderedQueue interface {
	// turnsNow returns the numbers of the latest value that was received, and of the next one or 0.
	turnsNow() (received, next uint64)
	// putBack undoes the latest receive.
	putBack(value reflect.Value)
	owns(channel reflect.Value) bool
}

// inboxKey finds the channel on which an inbox makes itself known to the driver that has called an Await method.
type inboxKey struct{}

func (b *Inbox[T]) turnsNow() (received, next uint64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.refill()
	if len(b.turns) == 0 {
		return b.lastTurn, 0
	}
	return b.lastTurn, b.turns[0]
}

func (b *Inbox[T]) putBack(value reflect.Value) {
	b.mu.Lock()
	defer b.mu.Unlock()
	restored, _ := value.Interface().(T) // which fails only for a nil interface
	select {
	case next := <-b.first:
		b.rest = slices.Insert(b.rest, 0, next)
	default:
	}
	b.turns = slices.Insert(b.turns[len(b.turns)-len(b.rest):], 0, b.lastTurn)
	b.first <- restored
}

func (b *Inbox[T]) owns(channel reflect.Value) bool {
	return channel.UnsafePointer() == reflect.ValueOf(b.first).UnsafePointer()
}

// A channelSource is the channel of an input or of a decision.
type channelSource struct {
	values reflect.Value
	inbox  orderedQueue // behind the channel, if one is
	// isSpent says that the machine has reacted to it.
	isSpent bool
	// react reacts to a value, or to the close of the channel.
	react func(ctx context.Context, core *Core, value reflect.Value, isOpen bool) error
}

func (s *channelSource) channel() reflect.Value { return s.values }

func (s *channelSource) take(ctx context.Context, core *Core, value reflect.Value, isOpen bool, others []source) error {
	if s.inbox != nil && s.hasOvertaken(others) {
		s.inbox.putBack(value)
		return nil
	}
	s.isSpent = true
	return s.react(ctx, core, value, isOpen)
}

// hasOvertaken reports whether another inbox has a value that was put before the one just received from this.
// It has to be asked afterwards: only then is it certain that every earlier Put has returned.
func (s *channelSource) hasOvertaken(others []source) bool {
	received, _ := s.inbox.turnsNow()
	for _, other := range others {
		inbox := other.(*channelSource).inbox
		if inbox == nil {
			continue
		}
		if _, next := inbox.turnsNow(); next != 0 && next < received {
			return true
		}
	}
	return false
}

// addSource calls an Await or a Decide method.
func addSource[T any](o *Offer, ask func(context.Context) (<-chan T, error), s *channelSource) {
	if o.err != nil {
		return
	}
	found := make(chan orderedQueue, 1)
	channel, err := ask(context.WithValue(o.ctx, inboxKey{}, found))
	o.err = err
	s.values = reflect.ValueOf(channel)
	select {
	case inbox := <-found:
		if inbox.owns(s.values) {
			s.inbox = inbox
		}
	default:
	}
	o.sources = append(o.sources, s)
}

// OfferInput adds the channel of an input. Wrap makes the message of a value.
func OfferInput[T any](o *Offer, from string, ask func(context.Context) (<-chan T, error), wrap func(T) Message) {
	if o.onlyDecision {
		return
	}
	react := func(ctx context.Context, core *Core, value reflect.Value, isOpen bool) error {
		input, _ := value.Interface().(T)
		if isOpen {
			return core.Receive(ctx, time.Time{}, from, wrap(input))
		}
		// No such input will come again. That ends a run which can be over.
		if core.isFinal() {
			return core.finish(ctx, ErrDone)
		}
		return fmt.Errorf("the channel of %v is closed", wrap(input).MessageName())
	}
	addSource(o, ask, &channelSource{react: react})
}

// Itself is the wrap for an input whose value is its message.
func Itself[M Message](m M) Message { return m }

// OfferDecision adds the channel of a decision.
func OfferDecision[C ~int](o *Offer, ask func(context.Context) (<-chan C, error)) {
	state := o.state
	react := func(ctx context.Context, core *Core, value reflect.Value, _ bool) error {
		return core.choose(ctx, time.Time{}, state, int(value.Int()))
	}
	addSource(o, ask, &channelSource{react: react})
}
