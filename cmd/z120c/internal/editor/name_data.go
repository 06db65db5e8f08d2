package editor

import (
	goast "go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
)

// This file finds the variables and constants of a document that says `language go;`. It needs no lowering,
// so it works whatever the settings are, and beside errors. variable.go says what each of them stands for.

func (k Kind) isData() bool { return k == Variable || k == Constant }

// dataNames returns the names in a statement's expressions, all as variables. It is given the statement's other names.
func (p *parsedStatement) dataNames(s *statement, others []Name) (names []Name) {
	if s.chart == nil || !s.chart.Document.HasGoData() {
		return nil
	}
	for _, leaf := range p.leaves {
		place := placeInGrammar(leaf)
		text := p.span(leaf.Range)
		switch place {
		case "Action.Bare":
		case "Message.Arguments", "Timer.Duration", "Condition.Predicate", "Operand.Arguments":
			text.Start++ // past the brackets
			text.End--
		default:
			continue
		}
		for _, mention := range data.SourceAt(text).Mentions() {
			isBound := place == "Timer.Duration" && strings.EqualFold(mention.Text, "inf")
			isNamedAlready := slices.ContainsFunc(others, func(n Name) bool { return n.Span == mention.Span })
			if isBound || isNamedAlready || isDataParameter(s.chart, mention.Text) {
				continue
			}
			n := Name{Name: ast.Name{Text: mention.Text, Span: mention.Span}, Kind: Variable, chart: s.chart}
			switch {
			case place == "Operand.Arguments":
				n.isArgument = true
			case place == "Condition.Predicate":
				n.guard = text
			case place == "Message.Arguments" && p.isOfPeer(mention.Side):
				n.owner = peerAfter(text, others, s.chart)
			case len(s.owners) == 1:
				n.owner = s.owners[0]
			}
			names = append(names, n)
		}
	}
	return names
}

func isDataParameter(chart *ast.Chart, name string) bool {
	return slices.Contains(chart.Parameters, ast.Parameter{Kind: ast.DataName, Text: name})
}

// isOfPeer reports whether one side of a binding, in the statement's message, belongs to the other end.
func (p *parsedStatement) isOfPeer(side data.Side) bool {
	if p.Event == nil || p.Event.Message == nil {
		return false
	}
	if p.Event.Message.Output != "" {
		return side == data.InTarget
	}
	return side == data.InValue
}

// peerAfter returns the instance that follows a message's arguments, among the names of its statement, or "".
func peerAfter(arguments source.Span, names []Name, chart *ast.Chart) string {
	for _, n := range names {
		if n.Kind == Instance && n.Span.Start >= arguments.End {
			return asDeclared(n.Text, chart)
		}
	}
	return ""
}

// addDataDeclarations adds the names that the heads of documents declare, and tells the uses of constants.
// It returns the names in the order of the text.
func addDataDeclarations(names []Name, tree *ast.File) []Name {
	var declared []Name
	isDeclaration := map[int32]bool{} // by offset
	for _, document := range tree.Documents {
		if !document.HasGoData() {
			continue
		}
		for _, v := range document.Variables {
			variable := Name{Name: v.Name, Kind: Variable, Defines: true, owner: v.Instance.Text, detail: v.Type.Text}
			declared = append(declared, variable)
			isDeclaration[v.Name.Span.Start] = true
			isDeclaration[v.Type.Span.Start] = true
		}
		for _, clause := range document.Data {
			declared = append(declared, constantsIn(clause)...)
		}
	}
	kinds := map[string]Kind{}
	for _, n := range declared {
		if n.Defines {
			kinds[n.Text] = n.Kind
		}
	}
	// The grammar takes the later items of a list, such as "ok: bool;", for statements with a prefix.
	// And an actual parameter that is not declared as data may be an instance, a message or a timer.
	names = slices.DeleteFunc(names, func(n Name) bool {
		return isDeclaration[n.Span.Start] || n.isArgument && kinds[n.Text] == ""
	})
	for i, n := range names {
		if n.Kind == Variable && kinds[n.Text] == Constant {
			names[i].Kind = Constant
		}
	}
	names = append(names, declared...)
	slices.SortStableFunc(names, byStart)
	return names
}

// constantsIn returns those that a data clause declares, and those in their values.
// Of a clause with a syntax error, it returns what go/parser makes out.
func constantsIn(clause ast.Name) (names []Name) {
	const head = "package chart;"
	const longest = 1 << 16 // the check refuses a longer clause
	if len(clause.Text) > longest {
		return nil
	}
	file, _ := parser.ParseFile(token.NewFileSet(), "", head+clause.Text, parser.SkipObjectResolution)
	spanOf := func(node goast.Node) source.Span {
		offset := func(position token.Pos) int { return offsetInClause(clause, int(position-file.FileStart)-len(head)) }
		return clause.Span.File.Span(offset(node.Pos()), offset(max(node.Pos(), node.End())))
	}
	goast.Inspect(file, func(node goast.Node) bool {
		spec, isValue := node.(*goast.ValueSpec)
		if !isValue {
			return true
		}
		for _, name := range spec.Names {
			if name.Name != "_" {
				written := ast.Name{Text: name.Name, Span: spanOf(name)}
				names = append(names, Name{Name: written, Kind: Constant, Defines: true, detail: spanOf(spec).Text()})
			}
		}
		for _, value := range spec.Values {
			for _, mention := range data.SourceAt(spanOf(value)).Mentions() {
				if mention.Text != "iota" {
					names = append(names, Name{Name: ast.Name{Text: mention.Text, Span: mention.Span}, Kind: Constant})
				}
			}
		}
		return false
	})
	return names
}

// offsetInClause returns the offset in its file of one in a clause's text, where each doubled quote has become one.
func offsetInClause(clause ast.Name, offset int) int {
	offset = min(max(offset, 0), len(clause.Text))
	if hasDoubledQuotes := len(clause.Text) < len(clause.Span.Text()); hasDoubledQuotes {
		quote := clause.Span.File.Text[clause.Span.End:][:1]
		offset += strings.Count(clause.Text[:offset], quote)
	}
	return min(int(clause.Span.Start)+offset, int(clause.Span.End))
}
