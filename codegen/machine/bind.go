package machine

import (
	"context"
	"errors"
	"fmt"
	"sort"
	"strconv"
)

// A Decision is the method of a handler of type H that answers one call.
type Decision[H any] struct {
	Call int
	Ask  func(context.Context, H) (branch int, err error)
}

var errNoHandler = errors.New("its handler is nil")

// Bind makes a behaviour of a generated handler. Events are indexed by call, and decisions sorted by it.
func Bind[H any](handler H, events []func(context.Context, H, *Packet) (any, error), decisions []Decision[H]) Behaviour {
	missing := any(handler) == nil
	return Behaviour{
		Perform: func(ctx context.Context, call int, packet *Packet) (any, error) {
			if missing {
				return nil, errNoHandler
			}
			return events[call](ctx, handler, packet)
		},
		Decide: func(ctx context.Context, call int) (int, error) {
			at, found := sort.Find(len(decisions), func(i int) int { return call - decisions[i].Call })
			switch {
			case missing:
				return 0, errNoHandler
			case !found: // only a plan that no correct peer makes leads here
				return 0, ErrProtocol
			}
			return decisions[at].Ask(ctx, handler)
		},
	}
}

// BranchName returns the name of the nth branch, counting from 1.
func BranchName(n int, names ...string) string {
	if n < 1 || n > len(names) {
		return "no branch (" + strconv.Itoa(n) + ")"
	}
	return names[n-1]
}

// Unimplemented is the error of a method that a handler leaves out.
func Unimplemented(method string) error { return fmt.Errorf("%s: %w", method, errors.ErrUnsupported) }

// Relay hands the payload that one method returns to another.
func Relay[T any](ctx context.Context, give func(context.Context) (T, error), take func(context.Context, T) error) error {
	value, err := give(ctx)
	if err != nil {
		return err
	}
	return take(ctx, value)
}

// Locate gives positions to the events, chart by chart, and then to the choices. They
// are kept apart so that moving a line of the specification changes nothing else.
func Locate(p *Protocol, positions []string) *Protocol {
	for _, events := range p.Charts {
		for i := range events {
			events[i].Position, positions = positions[0], positions[1:]
		}
	}
	for i := range p.Nodes {
		if len(p.Nodes[i].Next) > 1 {
			p.Nodes[i].Position, positions = positions[0], positions[1:]
		}
	}
	return p
}
