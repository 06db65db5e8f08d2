package names

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// ResolveLabels returns the successors of each node of a high-level chart and, last, those of its start.
func ResolveLabels(graph *ast.Graph, diagnostics *source.Diagnostics) [][]int {
	labels := labelScope{
		Scope:       ast.Scope{Names: make([]string, 0, len(graph.Nodes))},
		graph:       graph,
		nodes:       make([]int, 0, len(graph.Nodes)),
		diagnostics: diagnostics,
	}
	for i, node := range graph.Nodes {
		labels.declare(i, node.Label)
	}
	next := make([][]int, len(graph.Nodes)+1)
	for i, node := range graph.Nodes {
		next[i] = labels.resolveAll(node.Next)
		labels.checkTimes(node)
	}
	next[len(graph.Nodes)] = labels.resolveAll(graph.Start)
	return next
}

type labelScope struct {
	ast.Scope
	graph       *ast.Graph
	nodes       []int // by the number of the label, an index in graph.Nodes
	diagnostics *source.Diagnostics
}

func (s *labelScope) declare(node int, label ast.Name) {
	index, added := s.Add(label.Text)
	if added {
		s.nodes = append(s.nodes, node)
		return
	}
	s.diagnostics.Errorf(label.Span, source.DuplicateName, "two nodes are labelled %s", source.Quote(label.Text)).
		Relatef(s.node(index).Label.Span, "the first is here").
		Hintf("give each node its own label")
}

func (s *labelScope) node(label int32) *ast.Node { return s.graph.Nodes[s.nodes[label]] }

func (s *labelScope) resolveAll(names []ast.Name) []int {
	const mostSuggestions = 100 // each reads every label
	const shortestSuggested = 3 // a shorter label is near to too many
	nodes := make([]int, 0, len(names))
	for _, name := range names {
		if index, ok := s.Resolve(name, s.diagnostics); ok {
			nodes = append(nodes, s.nodes[index])
			continue
		}
		d := s.diagnostics.Errorf(name.Span, source.UndefinedNode, "no node is labelled %s", source.Quote(name.Text)).
			Hintf("add the node; an end is written `%s: final;`", name.Text)
		if len(*s.diagnostics) < mostSuggestions && len(name.Text) >= shortestSuggested {
			d.Suggest(name.Text, s.Names)
		}
	}
	return nodes
}

// checkTimes warns of the time constraints on a node whose other end is not the edge of a reference or a frame.
func (s *labelScope) checkTimes(node *ast.Node) {
	for _, time := range node.Times {
		target := time.Target
		if target.Text == "" {
			continue
		}
		index, ok := s.Resolve(target, s.diagnostics)
		var fault string
		switch {
		case !ok:
			fault = "labels no node"
		case s.node(index).Expr == nil && s.node(index).Operands == nil:
			fault = "is no reference, and so has no top or bottom"
		case time.Edges < 2:
			fault = "needs a `top` or `bottom` of its own"
		default:
			continue
		}
		s.diagnostics.Warnf(target.Span, source.TimeConstraint,
			"this time constraint names %s, which %s", source.Quote(target.Text), fault).
			Hintf("an interval between two references is written `top bottom LABEL [1,2]`")
	}
}
