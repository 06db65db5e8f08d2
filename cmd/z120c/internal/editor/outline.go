package editor

import (
	"slices"
	"sort"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// An outline is a file's statements and names, each in the order of the text.
type outline struct {
	statements []statement
	names      []Name
}

// A statement is what an outline keeps of a parsedStatement.
type statement struct {
	source.Span // with the prefix and the semicolon
	role        role
	chart       *ast.Chart // nil between charts
	// owners are the instances that it belongs to. A prefix, as in "a: out m to b;", or the head of an instance
	// names them, and they hold for the following statements until others are named.
	owners []string
	// namesOwners says that this statement names the owners itself.
	namesOwners bool
}

func (s *statement) belongsTo(instance string) bool {
	return slices.ContainsFunc(s.owners, func(owner string) bool {
		return owner == instance || strings.EqualFold(owner, "all")
	})
}

// A role is the part that a statement has in the structure of its file.
type role uint8

const (
	ordinary role = iota
	opensDocument
	endsDocument
	opensChart
	endsChart
	opensInstance
	endsInstance
	opensFrame        // as "alt begin;" does
	separatesOperands // as "alt;" does
	endsFrame
	opensCoregion
	endsCoregion
	setsCondition
	labelsNext        // "label e;" is one with the statement after it
	continuesPrevious // a time constraint or a gate is one with the statement before it
)

var rolesOfKeywords = map[grammar.Keyword]role{
	"endmscdocument": endsDocument,
	"endmsc":         endsChart,
	"endsubmsc":      endsChart,
	"endinstance":    endsInstance,
	"stop":           endsInstance,
	"concurrent":     opensCoregion,
	"endconcurrent":  endsCoregion,
}

func roleOf(s *grammar.Statement) role {
	switch {
	case s == nil:
		return ordinary
	case s.Event != nil:
		return rolesOfKeywords[s.Event.Marker]
	case s.End != nil:
		return rolesOfKeywords[s.End.Keyword]
	case s.Document != nil && !s.Document.Referenced:
		return opensDocument
	case s.Chart != nil:
		return opensChart
	case s.Instance != nil:
		return opensInstance
	case s.Frame != nil && s.Frame.Begin:
		return opensFrame
	case s.Frame != nil && s.Frame.End:
		return endsFrame
	case s.Frame != nil:
		return separatesOperands
	case s.Condition != nil:
		return setsCondition
	case s.Label != nil:
		return labelsNext
	case s.Timing != nil, s.Gate != nil:
		return continuesPrevious
	}
	return ordinary
}

func outlineOf(tree *ast.File, limits source.Limits) *outline {
	chartAt := map[int32]*ast.Chart{} // by the offset of its name
	for _, chart := range tree.Charts {
		chartAt[chart.Name.Span.Start] = chart
	}
	o := new(outline)
	var previous statement
	for p := range parseStatements(tree.Source, limits) {
		if len(p.tokens) == 0 {
			break
		}
		s := statement{
			Span: p.span(grammar.Range{Start: p.tokens[0].Start, End: last(p.tokens).End}),
			role: roleOf(p.Statement),
		}
		leavesChart := previous.role == endsChart || s.role == opensDocument || s.role == endsDocument
		if s.role == opensChart {
			s.chart = chartAt[p.Chart.Name.Start]
		} else if !leavesChart {
			s.chart = previous.chart
			s.owners = previous.owners
		}
		names := p.names(s.chart)
		if owners := p.owners(names, s.chart); owners != nil {
			s.owners = owners
			s.namesOwners = true
		}
		o.statements = append(o.statements, s)
		o.names = append(o.names, names...)
		o.names = append(o.names, p.dataNames(&s, names)...)
		previous = s
	}
	o.names = correctByTree(o.names, tree)
	o.names = addDataDeclarations(o.names, tree)
	return o
}

// owners returns the instances of the prefix. A head without one, as in "instance a;", gives its first name.
func (p *parsedStatement) owners(names []Name, chart *ast.Chart) []string {
	if p.Statement == nil {
		return nil
	}
	var owners []string
	for _, prefix := range p.Prefix {
		owners = append(owners, asDeclared(prefix.Words(p.file.Text), chart))
	}
	if owners == nil && p.Instance != nil && len(names) > 0 {
		return []string{asDeclared(names[0].Text, chart)}
	}
	return owners
}

// asDeclared returns the spelling with which a chart declares an instance, whose name may be written in another case.
func asDeclared(name string, chart *ast.Chart) string {
	if chart == nil || hasInstance(chart, name) {
		return name
	}
	for _, instance := range chart.Instances {
		if ast.Fold(instance.Name.Text) == ast.Fold(name) {
			return instance.Name.Text
		}
	}
	return name
}

// laneOf returns the index of an instance in a chart, which package weave calls its lane, or -1.
func laneOf(chart *ast.Chart, instance string) int32 {
	return int32(slices.IndexFunc(chart.Instances, func(i ast.Instance) bool { return i.Name.Text == instance }))
}

func hasInstance(chart *ast.Chart, name string) bool { return laneOf(chart, name) >= 0 }

func isHighLevel(chart *ast.Chart) bool { return chart != nil && chart.Graph != nil }

// upTo returns the statements that begin at an offset or before it.
func (o *outline) upTo(offset int32) []statement {
	count := sort.Search(len(o.statements), func(i int) bool { return o.statements[i].Start > offset })
	return o.statements[:count]
}

// statementAt returns the statement that a cursor touches, or nil. Where two meet, it returns the later.
func (o *outline) statementAt(at source.Span) *statement {
	begun := o.upTo(at.Start)
	if len(begun) == 0 || !touches(last(begun).Span, at) {
		return nil
	}
	return &begun[len(begun)-1]
}

// statementsOf returns those from msc to endmsc.
func (o *outline) statementsOf(chart *ast.Chart) []statement {
	first := max(0, len(o.upTo(chart.Name.Span.Start))-1)
	end := first
	for end < len(o.statements) && o.statements[end].chart == chart {
		end++
	}
	return o.statements[first:end]
}

// extentOf returns the span from the first of some statements to the last.
func extentOf(statements []statement) source.Span {
	extent := statements[0].Span
	extent.End = last(statements).End
	return extent
}

// namesWithin returns those that begin in a span.
func (o *outline) namesWithin(span source.Span) []Name {
	firstFrom := func(offset int32) int {
		return sort.Search(len(o.names), func(i int) bool { return o.names[i].Span.Start >= offset })
	}
	return o.names[firstFrom(span.Start):firstFrom(span.End)]
}

// NameAt returns the name that a cursor touches.
func (f *File) NameAt(at source.Span) (Name, bool) {
	names := f.outline().names
	begun := sort.Search(len(names), func(i int) bool { return names[i].Span.Start > at.Start })
	if begun > 0 && at.Start <= names[begun-1].Span.End {
		return names[begun-1], true
	}
	return Name{}, false
}

// OpensChart reports whether a cursor is in an msc statement.
func (f *File) OpensChart(at source.Span) bool {
	written := f.outline().statementAt(at)
	return written != nil && written.role == opensChart
}
