package driver

import (
	"context"
	"errors"
	"fmt"
)

// A Message is what a port carries. One of a type of your own is unexpected in every state.
type Message interface{ MessageName() string }

// A Port writes and parses the bytes of one peer. Send may be called while Receive waits. Both must
// return when the context ends, or else when the port is closed: a run closes an io.Closer as it ends.
type Port interface {
	Send(ctx context.Context, m Message) error
	// Receive returns io.EOF when the peer has closed.
	Receive(ctx context.Context) (Message, error)
}

// ErrProtocol marks a message or a close that the state does not allow.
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
