package parser

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// This file keeps what lowering needs to evaluate data: the clauses of a document's head, and the places of
// expressions. It checks nothing, since the data of most documents is in a language that is not evaluated.

// noteDataClause is given a declaration or a list of instances, with its tokens before the semicolon.
func (p *parser) noteDataClause(s *grammar.Statement, tokens []grammar.Token) {
	if p.document == nil || len(tokens) == 0 {
		return
	}
	wasInVariables := p.inVariables
	p.inVariables = false
	switch first := tokens[0].Range; {
	case s.Interface != nil:
		last := s.Interface.Entries[len(s.Interface.Entries)-1]
		if last.Variables.Present() {
			p.variablesOwner = p.name(last.Name.Range)
			p.declareVariables(tokensIn(tokens, last.Variables.Range))
		}
	case wasInVariables && isVariablesItem(p.text, tokens):
		p.declareVariables(tokens)
	case len(tokens) == 1:
	case p.isWord(first, "variables"):
		p.variablesOwner = ast.Name{}
		p.declareVariables(tokens[1:])
	case p.isWord(first, "language"):
		p.document.Language = p.name(tokens[1].Range)
	case p.isWord(first, "data"):
		p.document.Data = append(p.document.Data, p.dataClause(tokens[1:]))
	}
}

func tokensIn(tokens []grammar.Token, r grammar.Range) []grammar.Token {
	isOutside := func(t grammar.Token) bool { return t.Start < r.Start || t.End > r.End }
	return slices.DeleteFunc(slices.Clone(tokens), isOutside)
}

// isVariablesItem recognises "a: T" and "a, b: T", also if a is a word such as data, with which a clause can begin.
func isVariablesItem(text string, tokens []grammar.Token) bool {
	return len(tokens) > 2 && (tokens[1].In(text) == ":" || tokens[1].In(text) == ",")
}

// declareVariables reads "a, b: T". Several such may follow each other, with commas between them.
func (p *parser) declareVariables(tokens []grammar.Token) {
	p.inVariables = true
	isSign := func(sign string) func(grammar.Token) bool {
		return func(t grammar.Token) bool { return t.In(p.text) == sign }
	}
	for len(tokens) > 0 {
		colon := indexOrEnd(tokens, isSign(":"))
		names := tokens[:colon]
		tokens = tokens[min(colon+1, len(tokens)):]
		end := indexOrEnd(tokens, func(t grammar.Token) bool { return isSign(",")(t) || p.isWord(t.Range, "comment") })
		typeName := p.textOf(tokens[:end])
		tokens = tokens[end:]
		if len(tokens) > 0 && !isSign(",")(tokens[0]) {
			tokens = nil
		}
		for len(names) > 0 {
			comma := indexOrEnd(names, isSign(","))
			if name := p.textOf(names[:comma]); name.Text != "" {
				declaration := ast.VariableDeclaration{Instance: p.variablesOwner, Name: name, Type: typeName}
				if typeName.Text == "" {
					declaration.Type.Span = name.Span
				}
				p.document.Variables = append(p.document.Variables, declaration)
			}
			names = names[min(comma+1, len(names)):]
		}
	}
}

func indexOrEnd(tokens []grammar.Token, matches func(grammar.Token) bool) int {
	if at := slices.IndexFunc(tokens, matches); at >= 0 {
		return at
	}
	return len(tokens)
}

// textOf returns some tokens as they are written.
func (p *parser) textOf(tokens []grammar.Token) ast.Name {
	if len(tokens) == 0 {
		return ast.Name{}
	}
	span := p.span(grammar.Range{Start: tokens[0].Start, End: tokens[len(tokens)-1].End})
	return ast.Name{Text: span.Text(), Span: span}
}

// dataClause takes the quotes off, but keeps the line breaks, which have a meaning in Go.
func (p *parser) dataClause(tokens []grammar.Token) ast.Name {
	if tokens[0].Kind != grammar.String {
		return p.textOf(tokens)
	}
	quote := tokens[0].In(p.text)[:1]
	span := p.span(grammar.Range{Start: tokens[0].Start + 1, End: tokens[0].End - 1})
	return ast.Name{Text: strings.ReplaceAll(span.Text(), quote+quote, quote), Span: span}
}

// spanInside returns the place of what is between the brackets of r.
func (p *parser) spanInside(r grammar.Range) source.Span {
	return p.span(grammar.Range{Start: r.Start + 1, End: r.End - 1})
}

// locateData sets the Data of an event that has any.
func (p *parser) locateData(event *ast.Event, written *grammar.Event) {
	switch {
	case written.Message != nil && written.Message.Arguments.Present():
		event.Annotate().Data = p.spanInside(written.Message.Arguments.Range)
	case written.Create != nil && written.Create.Arguments.Present():
		event.Annotate().Data = p.spanInside(written.Create.Arguments.Range)
	case written.Timer != nil && written.Timer.Arguments.Present():
		event.Annotate().Data = p.spanInside(written.Timer.Arguments.Range)
	case written.Timer != nil && written.Timer.Duration.Present():
		event.Annotate().Data = p.spanInside(written.Timer.Duration.Range)
	case written.Action != nil && written.Action.Bare.Present():
		event.Annotate().Data = p.span(written.Action.Bare.Range)
	}
}
