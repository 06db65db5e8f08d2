package lower

import (
	"slices"

	"github.com/z120c/z120c/ast"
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
	reached := make(map[*ast.Chart]bool, len(s.index.Charts))
	for _, chart := range s.index.Charts {
		if composed[chart.Document] || s.index.IsRefinement(chart) && len(s.index.Charts) > 1 {
			reach(chart, referents, reached)
		} else if !referred[chart] {
			entries = append(entries, chart)
			reach(chart, referents, reached)
		}
	}
	// Charts that only refer to each other still need a way in.
	for _, chart := range s.index.Charts {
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
	for _, chart := range s.index.Charts {
		definitions = append(definitions, chart)
	}
	return definitions
}

// Entry returns the first of Named, or nil.
func (s *Spec) Entry(name string) ast.Definition {
	if named := s.Named(name); named != nil {
		return named[0]
	}
	return nil
}

// Named returns the charts or documents that a name or one of FullNames stands for, preferring Entries.
func (s *Spec) Named(name string) (named []ast.Definition) {
	candidates := [3][]ast.Definition{s.Entries()}
	for _, chart := range s.index.Charts {
		candidates[1] = append(candidates[1], chart)
	}
	for _, document := range s.index.Documents {
		if composes(document) {
			candidates[2] = append(candidates[2], document)
		}
	}
	own := func(d ast.Definition) string { return d.DefinedName().Text }
	for _, matches := range []func(ast.Definition) bool{
		func(d ast.Definition) bool { return own(d) == name },
		func(d ast.Definition) bool { return ast.Fold(own(d)) == ast.Fold(name) },
		func(d ast.Definition) bool { return inDocument(d) == name || atPlace(d) == name },
	} {
		for _, definitions := range candidates {
			if named = slices.DeleteFunc(slices.Clone(definitions), func(d ast.Definition) bool { return !matches(d) }); len(named) > 0 {
				return named
			}
		}
	}
	return nil
}

// FullNames returns names that tell some definitions apart: their own, or with their document, or with their place.
func FullNames(definitions []ast.Definition) []string {
	names, uses := make([]string, len(definitions)), map[string]int{}
	for _, d := range definitions {
		uses[d.DefinedName().Text]++
		uses["\x00"+inDocument(d)]++
	}
	for i, d := range definitions {
		switch names[i] = d.DefinedName().Text; {
		case uses[names[i]] == 1:
		case uses["\x00"+inDocument(d)] == 1 && inDocument(d) != names[i]:
			names[i] = inDocument(d)
		default:
			names[i] = atPlace(d)
		}
	}
	return names
}

func inDocument(d ast.Definition) string {
	if chart, ok := d.(*ast.Chart); ok && chart.Document != nil {
		return chart.Document.Name.Text + "." + chart.Name.Text
	}
	return d.DefinedName().Text
}

func atPlace(d ast.Definition) string { return d.DefinedName().Span.Position().String() }

// trees returns the outermost documents that compose their parts by operators, as TASTE's do.
func (s *Spec) trees() (roots []*ast.Document) {
	referenced := map[string]bool{}
	for _, document := range s.index.Documents {
		if document.Referenced {
			referenced[document.Name.Text] = true
		}
	}
	for _, document := range s.index.Documents {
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
	if document = s.index.Definition(document); document == nil || composed[document] {
		return
	}
	composed[document] = true
	for _, part := range document.Parts {
		if inner, ok := part.(*ast.Document); ok {
			s.claim(inner, composed)
		}
	}
}

func (s *Spec) referents() (referents map[*ast.Chart][]*ast.Chart, referred map[*ast.Chart]bool) {
	referents, referred = map[*ast.Chart][]*ast.Chart{}, make(map[*ast.Chart]bool, len(s.index.Charts))
	continuations := func(*ast.Chart) []*ast.Chart { return nil }
	if s.options.Compose {
		continuations = s.index.Continuations()
	}
	for _, chart := range s.index.Charts {
		targets := continuations(chart)
		s.index.VisitReferences(chart, func(e *ast.Expr) { targets = append(targets, s.index.Targets(chart, e)...) })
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
