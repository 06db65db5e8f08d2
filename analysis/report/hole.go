package report

// The words for holes and stalls.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/lower/msg"
)

func (r *Report) scenarioOfHole(hole *plain.Hole) *Scenario {
	s := r.scenarioOfWitness(hole.Waiting, hole.Witness)
	s.Hole = hole
	what := source.Quote(hole.Message)
	if hole.Message == "" {
		what = "a create"
	}
	s.Summary = fmt.Sprintf("%s from %s can reach %s in state %s, which has no transition for it",
		what, source.Quote(hole.Peer), source.Quote(hole.Instance), hole.State)
	return s
}

func (r *Report) scenarioOfStall(stall *plain.Stall) *Scenario {
	s := r.scenarioOfWitness(stall.Waiting, stall.Witness)
	s.Stall = stall
	s.Summary = fmt.Sprintf("%s can wait for ever in state %s, where its run is not over",
		source.Quote(stall.Instance), stall.State)
	return s
}

func (r *Report) scenarioOfWitness(at plain.Waiting, witness plain.Witness) *Scenario {
	run := &plain.Counterexample{Flaw: plain.Stuck, Events: witness.Events, Shortest: witness.Shortest}
	return &Scenario{Counterexample: run, Span: r.placeOf(at), graph: r.graph}
}

// placeOf returns where an instance waits, or the whole graph if its state has no place.
func (r *Report) placeOf(at plain.Waiting) source.Span {
	if at.Span.File == nil {
		return r.graph.Span
	}
	return at.Span
}

func (r *Report) explainHole(s *Scenario) *source.Diagnostic {
	hole := s.Hole
	d := r.warnf(s.Span, source.Hole, "%s", s.Summary)
	if span := r.sendOf(hole); span.File != nil {
		d.Relatef(span, "%s sends it here", source.Quote(hole.Peer))
	}
	if hole.Message == "" {
		return d.Hintf("an instance is created only once; let %s create it on one path only", source.Quote(hole.Peer))
	}

	instance := writtenName(hole.Instance)
	receive := fmt.Sprintf("%s: in %s from found %s;", instance, writtenName(hole.Message), writtenName(hole.Peer))
	loop := fmt.Sprintf("%s: loop <0,inf> begin; %s loop end;", instance, receive)
	state := r.replay(hole.Instance, hole.Events).state()
	switch {
	case state.Par != nil:
		if state.Span != s.Span {
			d.Relatef(state.Span, "the `par` is here")
		}
		return d.Hintf("to ignore it whenever no activity takes it, give the `par` a last operand with `%s`; "+
			"to answer it, add the answer to that loop", loop)
	case r.isConditionNode(s.Span):
		return d.Hintf("to ignore it, connect this node to a new chart with `%s`, and that back to this node; "+
			"to answer it, add the answer to that chart", receive)
	default:
		return d.Hintf("to act on it, add a branch in which %s receives it here; if what is awaited here will still come, "+
			"ignore it: write `%s` before this event, or before the choice whose branch it begins",
			source.Quote(hole.Instance), loop)
	}
}

// writtenName returns a name as Z.120 text that is safe to print.
func writtenName(name string) string { return source.Printable(grammar.Written(name)) }

// isConditionNode reports whether a span is that of a condition in a high-level chart.
func (r *Report) isConditionNode(span source.Span) bool {
	return slices.ContainsFunc(r.graph.Nodes, func(n msg.Node) bool { return n.Condition != "" && n.Span == span })
}

// sendOf returns the place of the send whose message is at the head of the queue when a hole's run ends.
func (r *Report) sendOf(hole *plain.Hole) source.Span {
	taken := 0
	for _, e := range hole.Events {
		if e.Kind.Receives() && e.Instance == hole.Instance && e.Peer == hole.Peer {
			taken++
		}
	}
	sender := r.replay(hole.Peer, nil)
	for _, e := range hole.Events {
		span := sender.follow(e)
		if !e.Kind.Sends() || e.Instance != hole.Peer || e.Peer != hole.Instance {
			continue
		}
		if taken == 0 {
			return span
		}
		taken--
	}
	return source.Span{}
}

func (r *Report) explainStall(s *Scenario) *source.Diagnostic {
	instance := source.Quote(s.Stall.Instance)
	d := r.warnf(s.Span, source.Stall, "%s", s.Summary)
	awaited := r.awaitedIn(s.Stall.Waiting)
	if awaited == nil {
		awaited = r.awaitedAfterPar(s.Stall.Waiting)
		if awaited != nil {
			return d.Hintf("it leaves the `par` only with %s; "+
				"see that this is sent, and that no activity takes it first", source.Enumerate(awaited, "or"))
		}
		return d.Hintf("no event ends the run from there; let the chart go on, or end")
	}
	const mostShown = 4
	if len(awaited) > mostShown {
		awaited = append(awaited[:mostShown-1], "another message")
	}
	what := source.Enumerate(awaited, "or")
	if dropped := r.droppedAtHole(s.Events, s.Stall.Instance); dropped != nil {
		return d.Hintf("it waits for %s; on the way %s drops %s at a hole, so mend that hole first",
			what, source.Quote(dropped.Instance), source.Quote(dropped.Name))
	}
	return d.Hintf("it waits for %s; add a branch in which that is sent, or let %s give up after a timeout",
		what, instance)
}

// awaitedIn words the messages that a state takes.
func (r *Report) awaitedIn(at plain.Waiting) (awaited []string) {
	machine := r.machineOf(at.Instance)
	states := slices.Clone(machine.States)
	for _, activity := range machine.Activities {
		states = append(states, activity.States...)
	}
	for _, state := range states {
		if state.Name != at.State {
			continue
		}
		for _, t := range state.Next {
			switch t.Kind {
			case msg.Receive:
				awaited = append(awaited, source.Quote(t.Name)+" from "+source.Quote(t.Peer))
			case msg.Created:
				awaited = append(awaited, "a create from "+source.Quote(t.Peer))
			}
		}
	}
	return awaited
}

// awaitedAfterPar words the messages that the state after a par takes. It returns nil for any other state.
func (r *Report) awaitedAfterPar(at plain.Waiting) []string {
	states := r.machineOf(at.Instance).States
	for _, state := range states {
		if state.Name == at.State && state.Par != nil && state.Par.Then != plain.NoState {
			at.State = states[state.Par.Then].Name
			return r.awaitedIn(at)
		}
	}
	return nil
}

// droppedAtHole returns a receive of a run whose message is dropped at a hole, or nil.
// It is the first of a preferred instance, or else the first of any.
func (r *Report) droppedAtHole(events []conform.Event, preferred string) (first *conform.Event) {
	replays := map[string]*replay{}
	for i, e := range events {
		if replays[e.Instance] == nil {
			replays[e.Instance] = r.replay(e.Instance, nil)
		}
		at := replays[e.Instance]
		if e.Kind == msg.Receive && at.machine.FateOf(at.position, letterOf(e)) == plain.Unexpected {
			if e.Instance == preferred {
				return &events[i]
			}
			first = cmp.Or(first, &events[i])
		}
		at.follow(e)
	}
	return first
}
