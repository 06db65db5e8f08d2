package analysis

import (
	"slices"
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
	Node     int
	Kind     Kind
	Triggers []int
	// Resolvers are some of the resolving events of a controllable choice, the nearest first.
	Resolvers []Place
	witness   *trail
}

// Witness returns a shortest path to an uncontrollable choice, from the start
// or from one of its successors, with no resolving event. Otherwise it returns nil.
func (c *Choice) Witness() []int {
	var path []int
	for t := c.witness; t != nil; t = t.before {
		path = append(path, t.node)
	}
	slices.Reverse(path)
	return path
}

// Choices returns every choice, in the order of the nodes. The caller must not change them.
func (a *Analysis) Choices() []Choice {
	if a.choices == nil {
		a.choices = []Choice{}
		memory := newLessons()
		for node := range a.graph.Nodes {
			if a.graph.Nodes[node].IsChoice() {
				a.choices = append(a.choices, a.classify(node, memory))
			}
		}
	}
	return a.choices
}

func (a *Analysis) classify(node int, memory *lessons) Choice {
	choice := Choice{Node: node, Kind: Local, Triggers: a.Triggers(node)}
	if len(choice.Triggers) > 1 {
		a.control(&choice, memory)
	}
	return choice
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
