package driver

import "context"

// Hooks are the methods that every handler has.
// A handler may also be a [CloseHook] and a [ShutdownHook].
type Hooks[S any] interface {
	// Entered is told of each new state, which it may store.
	Entered(ctx context.Context, state S) error
	// Unexpected may answer or ignore a message that the state does not allow, or fail. The state stays.
	Unexpected(ctx context.Context, state S, m Message) (reply Message, err error)
}

// A CloseHook is a handler that wants to know of a peer's close. Nothing is said of a method
// with another signature, so assert that you have one: var _ CloseHook[ServerState] = (*handler)(nil).
type CloseHook[S any] interface {
	// PeerClosed is called as soon as the close is read, even if the run can go on without that peer.
	// An error ends the run.
	PeerClosed(ctx context.Context, state S, peer string) error
}

// A ShutdownHook is a handler that wants to know when the server that runs it begins to shut down.
// Assert that you have one, as with a [CloseHook].
type ShutdownHook[S any] interface {
	// ShuttingDown is called once, while the machine waits. If it returns a message, that is sent to
	// each peer, and the run is over. An error ends the run too. With neither, the run goes on.
	ShuttingDown(ctx context.Context, state S) (goodbye Message, err error)
}

// Usual has the default Hooks.
type Usual[S any] struct{}

// Entered does nothing.
func (Usual[S]) Entered(context.Context, S) error { return nil }

// Unexpected fails with [ErrProtocol].
func (Usual[S]) Unexpected(context.Context, S, Message) (Message, error) { return nil, ErrProtocol }

// BoundHooks are a handler's hooks with the present state filled in, for code that does not know its type.
type BoundHooks struct {
	unexpected func(context.Context, Message) (Message, error)
	// These are nil if the handler lacks the method.
	peerClosed   func(context.Context, string) error
	shuttingDown func(context.Context) (Message, error)
}

// BindHooks returns the hooks of a handler for a state.
func BindHooks[S any](handler Hooks[S], state S) BoundHooks {
	var bound BoundHooks
	bound.unexpected = func(ctx context.Context, m Message) (Message, error) {
		return handler.Unexpected(ctx, state, m)
	}
	bindOptionalHooks(&bound, handler, state)
	return bound
}

func bindOptionalHooks[S any](bound *BoundHooks, handler any, state S) {
	if h, ok := handler.(CloseHook[S]); ok {
		bound.peerClosed = func(ctx context.Context, peer string) error { return h.PeerClosed(ctx, state, peer) }
	}
	if h, ok := handler.(ShutdownHook[S]); ok {
		bound.shuttingDown = func(ctx context.Context) (Message, error) { return h.ShuttingDown(ctx, state) }
	}
}
