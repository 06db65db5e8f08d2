package plain

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// A Machine is one instance's states. The first is the start.
type Machine struct {
	Instance string
	States   []State
	// Activities are those of all its pars. No two states of a machine or of its activities have one name.
	Activities []Activity
	// SharedTimers are those that one activity starts while another part of its par waits for them, sorted.
	SharedTimers []string
	// Warnings tell of the events in its pars that the order of the operands rules out, or leaves open.
	Warnings source.Diagnostics
	// Data is that of the graph, and Variables are the instance's own.
	Data      *data.Program
	Variables []*data.Variable
}

// An Activity is an instance's view of one operand of a par. It starts in its first state, and has no Par of its own.
type Activity struct {
	// Name is a word in camel case that no other activity of the machine has.
	Name   string
	States []State
}

// A Par is what a state has in which activities go on side by side. position.go says how they take turns.
//
// The state's own transitions are the first events of the par's interrupts. It is not Final, and never Obliged.
type Par struct {
	// Activities are indexes in Machine.Activities, in written order. There is at least one, and each has one Par.
	Activities []int
	// Then is the state that follows the par, or NoState. It is no par. While all activities are final,
	// the machine has its transitions too, and is final if it is.
	Then int
	// Timers are those of the activities, sorted. An interrupt stops them, before its first event takes effect.
	Timers []string

	// starters lists, by timer, the indexes in Activities of those that start it.
	starters map[string][]int
}

// NoState is the Then of a par that only an interrupt can end.
const NoState = -1

// A State is where an instance can be between two of its events.
type State struct {
	// Name is a word in camel case that no other state of the machine has.
	Name string
	// Meaning is what the name stands for: a condition, a label, or the events that lead here.
	// Generated code keeps it for the next gen to compare, so its wording must not change.
	Meaning string
	// Final says that the run can be over.
	Final bool
	// Next is sorted by letter. It has a letter twice only with different Code, and then in written order.
	Next []Transition
	// Span is the place in the charts where the instance waits: a condition, or else an event that can come next.
	Span source.Span
	// Par is nil unless the instance has activities here.
	Par *Par
	// Discards are sorted receives of activities that an interrupt has abandoned. Next has none of them.
	Discards []Letter
}

// A Transition leads to the state with the index To.
type Transition struct {
	Letter
	To int
	// Unreliable says that the network may drop the message of this send, or make up that of this receive.
	Unreliable bool
	// Shadowed says that it is never taken, since an earlier activity has its letter wherever that waits.
	Shadowed bool
	// Duration is the one that is written at this start of a timer, or 0. It is set only if the graph has
	// activities or Data. The machines of other graphs keep their states whatever the durations are: see [Variants].
	Duration time.Duration
	// Code is what it does with data, or nil. A guard or a computed action is an Action whose Name is its text.
	Code *data.Code
	// Span is that of the first written event which the transition stands for.
	Span source.Span
}

// Obliged reports whether the instance must make a move: it is not done, and waits for nothing.
// If all its moves are guards, that is so only while one is true: see [Machine.Options].
func (s *State) Obliged() bool {
	for _, t := range s.Next {
		if t.Awaited() {
			return false
		}
	}
	return !s.Final && len(s.Next) > 0 && s.Par == nil
}

// MayWaitForGuard reports whether the state is Obliged, but all its moves are guards that may be false at once.
func (s *State) MayWaitForGuard() bool {
	isOpen := func(t Transition) bool { return !t.Code.IsGuard() || t.Code.IsOtherwise }
	return s.Obliged() && !slices.ContainsFunc(s.Next, isOpen)
}

// ErrTooLarge says that a machine needs more states than the limit allows.
var ErrTooLarge = errors.New("too many states")

// Build returns the machine of each instance of a graph that has no cyclic chart. All machines
// share one budget. If it runs out, or the context of the limits ends, the error is [ErrTooLarge].
// Any other is a [*Refusal].
func Build(g *msg.Graph, limits source.Limits) ([]Machine, error) {
	work := budget.Of(limits)
	shared := surveyOf(g)
	machines := make([]Machine, len(g.Instances))
	var faults source.Diagnostics
	for instance, name := range g.Instances {
		b := shared.build(instance, work)
		if work.Exhausted() {
			return nil, fmt.Errorf("%w in the machine of %s", ErrTooLarge, source.Quote(name))
		}
		machines[instance] = b.machine
		faults = append(faults, b.faults...)
	}
	if faults != nil {
		return nil, &Refusal{faults.Sorted()}
	}
	return machines, nil
}

// buildOne is Build for one instance, and keeps what the machine was made from.
func buildOne(g *msg.Graph, instance int, limits source.Limits) (*builder, error) {
	work := budget.Of(limits)
	b := surveyOf(g).build(instance, work)
	if work.Exhausted() {
		return nil, ErrTooLarge
	}
	if b.faults != nil {
		return nil, &Refusal{b.faults}
	}
	return b, nil
}

// StatesBefore returns the sorted names of the states in which an instance can do the event that is written at a span.
func StatesBefore(g *msg.Graph, instance int, written source.Span, limits source.Limits) ([]string, error) {
	b, err := buildOne(g, instance, limits)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, p := range b.parts {
		for set := range p.sets.members {
			for next := range p.eventsAfter(int32(set)) {
				if state := p.indexOfSet(set); next.event.Span == written && state != NoState {
					names = append(names, p.states[state].Name)
				}
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}
