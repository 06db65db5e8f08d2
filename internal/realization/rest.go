package realization

import (
	"cmp"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/lower/msg"
)

// A followedRun keeps track of plain machines along a trace, to tell whether it has ended well.
type followedRun struct {
	machines  []plain.Machine
	indexOf   map[string]int
	positions []plain.Position
	// queues holds each message as the letter that takes it.
	queues map[route][]plain.Letter
}

type route struct{ from, to string }

func newFollowedRun(machines []plain.Machine) *followedRun {
	r := &followedRun{machines: machines, indexOf: map[string]int{}, queues: map[route][]plain.Letter{}}
	for i := range machines {
		r.indexOf[machines[i].Instance] = i
		r.positions = append(r.positions, machines[i].Start())
	}
	return r
}

// follow takes a line of the trace. A discarded message leaves its machine where it is.
func (r *followedRun) follow(e driver.TraceEvent) {
	kind, isEvent := msg.KindNamed(e.Kind)
	if !isEvent {
		return
	}
	letter := plain.Letter{Kind: kind, Peer: e.Peer, Name: cmp.Or(e.Message, e.Timer, e.Text)}
	switch {
	case kind.Sends():
		out := route{from: e.Instance, to: e.Peer}
		r.queues[out] = append(r.queues[out], letter.Arrival(e.Instance))
	case kind.Receives():
		in := route{from: e.Peer, to: e.Instance}
		r.queues[in] = r.queues[in][1:]
	case kind == msg.Lost && e.Peer != "":
		letter.Kind = msg.Send
	case kind == msg.Found && e.Peer != "":
		letter.Kind = msg.Receive
	}
	i := r.indexOf[e.Instance]
	for _, option := range r.machines[i].Options(r.positions[i]) {
		if option.Letter == letter {
			r.positions[i] = r.machines[i].After(r.positions[i], option)
			return
		}
	}
}

// faultAtRest returns a warning if the run, which has come to rest, is at a hole or else in a stall.
// The span is for a state that has no place in the charts.
func (r *followedRun) faultAtRest(number int, whole source.Span) (faults source.Diagnostics) {
	const hint = "z120c check --plain shows every hole and stall, with a shortest run to each"
	for i := range r.machines {
		m := &r.machines[i]
		for _, peer := range r.machines {
			queue := r.queues[route{from: peer.Instance, to: m.Instance}]
			if len(queue) == 0 {
				continue
			}
			// A message whose letter the machine has is still there at rest only if its values fit nothing.
			if fate := m.FateOf(r.positions[i], queue[0]); fate != plain.Unexpected && fate != plain.Taken {
				continue
			}
			state := &m.States[r.positions[i].State]
			faults.Warnf(cmp.Or(state.Span, whole), source.Hole,
				"run %d ends at a hole: %s in state %s has no transition for %s from %s", number,
				source.Quote(m.Instance), state.Name, source.Quote(cmp.Or(queue[0].Name, "create")),
				source.Quote(peer.Instance)).Hintf(hint)
			return faults
		}
	}
	for i := range r.machines {
		if m := &r.machines[i]; !m.IsFinal(r.positions[i]) {
			state := unfinishedState(m, r.positions[i])
			faults.Warnf(cmp.Or(state.Span, whole), source.Stall,
				"run %d ends in a stall: %s waits in state %s, where its run is not over",
				number, source.Quote(m.Instance), state.Name).Hintf(hint)
			return faults
		}
	}
	return nil
}

// unfinishedState returns the state of the first activity that is not final, or else the machine's own.
func unfinishedState(m *plain.Machine, p plain.Position) *plain.State {
	for activity := range p.Activities {
		if state := m.ActivityState(p, activity); !state.Final {
			return state
		}
	}
	return &m.States[p.State]
}
