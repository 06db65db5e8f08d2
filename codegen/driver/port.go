package driver

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
)

// A Message is what a port carries. One of a type of your own is unexpected in every state.
type Message interface{ MessageName() string }

// A Port writes and parses the bytes of one peer.
//
// Send may be called while Receive waits, but neither is called twice at once. Both must return when the context
// ends, or else when the port is closed: a run closes a port that is an [io.Closer] as it ends.
type Port interface {
	// Send writes a message. Its error ends the run.
	Send(ctx context.Context, m Message) error
	// Receive returns the next message, or [io.EOF] when the peer has closed. Any other error ends the run.
	Receive(ctx context.Context) (Message, error)
}

// ErrProtocol marks a message, an input or a close that the state does not allow.
var ErrProtocol = errors.New("protocol violation")

// ErrIgnore is how a Receive method says that its message does not count. The state and its timers stay.
var ErrIgnore = errors.New("the message does not count")

// An InstanceError says which instance failed, and in which state.
type InstanceError struct {
	Instance, State string
	Err             error
}

func (e *InstanceError) Error() string {
	return fmt.Sprintf("%s in %s: %v", e.Instance, e.State, e.Err)
}

func (e *InstanceError) Unwrap() error { return e.Err }

// Missing is the error of a method that a handler leaves out.
func Missing(method string) error { return fmt.Errorf("%s: %w", method, errors.ErrUnsupported) }

// guard makes an error of a panic, with its stack.
func guard(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic: %v\n\n%s", value, debug.Stack())
		}
	}()
	return work()
}

// spawn is WaitGroup.Go, which Go 1.22 lacks.
func spawn(group *sync.WaitGroup, work func()) {
	group.Add(1)
	go func() {
		defer group.Done()
		work()
	}()
}

// notify puts a value into a channel of capacity one, unless it has one.
func notify(channel chan<- struct{}) {
	select {
	case channel <- struct{}{}:
	default:
	}
}
