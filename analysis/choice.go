package analysis

import (
	"slices"
	"sort"
)

// A Kind says how a choice can be realized.
type Kind string

// The kinds of choice. A choice is Undecided if the search ran out of states.
const (
	Local          Kind = "local"
	Controllable   Kind = "controllable"
	Uncontrollable Kind = "uncontrollable"
	Undecided      Kind = "unknown"
)

// A Class is the kind of a graph's worst choice.
type Class string

// The classes.
const (
	LocalChoice        Class = "local-choice"
	ControllableChoice Class = "controllable-choice"
	UncontrollableMSG  Class = "uncontrollable"
	UndecidedClass     Class = "unknown"
)

// A Choice is a node with more than one successor.
type Choice struct {
	Node int
	Kind Kind
	// Triggers are the instances that can start after the choice, in ascending order.
	Triggers []int
	// Resolvers are some of the resolving events of a controllable choice, the nearest first.
	Resolvers []Place
	// Cutoff is set if the kind is Undecided.
	Cutoff *Cutoff

	witness *prefix
}

// Coordinated reports whether the choice needs a leader and notices.
func (c *Choice) Coordinated() bool { return c.Kind == Uncontrollable || c.Kind == Undecided }

// Witness returns a shortest path to an uncontrollable choice, from the start
// or from one of its successors, with no resolving event. Otherwise it returns nil.
func (c *Choice) Witness() []int {
	var path []int
	for p := c.witness; p != nil; p = p.before {
		path = append(path, p.node)
	}
	slices.Reverse(path)
	return path
}

// Choices returns every choice, in the order of the nodes. The caller must not change them.
func (a *Analysis) Choices() []Choice {
	if a.choices != nil {
		return a.choices
	}
	nodes := make([]int, 0, len(a.graph.Nodes))
	for node := range a.graph.Nodes {
		if a.graph.Nodes[node].IsChoice() {
			nodes = append(nodes, node)
		}
	}
	search := a.newControlSearch(nodes)
	a.choices = make([]Choice, len(nodes))
	for i, node := range nodes {
		a.choices[i] = search.classify(node)
	}
	return a.choices
}

// choiceAt returns the choice at a node, or nil if the node is no choice.
func (a *Analysis) choiceAt(node int) *Choice {
	if !a.graph.Nodes[node].IsChoice() {
		return nil
	}
	choices := a.Choices()
	at := sort.Search(len(choices), func(i int) bool { return choices[i].Node >= node })
	return &choices[at]
}

// Class returns the graph's class.
func (a *Analysis) Class() Class {
	has := func(kind Kind) bool {
		return slices.ContainsFunc(a.Choices(), func(c Choice) bool { return c.Kind == kind })
	}
	switch {
	case has(Uncontrollable):
		return UncontrollableMSG
	case has(Undecided):
		return UndecidedClass
	case has(Controllable):
		return ControllableChoice
	}
	return LocalChoice
}
