package editor

import (
	"iter"
	"slices"
	"sort"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A reading is a statement as the grammar sees it. It holds until the next is read.
type reading struct {
	*grammar.Statement // nil if the tokens are none
	file               *source.File
	tokens, notes      []grammar.Token
	leaves             []grammar.Leaf
}

func (r *reading) span(of grammar.Range) source.Span {
	return source.Span{File: r.file, Start: of.Start, End: of.End}
}

func wordsOf(span source.Span) string {
	return grammar.Range{Start: span.Start, End: span.End}.Words(span.File.Text)
}

// read yields every statement, and last the notes that end the text, with no tokens.
// With the limits that the file was parsed with, it finds all that the parser found.
func read(file *source.File, limits source.Limits) iter.Seq[*reading] {
	return func(yield func(*reading) bool) {
		scanner, parser := grammar.NewScanner(file.Text, limits.WithDefaults().Depth), grammar.NewParser(file.Text)
		defer parser.Release()
		r := &reading{file: file}
		for scanner.Scan() {
			r.tokens, r.notes, r.leaves = scanner.Tokens, scanner.Notes, r.leaves[:0]
			if r.Statement, _ = parser.Parse(r.tokens); r.Statement == nil {
				r.keepFirstLine(scanner, parser)
			}
			if r.Statement != nil {
				r.leaves = r.AppendLeaves(r.leaves)
			}
			if !yield(r) {
				return
			}
		}
		yield(&reading{file: file, notes: scanner.Notes})
	}
}

// keepFirstLine lets a line that is being typed leave the next one alone.
func (r *reading) keepFirstLine(scanner *grammar.Scanner, parser *grammar.Parser) {
	// Without a limit, a text without semicolons is scanned once for each line. The names that are lost by it
	// are in a statement with a syntax error, and no rename is made while there is one.
	const longest = 200
	if len(r.tokens) > longest {
		return
	}
	if more := slices.IndexFunc(r.tokens[1:], func(t grammar.Token) bool { return t.LineStart }); more >= 0 {
		r.tokens = r.tokens[:more+1]
		end := r.tokens[more].End
		r.notes = slices.DeleteFunc(r.notes, func(note grammar.Token) bool { return note.Start >= end })
		scanner.Seek(end)
	}
	r.Statement = parser.ParseUnterminated(r.tokens)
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
	opensFrame
	partsFrame
	endsFrame
	opensCoregion
	endsCoregion
	setsCondition
	labelsNext
	continuesLast // a time constraint or a gate
)

var rolesOfKeywords = map[grammar.Keyword]role{
	"endmscdocument": endsDocument, "endmsc": endsChart, "endsubmsc": endsChart, "endinstance": endsInstance, "stop": endsInstance,
	"concurrent": opensCoregion, "endconcurrent": endsCoregion,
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
		return partsFrame
	case s.Condition != nil:
		return setsCondition
	case s.Label != nil:
		return labelsNext
	case s.Timing != nil, s.Gate != nil:
		return continuesLast
	}
	return ordinary
}

// A statement is what is kept of a reading.
type statement struct {
	source.Span // with the prefix and the semicolon
	role        role
	chart       *ast.Chart // nil between charts
	// owners are the instances of the prefix that is in force, and named says that the statement names them itself.
	owners []string
	named  bool
}

func (s *statement) belongsTo(instance string) bool {
	return slices.ContainsFunc(s.owners, func(owner string) bool {
		return owner == instance || strings.EqualFold(owner, "all")
	})
}

// An outline is a file's statements and names, in the order of the text.
type outline struct {
	statements []statement
	names      []Name
}

func outlineOf(tree *ast.File, limits source.Limits) *outline {
	o, charts := new(outline), map[int32]*ast.Chart{}
	for _, chart := range tree.Charts {
		charts[chart.Name.Span.Start] = chart
	}
	var last statement
	for r := range read(tree.Source, limits) {
		if len(r.tokens) == 0 {
			break
		}
		s := statement{Span: r.span(grammar.Range{Start: r.tokens[0].Start, End: r.tokens[len(r.tokens)-1].End}), role: roleOf(r.Statement)}
		if s.role == opensChart {
			s.chart = charts[r.Chart.Name.Start]
		} else if last.role != endsChart && s.role != opensDocument && s.role != endsDocument {
			s.chart, s.owners = last.chart, last.owners
		}
		names := r.names(s.chart)
		if owners := r.owners(names); owners != nil {
			s.owners, s.named = asDeclared(owners, s.chart), true
		}
		o.statements, o.names, last = append(o.statements, s), append(o.names, names...), s
	}
	o.names = refine(o.names, tree)
	return o
}

func (r *reading) owners(names []Name) (owners []string) {
	if r.Statement == nil {
		return nil
	}
	for _, prefix := range r.Prefix {
		owners = append(owners, prefix.Words(r.file.Text))
	}
	if owners == nil && r.Instance != nil && len(names) > 0 {
		return []string{names[0].Text}
	}
	return owners
}

// asDeclared gives names that differ from an instance's only in case its spelling.
func asDeclared(names []string, chart *ast.Chart) []string {
	for i := 0; i < len(names) && chart != nil; i++ {
		if slices.ContainsFunc(chart.Instances, func(other ast.Instance) bool { return other.Name.Text == names[i] }) {
			continue
		}
		if at := slices.IndexFunc(chart.Instances, func(other ast.Instance) bool { return ast.Fold(other.Name.Text) == ast.Fold(names[i]) }); at >= 0 {
			names[i] = chart.Instances[at].Name.Text
		}
	}
	return names
}

func laneOf(chart *ast.Chart, instance string) int32 {
	return int32(slices.IndexFunc(chart.Instances, func(i ast.Instance) bool { return i.Name.Text == instance }))
}

// before returns the statements that begin at an offset or before it.
func (o *outline) before(offset int32) []statement {
	return o.statements[:sort.Search(len(o.statements), func(i int) bool { return o.statements[i].Start > offset })]
}

// statementAt returns nil between statements.
func (o *outline) statementAt(at source.Span) *statement {
	if before := o.before(at.Start); len(before) > 0 && touches(before[len(before)-1].Span, at) {
		return &before[len(before)-1]
	}
	return nil
}

// statementsOf returns those from msc to endmsc.
func (o *outline) statementsOf(chart *ast.Chart) []statement {
	first := max(0, len(o.before(chart.Name.Span.Start))-1)
	last := first
	for last < len(o.statements) && o.statements[last].chart == chart {
		last++
	}
	return o.statements[first:last]
}

func extentOf(statements []statement) source.Span {
	extent := statements[0].Span
	extent.End = statements[len(statements)-1].End
	return extent
}
