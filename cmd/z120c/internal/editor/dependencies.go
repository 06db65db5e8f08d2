package editor

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// A nameKey is equal for the names of one kind that differ only in case.
type nameKey struct {
	kind   Kind
	folded string
}

func keyOf(kind Kind, name string) nameKey { return nameKey{kind, ast.Fold(name)} }

// dependencies are the charts, documents and messages that a file defines for other files, and needs from them.
type dependencies struct {
	defines map[nameKey]source.Span
	// needs has the first use of each name that is not in defines, and isNeeded has the same names as a set.
	// It is no fault if no file meets the need for a message, for a message does not have to be declared.
	needs    []need
	isNeeded map[nameKey]bool
}

type need struct {
	key nameKey
	ast.Name
}

func dependenciesOf(tree *ast.File) dependencies {
	d := dependencies{defines: definitionsIn(tree), isNeeded: map[nameKey]bool{}}
	for _, document := range tree.Documents {
		d.addNeed(Document, document.Name)
		d.addNeed(Document, ast.Name{Text: document.Inherits, Span: document.Name.Span})
	}
	for _, chart := range tree.Charts {
		d.addNeedsOf(chart)
	}
	return d
}

func definitionsIn(tree *ast.File) map[nameKey]source.Span {
	defines := map[nameKey]source.Span{}
	for _, chart := range tree.Charts {
		defines[keyOf(Chart, chart.Name.Text)] = chart.Name.Span
	}
	for _, document := range tree.Documents {
		if !document.Referenced {
			defines[keyOf(Document, document.Name.Text)] = document.Name.Span
		}
	}
	// Unrelated protocols have messages of one name, so only a file of nothing but declarations shares them.
	if len(tree.Charts) == 0 {
		for _, message := range tree.Messages {
			defines[keyOf(Message, message.Name.Text)] = message.Name.Span
		}
	}
	return defines
}

func (d *dependencies) addNeedsOf(chart *ast.Chart) {
	visitReferences(chart, func(e *ast.Expr) {
		d.addNeed(Chart, e.Chart)
		for _, s := range e.Substitutions {
			if mayBeChart := s.Kind == ast.ChartName || s.Kind == ""; mayBeChart {
				d.addNeed(Chart, s.New)
			}
		}
	})
	for _, instance := range chart.Instances {
		d.addNeed(Chart, ast.Name{Text: instance.Decomposed, Span: instance.Name.Span})
	}
	ast.Walk(chart.Body, func(item ast.Item) {
		if e, ok := item.(*ast.Event); ok && isMessageEnd(e) {
			d.addNeed(Message, ast.Name{Text: e.Name, Span: e.Span})
		}
	})
}

// addNeed ignores an empty name, which stands for a clause that is absent.
func (d *dependencies) addNeed(kind Kind, name ast.Name) {
	key := keyOf(kind, name.Text)
	_, isDefined := d.defines[key]
	if name.Text == "" || isDefined || d.isNeeded[key] {
		return
	}
	d.needs = append(d.needs, need{key, name})
	d.isNeeded[key] = true
}

// visitReferences visits each use of a chart's name in a basic or a high-level chart.
func visitReferences(chart *ast.Chart, visit func(*ast.Expr)) {
	ast.Walk(chart.Body, func(item ast.Item) {
		if reference, ok := item.(*ast.Reference); ok {
			reference.Expr.Walk(visit)
		}
	})
	if chart.Graph == nil {
		return
	}
	chart.Graph.Walk(func(node *ast.Node) {
		if node.Expr != nil {
			node.Expr.Walk(visit)
		}
	})
}
