package lower

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// Entries returns the charts and composing documents that nothing refers to, in the order of the files.
func (s *Spec) Entries() []ast.Definition {
	var entries []ast.Definition
	composed := map[*ast.Document]bool{}
	for _, document := range s.trees() {
		s.claim(document, composed)
		entries = append(entries, document)
	}
	referents, referred := s.referents()
	reached := make(map[*ast.Chart]bool, len(s.charts))
	for _, chart := range s.charts {
		if composed[chart.Document] || s.isRefinement(chart) && len(s.charts) > 1 {
			reach(chart, referents, reached)
		} else if !referred[chart] {
			entries = append(entries, chart)
			reach(chart, referents, reached)
		}
	}
	// Charts that only refer to each other still need a way in.
	for _, chart := range s.charts {
		if !reached[chart] || len(entries) == 0 {
			entries = append(entries, chart)
			reach(chart, referents, reached)
		}
	}
	return entries
}

// Definitions returns the outermost documents that have operators, and then the Charts.
func (s *Spec) Definitions() (definitions []ast.Definition) {
	for _, tree := range s.trees() {
		definitions = append(definitions, tree)
	}
	for _, chart := range s.charts {
		definitions = append(definitions, chart)
	}
	return definitions
}

// Entry returns the chart or document with a name, preferring one of Entries, or nil.
func (s *Spec) Entry(name string) ast.Definition {
	candidates := s.Entries()
	for _, chart := range s.charts {
		candidates = append(candidates, chart)
	}
	for _, document := range s.documents {
		if composes(document) {
			candidates = append(candidates, document)
		}
	}
	for _, spelling := range []func(string) string{func(s string) string { return s }, ast.Fold} {
		if i := slices.IndexFunc(candidates, func(d ast.Definition) bool { return spelling(d.DefinedName().Text) == spelling(name) }); i >= 0 {
			return candidates[i]
		}
	}
	return nil
}

// trees returns the outermost documents that compose their parts by operators, as TASTE's do.
func (s *Spec) trees() (roots []*ast.Document) {
	referenced := map[string]bool{}
	for _, document := range s.documents {
		if document.Referenced {
			referenced[document.Name.Text] = true
		}
	}
	for _, document := range s.documents {
		if document.Parent == nil && !document.Referenced && !referenced[document.Name.Text] && composes(document) {
			roots = append(roots, document)
		}
	}
	return roots
}

func composes(document *ast.Document) bool {
	return document.Operator != "" || slices.ContainsFunc(document.Parts, func(part ast.Definition) bool {
		inner, ok := part.(*ast.Document)
		return ok && composes(inner)
	})
}

// claim marks the documents of a tree.
func (s *Spec) claim(document *ast.Document, composed map[*ast.Document]bool) {
	if document = s.definition(document); document == nil || composed[document] {
		return
	}
	composed[document] = true
	for _, part := range document.Parts {
		if inner, ok := part.(*ast.Document); ok {
			s.claim(inner, composed)
		}
	}
}

// definition returns the document that a referenced one stands for, or nil.
func (s *Spec) definition(document *ast.Document) *ast.Document {
	if !document.Referenced {
		return document
	}
	for _, other := range s.documents {
		if !other.Referenced && ast.Fold(other.Name.Text) == ast.Fold(document.Name.Text) {
			return other
		}
	}
	return nil
}

func (s *Spec) referents() (referents map[*ast.Chart][]*ast.Chart, referred map[*ast.Chart]bool) {
	referents, referred = map[*ast.Chart][]*ast.Chart{}, make(map[*ast.Chart]bool, len(s.charts))
	continuations := s.continuations()
	for _, chart := range s.charts {
		targets := continuations(chart)
		visitReferences(chart, func(e *ast.Expr) {
			names := []ast.Name{e.Chart}
			for _, substitution := range e.Substitutions {
				if substitution.Kind == ast.ChartName || substitution.Kind == "" {
					names = append(names, substitution.New)
				}
			}
			for _, name := range names {
				if target := s.lookUp(chart, name, e.Inherited, new(source.Diagnostics)); target != nil {
					targets = append(targets, target)
				}
			}
		})
		for _, target := range targets {
			referred[target] = referred[target] || target != chart
		}
		if len(targets) > 0 {
			referents[chart] = targets
		}
	}
	return referents, referred
}

func reach(from *ast.Chart, referents map[*ast.Chart][]*ast.Chart, reached map[*ast.Chart]bool) {
	for stack := []*ast.Chart{from}; len(stack) > 0; {
		chart := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !reached[chart] {
			reached[chart] = true
			stack = append(stack, referents[chart]...)
		}
	}
}
