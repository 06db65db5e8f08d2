package lower

import (
	"slices"

	"github.com/z120c/z120c/ast"
)

// Entries returns the charts and composing documents that nothing refers to, in the order of the files.
func (s *Spec) Entries() []ast.Definition {
	var entries []ast.Definition
	composed := map[*ast.Document]bool{}
	for _, document := range s.composingRoots() {
		s.markComposed(document, composed)
		entries = append(entries, document)
	}
	references := s.findReferences()
	for _, chart := range s.index.Charts {
		isRefinement := s.index.IsRefinement(chart) && len(s.index.Charts) > 1
		if composed[chart.Document] || isRefinement {
			references.reach(chart)
		} else if !references.isReferred[chart] {
			entries = append(entries, chart)
			references.reach(chart)
		}
	}
	// Charts that only refer to each other still need a way in.
	for _, chart := range s.index.Charts {
		if !references.isReached[chart] || len(entries) == 0 {
			entries = append(entries, chart)
			references.reach(chart)
		}
	}
	return entries
}

// Definitions returns the outermost documents that have operators, and then the Charts.
func (s *Spec) Definitions() (definitions []ast.Definition) {
	for _, document := range s.composingRoots() {
		definitions = append(definitions, document)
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
	var charts, documents []ast.Definition
	for _, chart := range s.index.Charts {
		charts = append(charts, chart)
	}
	for _, document := range s.index.Documents {
		if composes(document) {
			documents = append(documents, document)
		}
	}
	// Both lists are in order of preference, and a better match counts for more than a better kind of definition.
	kinds := [][]ast.Definition{s.Entries(), charts, documents}
	matchers := []func(ast.Definition) bool{
		func(d ast.Definition) bool { return d.DefinedName().Text == name },
		func(d ast.Definition) bool { return ast.Fold(d.DefinedName().Text) == ast.Fold(name) },
		func(d ast.Definition) bool { return qualifiedName(d) == name || placeOf(d) == name },
	}
	for _, matches := range matchers {
		for _, definitions := range kinds {
			for _, d := range definitions {
				if matches(d) {
					named = append(named, d)
				}
			}
			if named != nil {
				return named
			}
		}
	}
	return nil
}

// FullNames returns names that tell some definitions apart: their own, or with their document, or with their place.
func FullNames(definitions []ast.Definition) []string {
	ownUses := map[string]int{}
	qualifiedUses := map[string]int{}
	for _, d := range definitions {
		ownUses[d.DefinedName().Text]++
		qualifiedUses[qualifiedName(d)]++
	}
	names := make([]string, len(definitions))
	for i, d := range definitions {
		own := d.DefinedName().Text
		qualified := qualifiedName(d)
		switch {
		case ownUses[own] == 1:
			names[i] = own
		case qualifiedUses[qualified] == 1 && qualified != own:
			names[i] = qualified
		default:
			names[i] = placeOf(d)
		}
	}
	return names
}

// qualifiedName returns Document.Chart for a chart in a document, and otherwise the plain name.
func qualifiedName(d ast.Definition) string {
	if chart, ok := d.(*ast.Chart); ok && chart.Document != nil {
		return chart.Document.Name.Text + "." + chart.Name.Text
	}
	return d.DefinedName().Text
}

func placeOf(d ast.Definition) string { return d.DefinedName().Span.Position().String() }

// composingRoots returns the outermost documents that compose their parts by operators, as TASTE's do.
func (s *Spec) composingRoots() (roots []*ast.Document) {
	referenced := map[string]bool{}
	for _, document := range s.index.Documents {
		if document.Referenced {
			referenced[document.Name.Text] = true
		}
	}
	for _, document := range s.index.Documents {
		isOutermost := document.Parent == nil && !referenced[document.Name.Text]
		if isOutermost && composes(document) {
			roots = append(roots, document)
		}
	}
	return roots
}

// composes reports whether a document, or one inside it, has an operator.
func composes(document *ast.Document) bool {
	return document.Operator != "" || slices.ContainsFunc(document.Parts, func(part ast.Definition) bool {
		inner, ok := part.(*ast.Document)
		return ok && composes(inner)
	})
}

// markComposed marks a document and all those inside it.
func (s *Spec) markComposed(written *ast.Document, composed map[*ast.Document]bool) {
	document := s.index.Definition(written)
	if document == nil || composed[document] {
		return
	}
	composed[document] = true
	for _, part := range document.Parts {
		if inner, ok := part.(*ast.Document); ok {
			s.markComposed(inner, composed)
		}
	}
}

// A referenceGraph says which charts refer to which. With Options.Compose, a chart refers to its continuations too.
type referenceGraph struct {
	targets    map[*ast.Chart][]*ast.Chart
	isReferred map[*ast.Chart]bool // by another chart
	isReached  map[*ast.Chart]bool // by the calls of reach so far
}

func (s *Spec) findReferences() *referenceGraph {
	g := &referenceGraph{
		targets:    map[*ast.Chart][]*ast.Chart{},
		isReferred: make(map[*ast.Chart]bool, len(s.index.Charts)),
		isReached:  make(map[*ast.Chart]bool, len(s.index.Charts)),
	}
	continuations := func(*ast.Chart) []*ast.Chart { return nil }
	if s.options.Compose {
		continuations = s.index.Continuations()
	}
	for _, chart := range s.index.Charts {
		targets := continuations(chart)
		s.index.VisitReferences(chart, func(e *ast.Expr) { targets = append(targets, s.index.Targets(chart, e)...) })
		for _, target := range targets {
			if target != chart {
				g.isReferred[target] = true
			}
		}
		if len(targets) > 0 {
			g.targets[chart] = targets
		}
	}
	return g
}

// reach marks a chart and all that it refers to, however indirectly.
func (g *referenceGraph) reach(from *ast.Chart) {
	stack := []*ast.Chart{from}
	for len(stack) > 0 {
		chart := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !g.isReached[chart] {
			g.isReached[chart] = true
			stack = append(stack, g.targets[chart]...)
		}
	}
}
