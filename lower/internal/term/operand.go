package term

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// This file answers what lowering needs to know of the operands of a par, to tell whether they are activities.

// Interrupt returns the exc that an operand consists of, or nil. An exc in a chart that
// the operand refers to is none: it ends only that chart, and leaves the other operands alone.
func Interrupt(operand Term) *Operation {
	for t := operand; t != nil; t = soleContent(t) {
		switch t := t.(type) {
		case *Chart:
			return nil
		case *Operation:
			if t.Operator == ast.Exc {
				return t
			}
		}
	}
	return nil
}

// InnerPar returns the par that an operand consists of, or nil. One in a chart that it refers to does not count.
func InnerPar(operand Term) *Operation {
	for t := operand; t != nil; t = soleContent(t) {
		switch t := t.(type) {
		case *Use, *Chart:
			return nil
		case *Operation:
			if t.Operator == ast.Par && len(t.Operands) > 1 {
				return t
			}
		}
	}
	return nil
}

// ReferredException returns the exc that is all of a chart which an operand refers to, or nil.
func ReferredException(operand Term) (*Chart, *Operation) {
	for t := operand; t != nil; t = soleContent(t) {
		if chart, isChart := t.(*Chart); isChart && Interrupt(chart.Body) != nil {
			return chart, Interrupt(chart.Body)
		}
	}
	return nil, nil
}

// OperandName returns the label of the frame that an operand consists of,
// or the name of the chart that it refers to, or nothing.
func OperandName(operand Term) string {
	for t := operand; t != nil; {
		name := ""
		next := soleContent(t)
		switch t := t.(type) {
		case *Symbol:
			name = t.Label
		case *Use:
			name = t.Caption
		case *Graph:
			next = soleOf(t.bodies()) // also if it is a cycle
		case *Operation:
			name = t.Label.Text
			if len(t.Operands) == 1 {
				next = t.Operands[0]
			}
		}
		if name != "" {
			return name
		}
		t = next
	}
	return ""
}

// soleContent returns the one term that t holds, if t does just what that does. Otherwise it returns nil.
func soleContent(t Term) Term {
	switch t := t.(type) {
	case Sequence:
		return soleOf(t)
	case *Symbol:
		return t.Inside
	case *Use:
		return t.Target
	case *Part:
		return t.Term
	case *Chart:
		return t.Body
	case *Document:
		return t.Body
	case *Graph:
		return t.soleBody()
	case *Operation:
		if t.Operator == ast.Seq {
			return soleOf(t.Operands)
		}
	}
	return nil
}

// soleOf returns the one term of some that has an effect, or nil.
func soleOf(terms []Term) (sole Term) {
	for _, t := range terms {
		if isEmpty(t) {
			continue
		}
		if sole != nil {
			return nil
		}
		sole = t
	}
	return sole
}

func isEmpty(t Term) bool {
	switch t := t.(type) {
	case Sequence:
		return len(t) == 0
	case *Events:
		return len(t.Items) == 0
	}
	return t == nil
}

// soleBody returns the body of a graph that is a single path with a single symbol that has an effect, or nil.
func (g *Graph) soleBody() Term {
	hasChoice := len(g.Start) > 1 || slices.ContainsFunc(g.Nodes, func(n Node) bool { return len(n.Next) > 1 })
	if hasChoice || hasCycle(g.successors()) {
		return nil
	}
	return soleOf(g.bodies())
}

func (g *Graph) bodies() (bodies []Term) {
	for _, node := range g.Nodes {
		bodies = append(bodies, node.Body)
	}
	return bodies
}

// successors leaves out the edges of the nodes that cannot be reached.
func (g *Graph) successors() [][]int {
	successors := make([][]int, len(g.Nodes))
	for i, node := range g.Nodes {
		if node.Body != nil {
			successors[i] = node.Next
		}
	}
	return successors
}

func hasCycle(successors [][]int) bool {
	component, _ := digraph.Components(successors)
	return slices.Contains(digraph.OnCycle(successors, component), true)
}

// A LoopFinder tells whether a term has a loop without an upper bound.
// It remembers its answers for charts and documents, which can be used exponentially often.
type LoopFinder map[Term]bool

// HasLoop counts a cycle in a high-level chart as such a loop.
func (f LoopFinder) HasLoop(t Term) bool {
	switch t := t.(type) {
	case Sequence:
		return slices.ContainsFunc(t, f.HasLoop)
	case *Operation:
		isUnbounded := t.Operator == ast.Loop && t.Most == Infinity
		return isUnbounded || slices.ContainsFunc(t.Operands, f.HasLoop)
	case *Graph:
		return hasCycle(t.successors()) || slices.ContainsFunc(t.bodies(), f.HasLoop)
	case *Chart, *Document:
		if _, known := f[t]; !known {
			f[t] = f.HasLoop(soleContent(t))
		}
		return f[t]
	case *Symbol, *Use, *Part:
		return f.HasLoop(soleContent(t))
	}
	return false
}
