package report

// The words for holes and stalls.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

func (r *Report) scenarioOfHole(hole *plain.Hole) *Scenario {
	s := r.scenarioOfWitness(hole.Waiting, hole.Witness)
	s.Hole = hole
	machine := r.machineOf(hole.Instance)
	s.Variables = variablesAt(machine, hole.Drop.Before)
	what := source.Quote(hole.Message) + source.Printable(clause(" with ", hole.Drop.Values()))
	if hole.Message == "" {
		what = "a create"
	}
	lack := "has no transition for it"
	if wanted := wantedValues(machine, hole.Drop); wanted != nil {
		lack = "takes it only with " + source.Printable(strings.Join(wanted, ", or with "))
	}
	s.Summary = fmt.Sprintf("%s from %s can reach %s in state %s, which %s",
		what, source.Quote(hole.Peer), source.Quote(hole.Instance), hole.State, lack)
	return s
}

// misfits returns the receives that have the letter of a dropped message, and so want other values than it has.
func misfits(m *plain.Machine, drop plain.Step) []plain.Option {
	isOther := func(o plain.Option) bool { return o.Letter != letterOfReceive(drop) || o.Code == nil }
	return slices.DeleteFunc(m.Options(drop.Before), isOther)
}

// wantedValues words what each of the misfits compares the fields with.
func wantedValues(m *plain.Machine, drop plain.Step) (wanted []string) {
	for _, o := range misfits(m, drop) {
		var fields []data.Binding
		for _, a := range o.Code.Arguments {
			if a.Value == nil {
				continue
			}
			// One that fails was never compared, for an earlier field has differed.
			if value, err := drop.Before.Memory.Eval(a.Value); err == nil {
				fields = append(fields, data.Binding{Variable: a.Field, Value: value})
			}
		}
		wanted = append(wanted, clause("", fields))
	}
	return wanted
}

func (r *Report) scenarioOfStall(stall *plain.Stall) *Scenario {
	s := r.scenarioOfWitness(stall.Waiting, stall.Witness)
	s.Stall = stall
	machine := r.machineOf(stall.Instance)
	position := machine.PositionAfter(stall.Steps)
	s.Variables = variablesAt(machine, position)
	s.Summary = fmt.Sprintf("%s can wait for ever in state %s, where its run is not over",
		source.Quote(stall.Instance), stall.State)
	if guards := falseGuards(r.stateNamed(stall.Waiting), position.Memory); guards != nil {
		s.Summary += ": " + describeFalse(guards, position.Memory)
	}
	return s
}

// falseGuards returns the guards of a state that are false.
func falseGuards(state plain.State, memory data.Memory) (guards []*data.Expr) {
	for _, t := range state.Next {
		if !t.Code.IsGuard() || t.Code.IsOtherwise {
			continue
		}
		if isTrue, err := memory.IsTrue(t.Code.Guard); err == nil && !isTrue {
			guards = append(guards, t.Code.Guard)
		}
	}
	return guards
}

func describeFalse(guards []*data.Expr, memory data.Memory) string {
	texts := make([]string, len(guards))
	for i, guard := range guards {
		texts[i] = source.Quote(guard.String())
	}
	format := "the guard %s is false%s"
	if len(guards) > 1 {
		format = "the guards %s are false%s"
	}
	values := clause(", with ", readBy(guards, memory))
	return fmt.Sprintf(format, source.Enumerate(texts, "and"), source.Printable(values))
}

func (r *Report) scenarioOfWitness(at plain.Waiting, witness plain.Witness) *Scenario {
	run := &plain.Counterexample{Flaw: plain.Stuck, Steps: witness.Steps, Shortest: witness.Shortest}
	run.Events = make([]conform.Event, len(witness.Steps))
	for i, step := range witness.Steps {
		run.Events[i] = step.Event
	}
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
	if span := sendOf(hole); span.File != nil {
		d.Relatef(span, "%s sends it here", source.Quote(hole.Peer))
	}
	if hole.Message == "" {
		return d.Hintf("an instance is created only once; let %s create it on one path only", source.Quote(hole.Peer))
	}

	instance := writtenName(hole.Instance)
	message := writtenName(hole.Message) + blankArguments(len(hole.Drop.Fields))
	receive := fmt.Sprintf("%s: in %s from found %s;", instance, message, writtenName(hole.Peer))
	loop := fmt.Sprintf("%s: loop <0,inf> begin; %s loop end;", instance, receive)
	machine := r.machineOf(hole.Instance)
	for _, o := range misfits(machine, hole.Drop) {
		d.Relatef(o.Span, "it is compared with %s here", source.Quote("("+o.Code.Text+")"))
	}
	state := &machine.States[hole.Drop.Before.State]
	switch {
	case state.Par != nil:
		if state.Span != s.Span {
			d.Relatef(state.Span, "the `par` is here")
		}
		return d.Hintf("to ignore it whenever no activity takes it, give the `par` a last operand with `%s`; "+
			"to answer it, add the answer to that loop", loop)
	case len(misfits(machine, hole.Drop)) > 0:
		return d.Hintf("to ignore it or to answer it, add a branch with `%s` after those that compare it; "+
			"the first receive that fits takes a message, so that one gets all other values", receive)
	case r.isConditionNode(s.Span):
		return d.Hintf("to ignore it, connect this node to a new chart with `%s`, and that back to this node; "+
			"to answer it, add the answer to that chart", receive)
	default:
		return d.Hintf("to act on it, add a branch in which %s receives it here; if what is awaited here will still come, "+
			"ignore it: write `%s` before this event, or before the choice whose branch it begins",
			source.Quote(hole.Instance), loop)
	}
}

// blankArguments returns the arguments that take any values of so many fields.
func blankArguments(fields int) string {
	if fields == 0 {
		return ""
	}
	return "(" + strings.Repeat("_, ", fields-1) + "_)"
}

// writtenName returns a name as Z.120 text that is safe to print.
func writtenName(name string) string { return source.Printable(grammar.Written(name)) }

// isConditionNode reports whether a span is that of a condition in a high-level chart.
func (r *Report) isConditionNode(span source.Span) bool {
	return slices.ContainsFunc(r.graph.Nodes, func(n msg.Node) bool { return n.Condition != "" && n.Span == span })
}

// sendOf returns the place of the send whose message is at the head of the queue when a hole's run ends.
func sendOf(hole *plain.Hole) source.Span {
	taken := 0
	for _, e := range hole.Events {
		if e.Kind.Receives() && e.Instance == hole.Instance && e.Peer == hole.Peer {
			taken++
		}
	}
	for _, e := range hole.Steps {
		if !e.Kind.Sends() || e.Instance != hole.Peer || e.Peer != hole.Instance {
			continue
		}
		if taken == 0 {
			return e.Span
		}
		taken--
	}
	return source.Span{}
}

func (r *Report) explainStall(s *Scenario) *source.Diagnostic {
	instance := source.Quote(s.Stall.Instance)
	d := r.warnf(s.Span, source.Stall, "%s", s.Summary)
	awaited := r.awaitedIn(s.Stall.Waiting)
	isGuard := func(t plain.Transition) bool { return t.Code.IsGuard() }
	if awaited == nil && slices.ContainsFunc(r.stateNamed(s.Stall.Waiting).Next, isGuard) {
		return d.Hintf("add a branch with `condition otherwise;` for these values, " +
			"or let another activity change them")
	}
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
	if dropped := r.droppedAtHole(s.Steps, s.Stall.Instance); dropped != nil {
		return d.Hintf("it waits for %s; on the way %s drops %s at a hole, so mend that hole first",
			what, source.Quote(dropped.Instance), source.Quote(dropped.Name))
	}
	return d.Hintf("it waits for %s; add a branch in which that is sent, or let %s give up after a timeout",
		what, instance)
}

func (r *Report) stateNamed(at plain.Waiting) plain.State {
	states := statesOf(r.machineOf(at.Instance))
	return states[slices.IndexFunc(states, func(s plain.State) bool { return s.Name == at.State })]
}

// awaitedIn words the messages that a state takes.
func (r *Report) awaitedIn(at plain.Waiting) (awaited []string) {
	for _, t := range r.stateNamed(at).Next {
		switch t.Kind {
		case msg.Receive:
			awaited = append(awaited, source.Quote(t.Name)+" from "+source.Quote(t.Peer))
		case msg.Created:
			awaited = append(awaited, "a create from "+source.Quote(t.Peer))
		}
	}
	return slices.Compact(awaited) // a letter may come with several matches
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
func (r *Report) droppedAtHole(steps []plain.Step, preferred string) (first *plain.Step) {
	for i, step := range steps {
		if step.Kind != msg.Receive || fateOf(r.machineOf(step.Instance), step) != plain.Unexpected {
			continue
		}
		if step.Instance == preferred {
			return &steps[i]
		}
		first = cmp.Or(first, &steps[i])
	}
	return first
}
