// Package operand takes the activities and interrupts of a graph apart. Each by itself is an ordinary
// Message Sequence Graph, to which every analysis applies.
package operand

import "github.com/z120c/z120c/lower/msg"

// Nodes returns the nodes of an operand, breadth first from its First.
func Nodes(g *msg.Graph, o msg.Operand) []int {
	nodes := []int{o.First}
	isSeen := map[int]bool{o.First: true}
	for i := 0; i < len(nodes); i++ {
		if nodes[i] == o.Last {
			continue
		}
		for _, edge := range g.Nodes[nodes[i]].Next {
			if !isSeen[edge.To] {
				isSeen[edge.To] = true
				nodes = append(nodes, edge.To)
			}
		}
	}
	return nodes
}

// Graph returns an operand as a graph of its own. It has the instances of the whole, and shares its charts.
func Graph(g *msg.Graph, o msg.Operand) *msg.Graph {
	const borders = 2 // the start and the end
	nodes := Nodes(g, o)
	numbers := make(map[int]int, len(nodes))
	for i, node := range nodes {
		numbers[node] = borders + i
	}

	span := g.Nodes[o.First].Span
	own := &msg.Graph{Name: g.Name, Span: span, Instances: g.Instances, Declarations: g.Declarations, Data: g.Data}
	own.Nodes = []msg.Node{
		msg.Start: {Name: "start", Title: "start", Span: span, Next: []msg.Edge{{To: numbers[o.First]}}},
		msg.End:   {Name: "end", Title: "end", Span: span},
	}
	for _, number := range nodes {
		node := g.Nodes[number]
		node.Next = []msg.Edge{{To: msg.End}}
		if number != o.Last {
			node.Next = renumbered(g.Nodes[number].Next, numbers)
		}
		own.Nodes = append(own.Nodes, node)
	}
	return own
}

func renumbered(edges []msg.Edge, numbers map[int]int) []msg.Edge {
	copies := make([]msg.Edge, len(edges))
	for i, edge := range edges {
		edge.To = numbers[edge.To]
		copies[i] = edge
	}
	return copies
}

// Instances marks the instances that have an event in an operand.
func Instances(g *msg.Graph, o msg.Operand) []bool {
	hasEvent := make([]bool, len(g.Instances))
	for _, node := range Nodes(g, o) {
		events := g.Nodes[node].Events()
		for i := range events {
			hasEvent[events[i].Instance] = true
		}
	}
	return hasEvent
}
