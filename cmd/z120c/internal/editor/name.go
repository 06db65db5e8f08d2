package editor

import (
	"cmp"
	"slices"
	"sort"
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
	// Substituted is a name in a substitution that does not say what it replaces.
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
	// Defines says that this is a head, a declaration, a label in front of something, or where a state is set.
	Defines bool

	chart     *ast.Chart // that it stands in
	graph     *ast.Graph // whose node it labels
	inherited bool
}

type meaning struct {
	kind    Kind
	defines bool
}

// meanings holds the places of the grammar that always hold the same kind of name.
var meanings = map[string]meaning{
	"Document.Inherits": {Document, false},
	"Chart.Name":        {Chart, true}, "Export.Name": {Chart, false}, "Operand.Name": {Chart, false}, "Decomposed.As": {Chart, false},
	"InterfaceEntry.Name": {Instance, false}, "Shared.Names": {Instance, false}, "Create.Name": {Instance, false},
	"BareAddress.Name": {Instance, false},
	"Messages.Names":   {Message, true}, "Message.Name": {Message, false},
	"Timer.Name":  {Timer, false},
	"Event.Label": {Label, true}, "Label.Name": {Label, true}, "Frame.Label": {Label, true}, "Reference.Label": {Label, true},
	"OrderTarget.Name": {Label, false}, "Constraint.Target": {Label, false}, "Arrows.Targets": {Label, false},
	"Link.Initial": {Label, false}, "Link.Next": {Label, false}, "Link.Expr": {Label, false},
	"Condition.Setting": {Condition, true}, "Condition.Guard": {Condition, false},
}

var kindsOfKeywords = map[string]Kind{"inst": Instance, "msg": Message, "timer": Timer, "msc": Chart}

func (r *reading) names(chart *ast.Chart) (names []Name) {
	add := func(text grammar.Range, m meaning) {
		names = append(names, Name{Name: ast.Name{Text: text.Words(r.file.Text), Span: r.span(text)}, Kind: m.kind, Defines: m.defines, chart: chart})
	}
	for _, leaf := range r.leaves {
		switch place := leaf.Production + "." + leaf.Field; {
		case place == "Chart.Parameters", place == "Operand.Arguments":
			r.parameters(leaf.Range, func(name grammar.Range, kind Kind) { add(name, meaning{kind, leaf.Production == "Chart"}) })
		case place == "Declaration.Rest" && r.wordBefore(leaf.Start, 1) == "timer":
			r.parameters(grammar.Range{Start: r.tokens[0].Start, End: leaf.End}, func(name grammar.Range, kind Kind) { add(name, meaning{kind, true}) })
		case !isKeywordIn(leaf, r.file.Text, chart):
			if m := r.meaningOf(leaf, chart); m.kind != "" {
				add(r.withoutQuotedData(leaf, m.kind), m)
			}
		}
	}
	return names
}

func isKeywordIn(leaf grammar.Leaf, text string, chart *ast.Chart) bool {
	word := leaf.In(text)
	return len(leaf.Keywords()) > 0 && slices.Contains(leaf.Keywords(), strings.ToLower(word)) &&
		(chart == nil || chart.Graph == nil || leaf.Field != "Prefix") &&
		(chart == nil || !slices.ContainsFunc(chart.Instances, func(i ast.Instance) bool { return i.Name.Text == word }))
}

func (r *reading) meaningOf(leaf grammar.Leaf, chart *ast.Chart) meaning {
	switch place := leaf.Production + "." + leaf.Field; place {
	case "Statement.Prefix":
		if chart != nil && chart.Graph != nil {
			return meaning{Label, true}
		}
		return meaning{Instance, r.Instance != nil}
	case "Instance.Name", "Instance.Kind":
		if len(r.Prefix) == 0 && (leaf.Field == "Name" || !r.Instance.Name.Present()) {
			return meaning{Instance, true}
		}
	case "Address.Name":
		if word := r.wordBefore(leaf.Start, 1); word == "reference" || word == "inline" {
			return meaning{Label, false}
		}
		return meaning{Instance, false}
	case "Document.Name":
		return meaning{Document, !r.Document.Referenced}
	case "Substitution.Old":
		return meaning{cmp.Or(kindsOfKeywords[r.wordBefore(leaf.Start, 1)], Substituted), false}
	case "Substitution.New":
		return meaning{cmp.Or(kindsOfKeywords[r.wordBefore(leaf.Start, 3)], Substituted), false}
	default:
		return meanings[place]
	}
	return meaning{}
}

func (r *reading) tokenAt(offset int32) int {
	return sort.Search(len(r.tokens), func(i int) bool { return r.tokens[i].Start >= offset })
}

func (r *reading) wordBefore(offset int32, back int) string {
	if at := r.tokenAt(offset) - back; at >= 0 {
		return strings.ToLower(r.tokens[at].In(r.file.Text))
	}
	return ""
}

// withoutQuotedData finds the name in 'm(1, 2)'.
func (r *reading) withoutQuotedData(leaf grammar.Leaf, kind Kind) grammar.Range {
	text := leaf.In(r.file.Text)
	if name, _, found := strings.Cut(text[1:], "("); kind == Message && found && name != "" && strings.HasSuffix(text, ")"+text[:1]) {
		return grammar.Range{Start: leaf.Start + 1, End: leaf.Start + 1 + int32(len(strings.TrimRight(name, " ")))}
	}
	return leaf.Range
}

// parameters finds the names in "inst a: P, b; msg m; timer t".
func (r *reading) parameters(list grammar.Range, found func(grammar.Range, Kind)) {
	var kind Kind
	depth, previous := 0, ";"
	tokens := r.tokens[r.tokenAt(list.Start):r.tokenAt(list.End)]
	if tokens[0].Kind == grammar.Punct {
		tokens = tokens[1:]
	}
	for _, token := range tokens {
		word := strings.ToLower(token.In(r.file.Text))
		switch {
		case token.Kind == grammar.Punct:
			depth += strings.Count("([", word) - strings.Count(")]", word)
		case depth > 0:
		case previous == ";":
			kind, word = kindsOfKeywords[word], ","
		case previous == "," && kind != "":
			found(token.Range, kind)
		}
		previous = word
	}
}

// refine takes from the tree what the grammar alone cannot tell: the graph that
// a label belongs to, the names in a quoted expression, and peers that are labels.
func refine(names []Name, tree *ast.File) []Name {
	var exact []Name
	for _, chart := range tree.Charts {
		visitReferences(chart, func(e *ast.Expr) {
			exact = append(exact, Name{Name: e.Chart, Kind: Chart, chart: chart, inherited: e.Inherited})
			for _, s := range e.Substitutions {
				kind := cmp.Or(kindsOfKeywords[string(s.Kind)], Substituted)
				exact = append(exact, Name{Name: s.Old, Kind: kind, chart: chart}, Name{Name: s.New, Kind: kind, chart: chart})
			}
		})
		if chart.Graph != nil {
			exact = appendLabels(exact, chart, chart.Graph)
		}
	}
	slices.SortFunc(exact, byStart)
	names = slices.DeleteFunc(names, func(n Name) bool {
		at, _ := slices.BinarySearchFunc(exact, n, byStart)
		return at < len(exact) && exact[at].Span.Start < n.Span.End
	})
	names = append(names, exact...)
	slices.SortFunc(names, byStart)
	names = slices.CompactFunc(names, func(a, b Name) bool { return a.Span == b.Span })
	findPeersThatAreLabels(names)
	return names
}

func byStart(a, b Name) int { return cmp.Compare(a.Span.Start, b.Span.Start) }

func appendLabels(names []Name, chart *ast.Chart, graph *ast.Graph) []Name {
	add := func(defines bool, labels ...ast.Name) {
		for _, label := range labels {
			if label.Text != "" {
				names = append(names, Name{Name: label, Kind: Label, Defines: defines, chart: chart, graph: graph})
			}
		}
	}
	add(false, graph.Start...)
	for _, node := range graph.Nodes {
		add(true, node.Label)
		add(false, node.Next...)
		for _, time := range node.Times {
			add(false, time.Target)
		}
		for _, operand := range node.Operands {
			names = appendLabels(names, chart, operand)
		}
	}
	return names
}

func findPeersThatAreLabels(names []Name) {
	type inChart struct {
		key
		chart *ast.Chart
	}
	defined := map[inChart]bool{}
	for _, n := range names {
		if n.Defines {
			defined[inChart{keyOf(n.Kind, n.Text), n.chart}] = true
		}
	}
	for i, n := range names {
		if n.Kind == Instance && !defined[inChart{keyOf(Instance, n.Text), n.chart}] && defined[inChart{keyOf(Label, n.Text), n.chart}] {
			names[i].Kind = Label
		}
	}
}

// NameAt returns the name that a cursor touches.
func (f *File) NameAt(at source.Span) (Name, bool) {
	names := f.outline().names
	after := sort.Search(len(names), func(i int) bool { return names[i].Span.Start > at.Start })
	if after > 0 && at.Start <= names[after-1].Span.End {
		return names[after-1], true
	}
	return Name{}, false
}
