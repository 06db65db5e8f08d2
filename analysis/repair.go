package analysis

import (
	"iter"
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

// A repair is only a hint, so the search for one gets far less than the limit on states.
const (
	mostRepairTries = 2000
	// A try is reckoned at so many states for each node and event of the graph, and may take at most so many.
	usualStatesPerTry = 16
	mostStatesPerTry  = 64
)

// Repair looks for a message that mends an uncontrollable choice and spoils no
// other. It tries each by analysing the graph again, so it gives up early on a large one.
func (a *Analysis) Repair(choice Choice) (Repair, bool) {
	size := len(a.graph.Nodes)
	for node := range a.graph.Nodes {
		size += len(a.graph.Nodes[node].Events())
	}
	triesLeft := min(mostRepairTries, a.limits.States/usualStatesPerTry/size)
	limits := a.limits
	limits.States = min(limits.States, mostStatesPerTry*size)

	for repair := range a.candidates(choice) {
		if triesLeft <= 0 || limits.Cancelled() {
			break
		}
		triesLeft--
		repaired := New(a.Repaired(repair), limits)
		mended := repaired.choiceAt(choice.Node)
		if mended != nil && !mended.Coordinated() && !a.isSpoiledIn(repaired) {
			repair.Kind = mended.Kind
			return repair, true
		}
	}
	return Repair{}, false
}

// isSpoiledIn reports whether a choice that needs no leader needs one in the repaired graph.
// That includes a choice whose search ran out there, so no repair is offered on a guess.
func (a *Analysis) isSpoiledIn(repaired *Analysis) bool {
	for i, choice := range repaired.Choices() {
		if choice.Coordinated() && !a.Choices()[i].Coordinated() {
			return true
		}
	}
	return false
}

// candidates yields the messages to a trigger that could mend a choice. In each place, those from a trigger come first.
func (a *Analysis) candidates(choice Choice) iter.Seq[Repair] {
	senders := slices.Clone(choice.Triggers)
	for instance := range a.graph.Instances {
		if !a.triggers.Row(choice.Node).Has(instance) {
			senders = append(senders, instance)
		}
	}
	return func(yield func(Repair) bool) {
		for _, place := range a.repairPlaces(choice) {
			for _, from := range senders {
				for _, to := range choice.Triggers {
					if from != to && !yield(Repair{From: from, To: to, Node: place.Node, First: place.First}) {
						return
					}
				}
			}
		}
	}
}

// repairPlaces returns repairs with only Node and First set: the ends of the
// charts on the witness, the nearest first, and then the tops of the charts after the choice.
func (a *Analysis) repairPlaces(choice Choice) (places []Repair) {
	for _, node := range slices.Backward(choice.Witness()) {
		if a.canTakeMessage(node) {
			places = append(places, Repair{Node: node})
		}
	}
	for _, node := range a.successors[choice.Node] {
		if a.canTakeMessage(node) {
			places = append(places, Repair{Node: node, First: true})
		}
	}
	return places
}

// canTakeMessage reports whether a node's chart has one top and one end in the text, at which to write a message.
func (a *Analysis) canTakeMessage(node int) bool {
	chart := a.graph.Nodes[node].Chart
	return chart != nil && chart.Extent != msg.Fused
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
	for i := range g.Nodes {
		node := &g.Nodes[i]
		if node.Chart == nil || !sameText(node.Chart, target) {
			continue
		}
		if r.First {
			node.Chart = msg.Concatenate(message, node.Chart)
		} else {
			node.Chart = msg.Concatenate(node.Chart, message)
		}
	}
	return &g
}

// sameText reports whether two charts were lowered from the same text, so that an edit of it would change both.
func sameText(a, b *msg.Chart) bool {
	if a == b {
		return true
	}
	if a.Span.File == nil || a.Span != b.Span || a.Extent != b.Extent {
		return false
	}
	if a.Extent == msg.Whole {
		return true
	}
	// The parts of one definition can have the same span. Their first events tell them apart.
	return len(a.Events) > 0 && len(b.Events) > 0 && a.Events[0].Span == b.Events[0].Span
}
