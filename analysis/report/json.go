package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
)

// In a jsonReport, a list without omitzero is never nil, so that it is written as [] and not as null.
type jsonReport struct {
	Entry          string                                `json:"entry"`
	Class          analysis.Class                        `json:"class,omitempty"`
	Instances      []string                              `json:"instances"`
	Choices        []jsonChoice                          `json:"choices"`
	Properties     map[analysis.Property]analysis.Status `json:"properties"`
	Counterexample []jsonEvent                           `json:"counterexample,omitzero"`
	Times          []Time                                `json:"times,omitzero"`
	// These are nil if their property was not checked.
	Holes    []jsonHole    `json:"holes,omitzero"`
	Stalls   []jsonStall   `json:"stalls,omitzero"`
	Failures []jsonFailure `json:"failures,omitzero"`
}

type jsonHole struct {
	Instance string `json:"instance"`
	State    string `json:"state"`
	Peer     string `json:"peer"`
	Message  string `json:"message"`
	source.Position
	Values    jsonValues  `json:"values,omitempty"`
	Variables jsonValues  `json:"variables,omitempty"`
	Trace     []jsonEvent `json:"trace"`
}

type jsonStall struct {
	Instance string `json:"instance"`
	State    string `json:"state"`
	source.Position
	Variables jsonValues  `json:"variables,omitempty"`
	Trace     []jsonEvent `json:"trace"`
}

type jsonFailure struct {
	Instance   string `json:"instance"`
	Expression string `json:"expression"`
	Reason     string `json:"reason"`
	source.Position
	Values    jsonValues  `json:"values,omitempty"`
	Variables jsonValues  `json:"variables,omitempty"`
	Trace     []jsonEvent `json:"trace"`
}

// jsonValues are variables or fields by name.
type jsonValues map[string]json.RawMessage

func jsonValuesOf(bindings []data.Binding) jsonValues {
	values := jsonValues{}
	for _, b := range bindings {
		values[b.Name] = b.Type.JSON(b.Value)
	}
	return values
}

// A jsonEvent is a line of a trace.
type jsonEvent struct {
	event  conform.Event
	values []data.Binding
}

func (e jsonEvent) MarshalJSON() ([]byte, error) {
	line, err := e.event.MarshalJSON()
	if err != nil || len(e.values) == 0 {
		return line, err
	}
	values, err := json.Marshal(jsonValuesOf(e.values))
	return fmt.Appendf(bytes.TrimSuffix(line, []byte("}")), `,"values":%s}`, values), err
}

// jsonTrace leaves out the steps that are no events of a trace. It is never nil.
func jsonTrace(steps []plain.Step) []jsonEvent {
	trace := []jsonEvent{}
	for _, step := range steps {
		if !step.IsSilent() && step.Failure == nil {
			trace = append(trace, jsonEvent{event: step.Event, values: step.Values()})
		}
	}
	return trace
}

type jsonChoice struct {
	Node     string        `json:"node"`
	Kind     analysis.Kind `json:"kind"`
	Triggers []string      `json:"triggers"`
	source.Position
	Witness []string `json:"witness,omitempty"`
}

// MarshalJSON writes the form that docs/cli.md describes.
func (r *Report) MarshalJSON() ([]byte, error) {
	out := jsonReport{
		Entry:          r.graph.Name,
		Class:          r.Class,
		Instances:      append([]string{}, r.graph.Instances...),
		Choices:        make([]jsonChoice, 0, len(r.Choices())),
		Properties:     map[analysis.Property]analysis.Status{},
		Counterexample: r.inexactRun(),
		Times:          r.Times,
		Holes:          r.jsonHoles(),
		Stalls:         r.jsonStalls(),
		Failures:       r.jsonFailures(),
	}
	for _, choice := range r.Choices() {
		out.Choices = append(out.Choices, r.jsonChoiceOf(choice))
	}
	for name, verdict := range r.Verdicts {
		out.Properties[name] = verdict.Status
	}
	return json.Marshal(out)
}

func (r *Report) jsonChoiceOf(choice analysis.Choice) jsonChoice {
	node := &r.graph.Nodes[choice.Node]
	triggers := r.graph.InstanceNames(choice.Triggers)
	slices.Sort(triggers)
	return jsonChoice{
		Node:     node.Name,
		Kind:     choice.Kind,
		Triggers: triggers,
		Position: node.Span.Position(),
		Witness:  r.graph.NodeNames(choice.Witness()),
	}
}

// inexactRun returns the counterexample to exact, or nil if there is none. An empty run is not nil.
func (r *Report) inexactRun() []jsonEvent {
	for _, example := range r.Counterexamples {
		if example.Property == analysis.Exact {
			return r.jsonRunOf(example.Scenario)
		}
	}
	return nil
}

func (r *Report) jsonRunOf(s *Scenario) []jsonEvent {
	if s.Flaw != plain.Overtaking {
		return jsonTrace(s.Steps)
	}
	trace := []jsonEvent{}
	for _, e := range s.Events {
		if !s.isSilent(e) {
			trace = append(trace, jsonEvent{event: e})
		}
	}
	return trace
}

func (r *Report) jsonHoles() []jsonHole {
	if _, checked := r.Verdicts[analysis.Receptive]; !checked {
		return nil
	}
	holes := make([]jsonHole, len(r.Holes))
	for i, hole := range r.Holes {
		holes[i] = jsonHole{
			Instance:  hole.Instance,
			State:     hole.State,
			Peer:      hole.Peer,
			Message:   hole.Message,
			Position:  r.placeOf(hole.Waiting).Position(),
			Values:    jsonValuesOf(hole.Drop.Values()),
			Variables: jsonValuesOf(variablesAt(r.machineOf(hole.Instance), hole.Drop.Before)),
			Trace:     jsonTrace(hole.Steps),
		}
	}
	return holes
}

func (r *Report) jsonStalls() []jsonStall {
	if _, checked := r.Verdicts[analysis.StallFree]; !checked {
		return nil
	}
	stalls := make([]jsonStall, len(r.Stalls))
	for i, stall := range r.Stalls {
		machine := r.machineOf(stall.Instance)
		stalls[i] = jsonStall{
			Instance:  stall.Instance,
			State:     stall.State,
			Position:  r.placeOf(stall.Waiting).Position(),
			Variables: jsonValuesOf(variablesAt(machine, machine.PositionAfter(stall.Steps))),
			Trace:     jsonTrace(stall.Steps),
		}
	}
	return stalls
}

func (r *Report) jsonFailures() []jsonFailure {
	if _, checked := r.Verdicts[analysis.Assertions]; !checked {
		return nil
	}
	failures := make([]jsonFailure, len(r.Failures))
	for i, failure := range r.Failures {
		last := failedStep(&failure)
		failures[i] = jsonFailure{
			Instance:   failure.Instance,
			Expression: failure.Expr.String(),
			Reason:     failure.Reason(),
			Position:   failure.Span.Position(),
			Variables:  jsonValuesOf(variablesAt(r.machineOf(failure.Instance), last.Before)),
			Trace:      jsonTrace(failure.Steps),
		}
		if last.Option.Awaited() { // a message that fails to be sent has no values
			failures[i].Values = jsonValuesOf(last.Values())
		}
	}
	return failures
}
