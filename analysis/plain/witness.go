package plain

import (
	"errors"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
)

// A Witness is a run of the machines.
type Witness struct {
	// Events come in an order in which they can happen. A message that the network drops is Lost, and one from
	// nowhere is Found; both keep their peer. One that its receiver discards, or drops at a hole, is a Receive.
	// One that comes after the receiver's run is over has no event there.
	Events []conform.Event
	// Steps are those events with their values, and between them the guards and actions that are no events of a trace.
	Steps []Step
	// Shortest is false if the search could not rule out a shorter one.
	Shortest bool
}

// A Step is an event of a run, with what it does with data.
type Step struct {
	// Event is an Action for a guard or a computed action, and has its text as its Name.
	conform.Event
	// Option has no Transition if a message is discarded or dropped.
	Option Option
	// Span is where that transition is written.
	Span source.Span
	// Fields are all those of its message, and Assigned the variables that it gives a value.
	Fields, Assigned []data.Binding
	// Before is the position of its machine.
	Before Position
	// Failure is nil unless the machine fails at this step.
	Failure *data.Failure
}

// IsSilent reports whether the step is a guard or a computed action.
func (s Step) IsSilent() bool { return s.Option.Transition != nil && s.Option.Code.IsSilent() }

// Values returns those of its Fields that the charts compute with. A trace has just these.
func (s Step) Values() (values []data.Binding) {
	for _, b := range s.Fields {
		if b.IsComputed {
			values = append(values, b)
		}
	}
	return values
}

// PositionAfter returns where a machine is at the end of a run of all the machines.
func (m *Machine) PositionAfter(steps []Step) Position {
	for _, step := range slices.Backward(steps) {
		if step.Instance != m.Instance {
			continue
		}
		p := step.Before
		if step.Option.Transition == nil {
			return p
		}
		p.Memory = p.Memory.With(step.Assigned)
		return m.After(p, step.Option)
	}
	return m.Start()
}

// tracedEvents leaves out the silent steps.
func tracedEvents(steps []Step) []conform.Event {
	events := []conform.Event{}
	for _, step := range steps {
		if !step.IsSilent() {
			events = append(events, step.Event)
		}
	}
	return events
}

// replay makes the moves of a true run again. The search has not tracked the values that do not matter,
// and a reader wants to see those too.
func (s *numberedSystem) replay(moves []int32) []Step {
	positions := make([]Position, len(s.machines))
	for i := range s.machines {
		positions[i] = s.machines[i].Start()
	}
	queues := map[link][][]data.Value{}
	steps := make([]Step, len(moves))
	for i, number := range moves {
		m := s.moves.letters[number]
		instance := s.instances[m.event.Instance]
		machine := &s.machines[instance]
		step := Step{Event: m.event, Option: m.option, Before: positions[instance]}
		fields := machine.Fields(letterOfTraced(m.event))

		var values []data.Value
		if incoming := (link{m.event.Peer, m.event.Instance}); m.event.Kind.Receives() {
			values = queues[incoming][0]
			queues[incoming] = queues[incoming][1:]
		}
		if m.option.Transition != nil {
			supply := Carrying(values)
			if !m.event.Kind.Receives() {
				supply = supplyOf(s.supplied.values[m.supplied])
			}
			effect := step.apply(machine, supply)
			positions[instance] = effect.Position
			values = effect.Fields
		}
		if outgoing := (link{m.event.Instance, m.event.Peer}); m.event.Kind.Sends() {
			queues[outgoing] = append(queues[outgoing], values)
		}
		for j, value := range values {
			step.Fields = append(step.Fields, data.Binding{Variable: fields[j], Value: value})
		}
		steps[i] = step
	}
	return steps
}

// A link is the two ends of a queue.
type link struct{ sender, receiver string }

// apply fills in what a step's option does. If that fails, the run goes on without
// the values: it was its last step, or a string that does not matter has become too long.
func (s *Step) apply(m *Machine, supply Supply) Effect {
	s.Span = s.Option.Span
	effect, err := m.Apply(s.Before, s.Option, supply)
	if err == nil && s.Option.Awaited() {
		_, err = s.Before.Memory.Match(s.Option.Code, effect.Fields)
	}
	if failure, fails := errors.AsType[*data.Failure](err); fails {
		s.Failure = failure
		fields, _ := s.Before.Memory.Give(nil, m.Fields(s.Option.Letter), supply)
		return Effect{Position: m.After(s.Before, s.Option), Fields: fields}
	}
	s.Assigned = effect.Assigned
	return effect
}
