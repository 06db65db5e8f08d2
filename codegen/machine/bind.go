package machine

import (
	"context"
	"errors"
	"fmt"
	"sort"
	"strconv"
)

// A Decision calls the method of a handler of type H that decides one choice.
type Decision[H any] struct {
	Call int
	Ask  func(context.Context, H) (branch int, err error)
}

var errNoHandler = errors.New("its handler is nil")

// Bind makes a behaviour of a handler and the generated functions that call its methods.
// The events are indexed by their calls. The decisions are sorted by theirs, and are
// only those that this instance can be asked.
func Bind[H any](
	handler H, events []func(context.Context, H, *Packet) (any, error), decisions []Decision[H],
) Behaviour {
	// A nil handler is an error only when it is needed: an instance may have no event in a run.
	isNil := any(handler) == nil
	perform := func(ctx context.Context, call int, packet *Packet) (any, error) {
		if isNil {
			return nil, errNoHandler
		}
		return events[call](ctx, handler, packet)
	}
	decide := func(ctx context.Context, call int) (int, error) {
		if isNil {
			return 0, errNoHandler
		}
		at, found := sort.Find(len(decisions), func(i int) int { return call - decisions[i].Call })
		if !found {
			return 0, ErrProtocol // only a plan that no correct peer makes leads here
		}
		return decisions[at].Ask(ctx, handler)
	}
	return Behaviour{Perform: perform, Decide: decide}
}

// BranchName returns the name of the nth branch, counting from 1 as the constants of a choice do.
func BranchName(n int, names ...string) string {
	if n < 1 || n > len(names) {
		return "no branch (" + strconv.Itoa(n) + ")"
	}
	return names[n-1]
}

// Unimplemented returns the error of a method that a handler leaves out.
func Unimplemented(method string) error { return fmt.Errorf("%s: %w", method, errors.ErrUnsupported) }

// Relay hands the payload that one method returns to another. A message to or from
// the environment needs that, since the same handler plays both of its ends.
func Relay[T any](
	ctx context.Context, give func(context.Context) (T, error), take func(context.Context, T) error,
) error {
	value, err := give(ctx)
	if err != nil {
		return err
	}
	return take(ctx, value)
}

// Locate gives positions to the events, chart by chart, and then to the choices. It returns p.
// Positions are generated apart from the tables, so that moving a line of the
// specification changes only one file.
func Locate(p *Protocol, positions []string) *Protocol {
	next := 0
	for _, events := range p.Charts {
		for i := range events {
			events[i].Position = positions[next]
			next++
		}
	}
	for i := range p.Nodes {
		if len(p.Nodes[i].Next) > 1 {
			p.Nodes[i].Position = positions[next]
			next++
		}
	}
	return p
}
