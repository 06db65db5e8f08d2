package editor

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// A key is a name by which one file can need another.
type key struct {
	kind   Kind
	folded string
}

func keyOf(kind Kind, name string) key { return key{kind, ast.Fold(name)} }

// links are what a file has for others, and what it needs of them.
type links struct {
	gives  map[key]source.Span
	needs  []need
	needed map[key]bool
}

type need struct {
	key
	ast.Name
}

func linksOf(tree *ast.File) links {
	l := links{gives: map[key]source.Span{}, needed: map[key]bool{}}
	for _, chart := range tree.Charts {
		l.gives[keyOf(Chart, chart.Name.Text)] = chart.Name.Span
	}
	for _, document := range tree.Documents {
		if !document.Referenced {
			l.gives[keyOf(Document, document.Name.Text)] = document.Name.Span
		}
	}
	// Unrelated protocols have messages of one name, so only a file of nothing but declarations lends them.
	for i := 0; i < len(tree.Messages) && len(tree.Charts) == 0; i++ {
		l.gives[keyOf(Message, tree.Messages[i].Name.Text)] = tree.Messages[i].Name.Span
	}
	for _, document := range tree.Documents {
		l.need(Document, document.Name)
		l.need(Document, ast.Name{Text: document.Inherits, Span: document.Name.Span})
	}
	for _, chart := range tree.Charts {
		l.addNeedsOf(chart)
	}
	return l
}

func (l *links) addNeedsOf(chart *ast.Chart) {
	visitReferences(chart, func(e *ast.Expr) {
		l.need(Chart, e.Chart)
		for _, s := range e.Substitutions {
			if s.Kind == ast.ChartName || s.Kind == "" {
				l.need(Chart, s.New)
			}
		}
	})
	for _, instance := range chart.Instances {
		l.need(Chart, ast.Name{Text: instance.Decomposed, Span: instance.Name.Span})
	}
	ast.Walk(chart.Body, func(item ast.Item) {
		if e, ok := item.(*ast.Event); ok && (e.Kind.Sends() || e.Kind.Receives()) {
			l.need(Message, ast.Name{Text: e.Name, Span: e.Span})
		}
	})
}

func (l *links) need(kind Kind, name ast.Name) {
	if k := keyOf(kind, name.Text); name.Text != "" && l.gives[k].File == nil && !l.needed[k] {
		l.needs, l.needed[k] = append(l.needs, need{k, name}), true
	}
}

// visitReferences visits the plain references of either kind of chart.
func visitReferences(chart *ast.Chart, visit func(*ast.Expr)) {
	ast.Walk(chart.Body, func(item ast.Item) {
		if reference, ok := item.(*ast.Reference); ok {
			reference.Expr.Walk(visit)
		}
	})
	if chart.Graph != nil {
		chart.Graph.Walk(func(node *ast.Node) {
			if node.Expr != nil {
				node.Expr.Walk(visit)
			}
		})
	}
}
