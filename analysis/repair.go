package analysis

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// A Repair is one more message that makes a choice local or controllable.
type Repair struct {
	From, To int
	// Node holds the chart. The message goes into every node that was lowered from the same text.
	Node int
	// First says that the message goes before the chart's other events, and not after them.
	First bool
	// Kind is what the choice becomes.
	Kind Kind
}

// Repair looks for a message that mends an uncontrollable choice and spoils no
// other. It tries each by analysing the graph again, so it gives up early on a large one.
func (a *Analysis) Repair(choice Choice) (Repair, bool) {
	size := len(a.graph.Nodes)
	for node := range a.graph.Nodes {
		size += len(a.graph.Nodes[node].Events())
	}
	// A repair is only a hint, and one is given only if its analysis has come to an end.
	const mostTries = 2000
	tries := min(mostTries, a.limits.States/16/size)
	for repair := range a.candidates(choice) {
		if tries--; tries < 0 || a.limits.Cancelled() {
			break
		}
		limits := a.limits
		limits.States = min(limits.States, 64*size)
		if repair.Kind = a.mended(New(a.Repaired(repair), limits), choice.Node); repair.Kind != Uncontrollable {
			return repair, true
		}
	}
	return Repair{}, false
}

// mended returns the choice's new kind, or Uncontrollable if the repair fails or does harm.
func (a *Analysis) mended(repaired *Analysis, node int) Kind {
	kind := Uncontrollable
	for i, choice := range repaired.Choices() {
		switch {
		case choice.Coordinated() && !a.Choices()[i].Coordinated():
			return Uncontrollable
		case choice.Node == node && !choice.Coordinated():
			kind = choice.Kind
		}
	}
	return kind
}

// candidates yields messages to a trigger: at the end of the charts before the choice, then at the top of those after it.
func (a *Analysis) candidates(choice Choice) func(func(Repair) bool) {
	senders := slices.Clone(choice.Triggers)
	for instance := range a.graph.Instances {
		if !a.triggers.Row(choice.Node).Has(instance) {
			senders = append(senders, instance)
		}
	}
	var places []Repair
	for _, node := range slices.Backward(choice.Witness()) {
		places = append(places, Repair{Node: node})
	}
	for _, node := range a.successors[choice.Node] {
		places = append(places, Repair{Node: node, First: true})
	}
	places = slices.DeleteFunc(places, func(r Repair) bool {
		chart := a.graph.Nodes[r.Node].Chart
		return chart == nil || chart.Extent == msg.Fused // which has no one top or end in the text
	})
	return func(yield func(Repair) bool) {
		for _, r := range places {
			for _, r.From = range senders {
				for _, r.To = range choice.Triggers {
					if r.From != r.To && !yield(r) {
						return
					}
				}
			}
		}
	}
}

// Repaired returns a copy of the graph with the repair's message in it.
func (a *Analysis) Repaired(r Repair) *msg.Graph {
	g := *a.graph
	g.Nodes = slices.Clone(g.Nodes)
	target := g.Nodes[r.Node].Chart
	message := &msg.Chart{Events: []msg.Event{
		{Kind: msg.Send, Instance: int32(r.From), Peer: int32(r.To), Partner: 1, Name: "repair"},
		{Kind: msg.Receive, Instance: int32(r.To), Peer: int32(r.From), Partner: 0, Name: "repair"},
	}}
	for i, node := range g.Nodes {
		switch chart := node.Chart; {
		case chart == nil || !sameText(chart, target):
		case r.First:
			g.Nodes[i].Chart = msg.Concatenate(message, chart)
		default:
			g.Nodes[i].Chart = msg.Concatenate(chart, message)
		}
	}
	return &g
}

func sameText(a, b *msg.Chart) bool {
	if a == b || a.Span.File == nil || a.Span != b.Span || a.Extent != b.Extent {
		return a == b
	}
	return a.Extent == msg.Whole || len(a.Events) > 0 && len(b.Events) > 0 && a.Events[0].Span == b.Events[0].Span
}
