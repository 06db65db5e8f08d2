package flow

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/msg"
)

// WarnOfLifeAfterStop follows each stop to the next event of its instance, which is right only if it is a new creation.
func WarnOfLifeAfterStop(net *Net, _ source.Limits) source.Diagnostics {
	if !net.hasStops {
		return nil
	}
	pieces, _ := net.reachable()
	a := &afterlife{instances: net.instances, seen: map[int32]map[*piece]bool{}}
	for _, p := range pieces {
		for i := 0; p.stopping != nil && i < len(p.stopping.Stops); i++ {
			if stop := (step{item: p.stopping.Stops[i].Item, in: p.stopping.in}); !a.meets(stop, p.stopping, p.stopping.Stops[i].Before) {
				a.follow(stop, p)
			}
		}
	}
	return a.Diagnostics
}

type afterlife struct {
	fault.List
	instances []string
	seen      map[int32]map[*piece]bool // by instance
}

func (a *afterlife) follow(stop step, from *piece) {
	if a.seen[stop.instance()] == nil {
		a.seen[stop.instance()] = map[*piece]bool{}
	}
	for seen, stack := a.seen[stop.instance()], slices.Clone(from.next); len(stack) > 0; {
		p := stack[len(stack)-1].to
		if stack = stack[:len(stack)-1]; seen[p] || p.mark == parNext {
			continue
		}
		if seen[p] = true; p.content == nil || !a.meets(stop, p.content, 0) {
			stack = append(stack, p.next...)
		}
	}
}

// meets reports whether the stopped instance has an event in some content, from the first on, and warns of it.
func (a *afterlife) meets(stop step, c *content, first int) bool {
	for i := first; i < len(c.Items); i++ {
		s := c.step(i)
		if s.instance() != stop.instance() {
			continue
		}
		if kindOf(s) != msg.Created {
			a.WarnOnce(s.item.Span(), source.AfterStop, "instance "+source.Quote(a.instances[s.instance()])+" has stopped before this event, on some path").
				Relatef(stop.item.Span(), "it stops here").Hintf("`create` it again first, or write `endinstance` in place of `stop`; the machines take no notice of a stop")
		}
		return true
	}
	return false
}
