package lower

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// declare keeps the last declaration of each message, and warns of those that have no effect.
func (s *Spec) declare(declarations []ast.MessageDeclaration, diagnostics *source.Diagnostics) {
	const mostSuggestions = 100 // later warnings lack only the near name, which is slow to find
	if len(declarations) == 0 {
		return
	}
	used := s.messageNames()
	for _, d := range declarations {
		name := d.Name.Text
		earlier, isRepeated := s.declarations[name]
		s.declarations[name] = msg.Declaration{Types: d.Types, Comment: d.Comment, Span: d.Name.Span}
		switch {
		case isRepeated && !slices.Equal(earlier.Types, d.Types):
			diagnostics.Warnf(d.Name.Span, source.DuplicateName,
				"message %s is declared again with other types, which take the place of the first", source.Quote(name)).
				Relatef(earlier.Span, "the first is here").
				Hintf("remove one, or rename one of the messages")
		case !isRepeated && !used[name]:
			warning := diagnostics.Warnf(d.Name.Span, source.UnusedMessage,
				"message %s is declared, but no chart has it", source.Quote(name)).
				Hintf("use it, or remove it")
			if len(*diagnostics) < mostSuggestions {
				warning.Suggest(name, slices.Sorted(maps.Keys(used)))
			}
		}
	}
}

// messageNames returns every name that some chart could give to a message.
func (s *Spec) messageNames() map[string]bool {
	used := map[string]bool{}
	for _, chart := range s.index.Charts {
		for _, gate := range chart.Gates {
			used[gate.Message] = true
		}
		ast.Walk(chart.Body, func(item ast.Item) {
			if e, ok := item.(*ast.Event); ok && (e.Kind.Sends() || e.Kind.Receives()) {
				used[e.Name] = true
			}
		})
		s.index.VisitReferences(chart, func(e *ast.Expr) {
			for _, substitution := range e.Substitutions {
				used[substitution.New.Text] = true
			}
			for _, argument := range e.Arguments {
				used[argument.Text] = true
			}
		})
	}
	return used
}
