package timed

import (
	"cmp"
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A role says why a time is held from one node to the next.
type role uint8

const (
	ready     role = iota // no earlier than an instance's events so far
	delivered             // no earlier than a channel's receives so far
	watched               // an end of the constraint whose values are sought
	inside                // a symbol is open; it has no time
	extreme               // the top or the bottom so far of an open symbol
	origin                // the start of the run
	mark                  // the first end of a constraint
	timer                 // the start of one that has a duration
	suspect               // the event that a later one may overtake
	tie                   // the first end of a trace's own constraint
)

type key struct {
	role     role
	id, part int
}

func compareKeys(a, b key) int {
	return cmp.Or(cmp.Compare(a.role, b.role), cmp.Compare(a.id, b.id), cmp.Compare(a.part, b.part))
}

type held struct {
	variable int
	duration *msg.Constraint // of a timer
}

// A closing is a constraint that has got both its ends.
type closing struct {
	*msg.Constraint
	from, to int
}

// A walk turns the nodes of a path into bounds.
type walk struct {
	*Model
	difference.System
	// causal puts the causal order in place of the drawn one. A trace has an origin that its events may come before.
	causal, tracing bool
	// only, if it is not nil, holds the constraints that count.
	only   map[*msg.Constraint]bool
	live   map[key]held
	closed []closing
	first  int // the variable of the latest node's first event
}

func (m *Model) newWalk() *walk {
	work := m.limits.States
	return &walk{Model: m, System: difference.System{Work: &work}, live: map[key]held{}}
}

func (w *walk) begin() {
	w.Reset()
	clear(w.live)
	w.live[key{role: origin}] = held{variable: w.Variables(1)}
}

// variable returns that of an event of the latest node. In causal order, the next is no earlier than all above it.
func (w *walk) variable(event int) int {
	if w.causal {
		return w.first + 2*event
	}
	return w.first + event
}

func (w *walk) visit(node int) {
	s, borders := w.shapeOf(node), w.timing.Borders[node]
	w.first, w.closed = w.Variables(0), w.closed[:0]
	if w.Variables(w.variable(len(s.events)) - w.first); w.causal {
		w.orderCausally(s)
	} else {
		w.orderAsDrawn(s)
	}
	for phase := range len(borders) + 1 {
		if events := s.phase(phase); events != nil {
			w.extendSymbols(s, events)
			for _, i := range events {
				w.occur(&s.events[i], w.variable(i))
			}
		}
		if phase < len(borders) {
			w.cross(borders[phase])
		}
	}
}

func (w *walk) after(k key, variable int) {
	if h, ok := w.live[k]; ok {
		w.Order(h.variable, variable)
	}
}

// advance holds a new time that is no earlier than an event, nor than the time that it replaces.
func (w *walk) advance(k key, variable int) {
	next := w.Variables(1)
	w.after(k, next)
	w.Order(variable, next)
	w.live[k] = held{variable: next}
}

func (w *walk) orderAsDrawn(s *shape) {
	for i := range s.events {
		for _, cause := range s.causes(i, false) {
			w.Order(w.variable(int(cause)), w.variable(i))
		}
		if e := &s.events[i]; len(e.After) == 0 {
			if w.after(key{role: ready, id: int(e.Instance)}, w.variable(i)); !w.tracing {
				w.after(key{role: origin}, w.variable(i))
			}
		}
	}
	for _, i := range s.last {
		w.advance(key{role: ready, id: int(s.events[i].Instance)}, w.variable(i))
	}
}

func (w *walk) orderCausally(s *shape) {
	s.prepareForRaces()
	for i := range s.events {
		e, v := &s.events[i], w.variable(i)
		waiting := v
		if w.Order(v, v+1); arrives(e) {
			waiting = v + 1
		}
		for _, before := range e.After {
			w.Order(w.variable(int(before))+1, waiting)
		}
		if w.after(key{role: origin}, v); len(e.After) == 0 {
			w.after(key{role: ready, id: int(e.Instance)}, waiting)
		}
		if e.Kind.Receives() {
			w.Order(w.variable(int(e.Partner)), v)
			w.after(key{delivered, int(e.Instance), int(e.Peer)}, v)
		}
		for _, before := range s.queued[i] {
			w.Order(w.variable(int(before)), v)
		}
	}
	for i := range s.events {
		if e := &s.events[i]; e.Kind.Receives() {
			w.advance(key{delivered, int(e.Instance), int(e.Peer)}, w.variable(i))
		}
	}
	for _, i := range s.last {
		w.advance(key{role: ready, id: int(s.events[i].Instance)}, w.variable(i)+1)
	}
}

func (w *walk) keys() []key { return slices.SortedFunc(maps.Keys(w.live), compareKeys) }

func edgeOf(a msg.Anchor) int {
	if a.Bottom {
		return 1
	}
	return 0
}

// extendSymbols takes some events into the tops and bottoms of the symbols that are open.
func (w *walk) extendSymbols(s *shape, events []int) {
	if len(w.bySymbol) == 0 {
		return
	}
	var edges [2][]int
	for _, k := range w.keys() {
		if k.role == inside && edges[0] == nil {
			edges = w.edges(s, events)
		}
		for edge := 0; edge < 2 && k.role == inside; edge++ {
			if slices.ContainsFunc(w.bySymbol[k.id].Anchors, func(a msg.Anchor) bool { return edgeOf(a) == edge }) {
				candidates, at := slices.Clip(edges[edge]), key{extreme, k.id, edge}
				if h, ok := w.live[at]; ok {
					candidates = append(candidates, h.variable)
				}
				w.live[at] = held{variable: w.Extreme(candidates, edge == 1)}
			}
		}
	}
}

// edges returns the variables of the minimal and the maximal events of a phase.
func (w *walk) edges(s *shape, events []int) (edges [2][]int) {
	followed := map[int]bool{}
	for _, i := range events {
		minimal := true
		for _, cause := range s.causes(i, w.causal) {
			if s.events[cause].Details().Phase == s.events[i].Details().Phase {
				followed[int(cause)], minimal = true, false
			}
		}
		if minimal {
			edges[0] = append(edges[0], w.variable(i))
		}
	}
	for _, i := range events {
		if !followed[i] {
			edges[1] = append(edges[1], w.variable(i))
		}
	}
	return edges
}

func (w *walk) cross(border msg.Border) {
	id := w.symbols[border.Symbol]
	if !border.Leaves {
		w.live[key{role: inside, id: id}] = held{}
		return
	}
	var edges [2]int
	for edge := range edges {
		h, ok := w.live[key{extreme, id, edge}]
		if edges[edge] = h.variable; !ok {
			edges[edge] = w.Variables(1)
		}
		delete(w.live, key{extreme, id, edge})
	}
	w.Order(edges[0], edges[1])
	delete(w.live, key{role: inside, id: id})
	for _, anchor := range border.Anchors {
		w.reach(anchor, edges[edgeOf(anchor)])
	}
}

func (w *walk) counts(c *msg.Constraint) bool { return w.Evaluates(c) && (w.only == nil || w.only[c]) }

func (w *walk) occur(e *msg.Event, variable int) {
	if e.Kind == msg.StartTimer || e.Kind == msg.StopTimer || e.Kind == msg.Timeout {
		k := w.timerKey(e)
		started, running := w.live[k]
		switch delete(w.live, k); {
		case running && e.Kind == msg.Timeout:
			w.close(started.duration, started.variable, variable)
		case running && e.Kind == msg.StopTimer:
			w.Within(started.variable, variable, interval.Set{{Least: interval.Never.Neg(), Most: started.duration.Values.Hull().Most}}, started.duration)
		}
	}
	for _, anchor := range e.Details().Anchors {
		if anchor.Form != msg.Timer {
			w.reach(anchor, variable)
		} else if w.counts(anchor.Constraint) && e.Kind == msg.StartTimer {
			w.live[w.timerKey(e)] = held{variable, anchor.Constraint}
		}
	}
}

func (w *walk) reach(anchor msg.Anchor, variable int) {
	c, p, side := anchor.Constraint, w.plans[anchor.Constraint], sideOf(anchor)
	other, open := w.live[key{mark, p.id, 1 - side}]
	switch delete(w.live, key{mark, p.id, 1 - side}); {
	case !w.counts(c):
	case c.Form == msg.Absolute:
		w.close(c, w.live[key{role: origin}].variable, variable)
	case open && p.reversed:
		w.close(c, variable, other.variable)
	case open:
		w.close(c, other.variable, variable)
	case c.Form == msg.Link || side == p.opener:
		w.live[key{mark, p.id, side}] = held{variable: variable}
	}
}

func (w *walk) close(c *msg.Constraint, from, to int) {
	w.Within(from, to, c.Values, c)
	w.closed = append(w.closed, closing{c, from, to})
}
