package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"
)

// An Inbox is a queue for inputs or decisions that never makes a sender wait. So a handler can feed its
// own machine, and nobody is held up by a machine that has ended. The zero value is ready to use.
type Inbox[T any] struct {
	mu    sync.Mutex
	first chan T
	rest  []T
}

// Put adds a value.
func (b *Inbox[T]) Put(value T) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.rest = append(b.rest, value)
	b.refill()
}

// Await returns a channel for the next value. It is the body of a handler's Await or Decide method.
func (b *Inbox[T]) Await(context.Context) (<-chan T, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.refill()
	return b.first, nil
}

func (b *Inbox[T]) refill() {
	if b.first == nil {
		b.first = make(chan T, 1)
	}
	if len(b.first) == 0 && len(b.rest) > 0 {
		b.first <- b.rest[0]
		b.rest = b.rest[1:]
	}
}

// Await asks a handler for the channel of an input or, with event zero, of a decision.
func Await[T any, S State[S, E], E ~int](d *Driver[S, E], e E, ask func(context.Context) (<-chan T, error)) <-chan T {
	if d.pilot != nil {
		return stage(d, e, ask)
	}
	channel, err := ask(d.ctx)
	if err != nil {
		d.stop(err)
	}
	return channel
}

// stage is Await under a pilot. Nothing else will come then, so a decision may not take for ever.
func stage[T any, S State[S, E], E ~int](d *Driver[S, E], e E, ask func(context.Context) (<-chan T, error)) <-chan T {
	const patience = 100 * time.Millisecond
	staged := make(chan T, 1)
	switch planned, sample := d.pilot.input(); {
	case planned != int(e):
	case e != 0:
		value, _ := sample.(T)
		staged <- value
	default:
		decisions, err := ask(d.ctx)
		select {
		case decision := <-decisions:
			staged <- decision
		case <-time.After(patience):
			d.stop(cmp.Or(err, ErrDone))
		}
	}
	return staged
}

// Exhausted is the outcome of an input whose channel is closed.
func (d *Driver[S, E]) Exhausted(e E) error {
	if d.State.Final() {
		return ErrDone
	}
	return fmt.Errorf("the channel of %v is closed", d.letters[e].Name)
}

// ErrUndecided is the outcome of a decision that is none of its type's constants.
var ErrUndecided = errors.New("the handler chose none of the moves")
