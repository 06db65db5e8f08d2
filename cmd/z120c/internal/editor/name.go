package editor

import (
	"cmp"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A Kind says what a piece of text is.
type Kind string

// The kinds of name, and the other kinds of text.
const (
	Document  Kind = "document"
	Chart     Kind = "chart"
	Instance  Kind = "instance"
	Message   Kind = "message"
	Timer     Kind = "timer"
	Label     Kind = "label"
	Condition Kind = "condition"
	Variable  Kind = "variable"
	Constant  Kind = "constant"
	// Substituted is a name in a substitution that does not say what it replaces, as in "subst a by b".
	Substituted Kind = "name"

	Keyword Kind = "keyword"
	String  Kind = "string"
	Number  Kind = "number"
	Note    Kind = "note"
)

// A Name is one place where something is named.
type Name struct {
	ast.Name
	Kind Kind
	// Defines says that this is a head, a declaration, a label in front of something, or a condition that is set.
	Defines bool

	chart     *ast.Chart // that it stands in, or nil
	graph     *ast.Graph // for the label of a node: the high-level chart or the operand that has the node
	inherited bool       // for a chart: it is marked as that of an inherited document

	// These are for a variable or a constant.
	owner      string      // the instance that declares or uses it, if the statement tells
	guard      source.Span // the expression of the guard that it stands in, whose variables may tell the owner
	detail     string      // for a declaration: a variable's type, or a constant with its value
	isArgument bool        // it stands in an actual parameter of a reference
}

// A meaning is what the names at some place of the grammar are. The zero value is for a place without names.
type meaning struct {
	kind    Kind
	defines bool
}

func definitionOf(kind Kind) meaning { return meaning{kind: kind, defines: true} }

func useOf(kind Kind) meaning { return meaning{kind: kind} }

// meanings has the places of the grammar, as "Production.Field", whose meaning does not depend on their neighbours.
var meanings = map[string]meaning{
	"Document.Inherits": useOf(Document),

	"Chart.Name":    definitionOf(Chart),
	"Export.Name":   useOf(Chart),
	"Operand.Name":  useOf(Chart),
	"Decomposed.As": useOf(Chart),

	"InterfaceEntry.Name": useOf(Instance),
	"Shared.Names":        useOf(Instance),
	"Create.Name":         useOf(Instance),
	"BareAddress.Name":    useOf(Instance),

	"Messages.Names": definitionOf(Message),
	"Message.Name":   useOf(Message),
	"Timer.Name":     useOf(Timer),

	"Event.Label":       definitionOf(Label),
	"Label.Name":        definitionOf(Label),
	"Frame.Label":       definitionOf(Label),
	"Reference.Label":   definitionOf(Label),
	"OrderTarget.Name":  useOf(Label),
	"Constraint.Target": useOf(Label),
	"Arrows.Targets":    useOf(Label),
	"Link.Initial":      useOf(Label),
	"Link.Next":         useOf(Label),
	"Link.Expr":         useOf(Label),

	"Condition.Setting": definitionOf(Condition),
	"Condition.Guard":   useOf(Condition),
}

var kindsOfKeywords = map[string]Kind{"inst": Instance, "msg": Message, "timer": Timer, "msc": Chart}

// substitutedKind returns the kind of the names in a substitution that begins with a word.
func substitutedKind(word string) Kind { return cmp.Or(kindsOfKeywords[word], Substituted) }

func placeInGrammar(leaf grammar.Leaf) string { return leaf.Production + "." + leaf.Field }

// names returns those of a statement in a chart, which is nil between charts.
func (p *parsedStatement) names(chart *ast.Chart) []Name {
	var names []Name
	add := func(text grammar.Range, m meaning) {
		written := ast.Name{Text: text.Words(p.file.Text), Span: p.span(text)}
		names = append(names, Name{Name: written, Kind: m.kind, Defines: m.defines, chart: chart})
	}
	define := func(text grammar.Range, kind Kind) { add(text, definitionOf(kind)) }
	use := func(text grammar.Range, kind Kind) { add(text, useOf(kind)) }

	for _, leaf := range p.leaves {
		switch place := placeInGrammar(leaf); {
		case place == "Chart.Parameters":
			p.visitParameters(leaf.Range, define)
		case place == "Operand.Arguments":
			p.visitParameters(leaf.Range, use)
		case place == "Declaration.Rest" && p.wordBefore(leaf.Start, 1) == "timer":
			p.visitParameters(grammar.Range{Start: p.tokens[0].Start, End: leaf.End}, define)
		case !p.isKeyword(leaf, chart):
			if m := p.meaningOf(leaf, chart); m.kind != "" {
				add(p.withoutQuotedData(leaf, m.kind), m)
			}
		}
	}
	return names
}

// isKeyword reports whether a leaf has a keyword that can stand in place of a name, such as env or all.
func (p *parsedStatement) isKeyword(leaf grammar.Leaf, chart *ast.Chart) bool {
	word := leaf.In(p.file.Text)
	if !isKeywordOf(leaf, word) {
		return false
	}
	isLabelOfNode := isHighLevel(chart) && leaf.Field == "Prefix"
	isDeclared := chart != nil && hasInstance(chart, word)
	return !isLabelOfNode && !isDeclared
}

func isKeywordOf(leaf grammar.Leaf, word string) bool {
	keywords := leaf.Keywords()
	return len(keywords) > 0 && slices.Contains(keywords, strings.ToLower(word)) // most leaves have none
}

func (p *parsedStatement) meaningOf(leaf grammar.Leaf, chart *ast.Chart) meaning {
	place := placeInGrammar(leaf)
	switch place {
	case "Statement.Prefix":
		if isHighLevel(chart) {
			return definitionOf(Label)
		}
		return meaning{kind: Instance, defines: p.Instance != nil}
	case "Instance.Name", "Instance.Kind":
		// The name of an instance is its prefix, or else the first word after the keyword. Any other is its kind.
		isFirstWord := leaf.Field == "Name" || !p.Instance.Name.Present()
		if len(p.Prefix) == 0 && isFirstWord {
			return definitionOf(Instance)
		}
		return meaning{}
	case "Address.Name":
		if word := p.wordBefore(leaf.Start, 1); word == "reference" || word == "inline" {
			return useOf(Label)
		}
		return useOf(Instance)
	case "Document.Name":
		return meaning{kind: Document, defines: !p.Document.Referenced}
	case "Substitution.Old": // a, in "inst a by b"
		return useOf(substitutedKind(p.wordBefore(leaf.Start, 1)))
	case "Substitution.New": // b, in the same
		return useOf(substitutedKind(p.wordBefore(leaf.Start, 3)))
	}
	return meanings[place]
}

// withoutQuotedData finds the name m in a message that is written 'm(1, 2)'. It returns any other leaf whole.
func (p *parsedStatement) withoutQuotedData(leaf grammar.Leaf, kind Kind) grammar.Range {
	text := leaf.In(p.file.Text)
	quote := text[:1]
	name, _, hasData := strings.Cut(text[1:], "(")
	if kind != Message || !hasData || name == "" || !strings.HasSuffix(text, ")"+quote) {
		return leaf.Range
	}
	start := leaf.Start + 1
	return grammar.Range{Start: start, End: start + int32(len(strings.TrimRight(name, " ")))}
}

// visitParameters visits a, b, m and t in "(inst a: P, b; msg m(x); timer t)", which the grammar leaves in one leaf.
// Each part of the list begins with a keyword that gives the kind, and a name follows that keyword and each comma.
func (p *parsedStatement) visitParameters(list grammar.Range, visit func(grammar.Range, Kind)) {
	tokens := p.tokens[p.tokenAt(list.Start):p.tokenAt(list.End)]
	if tokens[0].Kind == grammar.Punct {
		tokens = tokens[1:] // the list's own bracket
	}
	var kind Kind
	depth := 0
	expectsKind, expectsName := true, false
	for _, token := range tokens {
		word := strings.ToLower(token.In(p.file.Text))
		isOuterWord := token.Kind != grammar.Punct && depth <= 0
		startsPart := isOuterWord && expectsKind
		switch {
		case token.Kind == grammar.Punct:
			depth += strings.Count("([", word) - strings.Count(")]", word)
		case startsPart:
			kind = kindsOfKeywords[word]
		case isOuterWord && expectsName && kind != "":
			visit(token.Range, kind)
		}
		expectsKind = word == ";"
		expectsName = startsPart || word == ","
	}
}
