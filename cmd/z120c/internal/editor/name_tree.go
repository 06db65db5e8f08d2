package editor

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/ast"
)

// correctByTree takes from the tree what one statement alone cannot tell: the graph that a label belongs to,
// the names in a quoted expression, and which peers are labels. It returns the names in the order of the text.
func correctByTree(names []Name, tree *ast.File) []Name {
	fromTree := namesIn(tree)
	slices.SortFunc(fromTree, byStart)
	isReplaced := func(n Name) bool { // by a name of the tree that starts inside it
		next, _ := slices.BinarySearchFunc(fromTree, n, byStart)
		return next < len(fromTree) && fromTree[next].Span.Start < n.Span.End
	}
	names = append(slices.DeleteFunc(names, isReplaced), fromTree...)
	slices.SortFunc(names, byStart)
	names = slices.CompactFunc(names, func(a, b Name) bool { return a.Span == b.Span })
	markPeersThatAreLabels(names)
	return names
}

func byStart(a, b Name) int { return cmp.Compare(a.Span.Start, b.Span.Start) }

// namesIn returns the names in reference expressions, and the labels of nodes.
func namesIn(tree *ast.File) []Name {
	var names []Name
	for _, chart := range tree.Charts {
		visitReferences(chart, func(e *ast.Expr) {
			names = append(names, Name{Name: e.Chart, Kind: Chart, chart: chart, inherited: e.Inherited})
			for _, s := range e.Substitutions {
				kind := substitutedKind(string(s.Kind))
				names = append(names, Name{Name: s.Old, Kind: kind, chart: chart})
				names = append(names, Name{Name: s.New, Kind: kind, chart: chart})
			}
		})
		if chart.Graph != nil {
			names = appendLabels(names, chart, chart.Graph)
		}
	}
	return names
}

func appendLabels(names []Name, chart *ast.Chart, graph *ast.Graph) []Name {
	add := func(m meaning, labels ...ast.Name) {
		for _, label := range labels {
			if label.Text != "" {
				names = append(names, Name{Name: label, Kind: m.kind, Defines: m.defines, chart: chart, graph: graph})
			}
		}
	}
	add(useOf(Label), graph.Start...)
	for _, node := range graph.Nodes {
		add(definitionOf(Label), node.Label)
		add(useOf(Label), node.Next...)
		for _, time := range node.Times {
			add(useOf(Label), time.Target)
		}
		for _, operand := range node.Operands {
			names = appendLabels(names, chart, operand)
		}
	}
	return names
}

// markPeersThatAreLabels corrects the kind of r in "out m to r via g", if its chart has a label r and no instance r.
func markPeersThatAreLabels(names []Name) {
	type definition struct {
		name  nameKey
		chart *ast.Chart
	}
	defined := map[definition]bool{}
	for _, n := range names {
		if n.Defines {
			defined[definition{keyOf(n.Kind, n.Text), n.chart}] = true
		}
	}
	isDefinedAs := func(kind Kind, n Name) bool { return defined[definition{keyOf(kind, n.Text), n.chart}] }
	for i, n := range names {
		if n.Kind == Instance && !isDefinedAs(Instance, n) && isDefinedAs(Label, n) {
			names[i].Kind = Label
		}
	}
}
