package editor

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/weave"
)

// Occurrences returns every place in the connected files that names the same thing as n, and n itself.
//
// It starts from the names that are equal if case is ignored. Those may still be different things: charts of
// different documents, or two instances a and A that are both declared. So it keeps those that stand for the same
// chart as n, or whose spelling leads to the same definition.
func (s *Snapshot) Occurrences(n Name) []Name {
	if n.Kind.isData() {
		return s.dataOccurrences(n)
	}
	similar := s.namesLike(n, n.Text)
	if n.Kind == Substituted {
		// The first name of a definite kind tells what is substituted.
		if at := slices.IndexFunc(similar, func(other Name) bool { return other.Kind != Substituted }); at >= 0 {
			n.Kind = similar[at].Kind
			similar = s.namesLike(n, n.Text)
		}
	}
	if n.Kind == Chart {
		chart := s.chartNamed(n)
		return filter(similar, func(other Name) bool { return s.chartNamed(other) == chart })
	}
	if !slices.ContainsFunc(similar, func(other Name) bool { return other.Text != n.Text }) {
		return similar
	}
	var trueSpelling func(Name) string
	switch n.Kind {
	case Message:
		trueSpelling = s.spellingAsSent()
	case Timer:
		trueSpelling = func(n Name) string { return n.Text }
	default:
		trueSpelling = spellingAsDefined(similar)
	}
	spelling := trueSpelling(n)
	return filter(similar, func(other Name) bool { return trueSpelling(other) == spelling })
}

// namesLike returns the names of n's kind and in n's scope that are equal to a text if case is ignored.
// The scope of a label is its chart or graph. That of any other name is the connected files.
func (s *Snapshot) namesLike(n Name, text string) []Name {
	files := []*File{s.FileOf(n.Span)}
	if n.Kind != Label {
		files = s.connectedFiles(files[0])
	}
	folded := ast.Fold(text)
	var found []Name
	for _, f := range files {
		for _, other := range f.outline().names {
			inScope := n.Kind != Label || other.chart == n.chart && other.graph == n.graph
			if inScope && kindsAgree(n.Kind, other.Kind) && ast.Fold(other.Text) == folded {
				found = append(found, other)
			}
		}
	}
	return found
}

// kindsAgree reports whether names of two kinds can stand for the same thing.
func kindsAgree(a, b Kind) bool {
	substitutable := []Kind{Chart, Instance, Message, Timer}
	switch {
	case a == b:
		return true
	case a.isData():
		return b.isData() // a file alone takes the constant of another for a variable
	case a == Substituted:
		return slices.Contains(substitutable, b)
	case b == Substituted:
		return slices.Contains(substitutable, a)
	}
	return false
}

// spellingAsSent returns a function that gives a receive the spelling of its send, which up to MSC-96 may be in
// another case. Any other name keeps its own.
func (s *Snapshot) spellingAsSent() func(Name) string {
	spellings := map[*statement]string{}
	seen := map[*weave.Chart]bool{}
	return func(n Name) string {
		chart, written := s.wovenAt(n.Span)
		if chart != nil && !seen[chart] {
			seen[chart] = true
			addSentSpellings(spellings, chart, s.FileOf(n.Span).outline())
		}
		return cmp.Or(spellings[written], n.Text)
	}
}

// addSentSpellings records the name of the send for the statements of both ends of each message.
func addSentSpellings(spellings map[*statement]string, chart *weave.Chart, o *outline) {
	byLink := map[int32]string{}
	chart.Block.Walk(func(item *weave.Item) {
		if item.Role == weave.Paired && item.Sends() {
			byLink[item.Link] = item.Event.Name
		}
	})
	chart.Block.Walk(func(item *weave.Item) {
		if item.Role == weave.Paired {
			spellings[o.statementAt(item.Span())] = byLink[item.Link]
		}
	})
}

// spellingAsDefined returns a function that gives one of some similar names the spelling of the first definition,
// unless a definition is spelt just as the name is. The definitions of the name's own chart hide the others,
// except for a condition, which is global.
func spellingAsDefined(similar []Name) func(Name) string {
	inChart := map[*ast.Chart][]string{}
	var anywhere []string
	for _, n := range similar {
		if !n.Defines {
			continue
		}
		inChart[n.chart] = append(inChart[n.chart], n.Text)
		if !slices.Contains(anywhere, n.Text) {
			anywhere = append(anywhere, n.Text)
		}
	}
	return func(n Name) string {
		defined := inChart[n.chart]
		if defined == nil || n.chart == nil || n.Kind == Condition {
			defined = anywhere
		}
		if defined == nil || slices.Contains(defined, n.Text) {
			return n.Text
		}
		return defined[0]
	}
}

// chartNamed returns the chart that a name defines or refers to, or nil if there is none.
func (s *Snapshot) chartNamed(n Name) *ast.Chart {
	if n.Defines {
		return n.chart
	}
	from := n.chart
	if from == nil { // the name is in the head of a document
		from = &ast.Chart{Name: n.Name}
	}
	reference := &ast.Expr{Chart: n.Name, Inherited: n.inherited}
	var ignored source.Diagnostics
	return s.UnitOf(s.FileOf(n.Span)).names().Referent(from, reference, &ignored)
}

// Declaration returns where the name at a cursor is defined: in its own chart if it is, and otherwise anywhere.
// A timer that is not declared is defined where it is started.
func (s *Snapshot) Declaration(at source.Span) []source.Span {
	n, found := s.FileOf(at).NameAt(at)
	if !found {
		return nil
	}
	occurrences := s.Occurrences(n)
	definitions := filter(occurrences, func(other Name) bool { return other.Defines })
	if definitions == nil && n.Kind == Timer {
		definitions = filter(occurrences, s.startsTimer)
	}
	if own := filter(definitions, func(other Name) bool { return other.chart == n.chart }); own != nil {
		definitions = own
	}
	var spans []source.Span
	for _, definition := range definitions {
		spans = append(spans, definition.Span)
	}
	return spans
}

func (s *Snapshot) startsTimer(n Name) bool {
	event := s.eventAt(n.Span)
	return event != nil && event.Event.Kind == ast.StartTimer
}

// Definition is the Declaration. On a message that has none, or on no name at all, it is the OtherEnds.
func (s *Snapshot) Definition(at source.Span) []source.Span {
	if spans := s.Declaration(at); spans != nil {
		return spans
	}
	if n, found := s.FileOf(at).NameAt(at); found && n.Kind != Message {
		return nil
	}
	return s.OtherEnds(at)
}
