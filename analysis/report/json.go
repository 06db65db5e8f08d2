package report

import (
	"encoding/json"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
)

// In a jsonReport, a list without omitzero is never nil, so that it is written as [] and not as null.
type jsonReport struct {
	Entry          string                                `json:"entry"`
	Class          analysis.Class                        `json:"class,omitempty"`
	Instances      []string                              `json:"instances"`
	Choices        []jsonChoice                          `json:"choices"`
	Properties     map[analysis.Property]analysis.Status `json:"properties"`
	Counterexample []conform.Event                       `json:"counterexample,omitzero"`
	Times          []Time                                `json:"times,omitzero"`
	// These are nil if their property was not checked.
	Holes  []jsonHole  `json:"holes,omitzero"`
	Stalls []jsonStall `json:"stalls,omitzero"`
}

type jsonHole struct {
	Instance string `json:"instance"`
	State    string `json:"state"`
	Peer     string `json:"peer"`
	Message  string `json:"message"`
	source.Position
	Trace []conform.Event `json:"trace"`
}

type jsonStall struct {
	Instance string `json:"instance"`
	State    string `json:"state"`
	source.Position
	Trace []conform.Event `json:"trace"`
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
func (r *Report) inexactRun() []conform.Event {
	for _, example := range r.Counterexamples {
		if example.Property == analysis.Exact {
			return append([]conform.Event{}, example.Scenario.Events...)
		}
	}
	return nil
}

func (r *Report) jsonHoles() []jsonHole {
	if _, checked := r.Verdicts[analysis.Receptive]; !checked {
		return nil
	}
	holes := make([]jsonHole, len(r.Holes))
	for i, hole := range r.Holes {
		holes[i] = jsonHole{
			Instance: hole.Instance,
			State:    hole.State,
			Peer:     hole.Peer,
			Message:  hole.Message,
			Position: r.placeOf(hole.Waiting).Position(),
			Trace:    append([]conform.Event{}, hole.Events...),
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
		stalls[i] = jsonStall{
			Instance: stall.Instance,
			State:    stall.State,
			Position: r.placeOf(stall.Waiting).Position(),
			Trace:    append([]conform.Event{}, stall.Events...),
		}
	}
	return stalls
}
