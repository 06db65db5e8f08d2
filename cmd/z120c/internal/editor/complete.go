package editor

import (
	"iter"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A Completion is a word that can stand at a cursor.
type Completion struct {
	Text string
	Kind Kind
}

// Complete returns the names and then the keywords that can stand at a cursor, and the part of a word that they
// replace. It is for the editor to leave out those that do not match that part.
//
// No list says what follows what: the grammar is asked. After "out m", the keyword "to" is proposed because
// "out m to x;" is a statement. After "out m to", instances are proposed because the x in it is one.
func (s *Snapshot) Complete(at source.Span) (completions []Completion, typed source.Span) {
	f := s.FileOf(at)
	begun, typed, ok := f.unfinishedAt(at)
	if !ok {
		return nil, typed
	}
	if names, name, isInside := s.completeExpression(f, begun, typed); isInside {
		return names, name
	}
	kinds, keywords := begun.whatMayFollow()
	if len(kinds)+len(keywords) == 0 { // the line before may lack its semicolon
		begun.text = begun.text[strings.LastIndex(begun.text, "\n")+1:]
		kinds, keywords = begun.whatMayFollow()
	}
	for _, kind := range kinds {
		for _, name := range s.namesInScope(f, begun.chart, kind, typed) {
			completions = append(completions, Completion{name, kind})
		}
	}
	for _, keyword := range keywords {
		completions = append(completions, Completion{keyword, Keyword})
	}
	return completions, typed
}

// An unfinished is the beginning of a statement, up to the word that is being typed.
type unfinished struct {
	text  string
	chart *ast.Chart // nil between charts
}

// unfinishedAt also returns what is typed of the word at the cursor. It reports false inside a note or a string.
func (f *File) unfinishedAt(at source.Span) (begun unfinished, typed source.Span, ok bool) {
	// The statement is parsed again for each keyword. In a longer one, the user only goes without suggestions.
	const longest = 2000
	text := at.File.Text
	cursor := at.Start
	typed = source.Span{File: at.File, Start: cursor, End: cursor}

	previous := f.outline().lastFinishedBefore(cursor)
	if previous.role != endsChart {
		begun.chart = previous.chart
	}
	start := cursor // of the statement's first token
	lexer := grammar.NewLexer(text, int(previous.End))
	for token := lexer.Next(); token.Kind != grammar.EOF && token.Start < cursor; token = lexer.Next() {
		endsLineNote := token.End == cursor && strings.HasPrefix(token.In(text), "//")
		switch {
		case token.Kind == grammar.Word && token.End >= cursor:
			typed.Start = token.Start
		case token.Kind == grammar.Unclosed, token.End > cursor, endsLineNote:
			return begun, typed, false
		case token.Kind != grammar.Note:
			start = min(start, token.Start)
		}
	}
	begun.text = text[min(start, typed.Start):typed.Start]
	return begun, typed, len(begun.text) < longest
}

// lastFinishedBefore returns the last statement with its semicolon before an offset, or the zero statement.
func (o *outline) lastFinishedBefore(offset int32) statement {
	for _, s := range slices.Backward(o.upTo(offset - 1)) {
		if s.End <= offset && strings.HasSuffix(s.Text(), ";") {
			return s
		}
	}
	return statement{}
}

// whatMayFollow returns the kinds of name and the keywords that can be the next word.
func (u unfinished) whatMayFollow() (kinds []Kind, keywords []string) {
	startsBasicStatement := u.text == "" && u.chart != nil && u.chart.Graph == nil
	if startsBasicStatement { // where a prefix can stand, which no ending makes
		kinds = []Kind{Instance}
		keywords = []string{"all"}
	}
	nameKinds, insteadOfName := u.nextName()
	kinds = append(kinds, nameKinds...)
	keywords = slices.Concat(keywords, insteadOfName, filter(grammar.Keywords(), u.takesKeyword))
	slices.Sort(keywords)
	return slices.Compact(kinds), slices.Compact(keywords)
}

// nextName returns the kinds that a name would have as the next word, and the keywords that can stand for that name.
func (u unfinished) nextName() (kinds []Kind, keywords []string) {
	next := int32(len(u.text))
	for p := range u.finishedWith("x") {
		at := slices.IndexFunc(p.leaves, func(leaf grammar.Leaf) bool { return leaf.Start == next })
		if at >= 0 && p.leaves[at].Production == "BareAddress" {
			break // an address without "to" or "from" is read, but not proposed
		}
		for _, n := range p.names(u.chart) {
			// Other definitions need a new name, but conditions and instances recur from chart to chart.
			mayExist := !n.Defines || n.Kind == Condition || n.Kind == Instance
			if n.Span.Start == next && mayExist {
				kinds = append(kinds, n.Kind)
			}
		}
		if at >= 0 {
			return kinds, p.leaves[at].Keywords()
		}
	}
	return kinds, nil
}

// takesKeyword reports whether a keyword can be the next word as a keyword, and not merely as a name.
func (u unfinished) takesKeyword(keyword string) bool {
	next := int32(len(u.text))
	coversNext := func(leaf grammar.Leaf) bool { return leaf.Start <= next && next < leaf.End }
	for p := range u.finishedWith(keyword) {
		if !slices.ContainsFunc(p.leaves, coversNext) && !p.isStatementByAccident() {
			return true
		}
	}
	return false
}

// isStatementByAccident reports whether the grammar has taken a keyword for a label, or has let a direction pass
// that the parser refuses, as in "out m from b".
func (p *parsedStatement) isStatementByAccident() bool {
	e := p.Event
	if e == nil {
		return false
	}
	if e.Label.Present() && grammar.BeginsStatement(e.Label.In(p.file.Text)) {
		return true
	}
	m := e.Message
	if m == nil {
		return false
	}
	return m.Output != "" && m.Direction == "from" || m.Input != "" && m.Direction == "to"
}

// endings has, for each word of each statement, a text that finishes the statement after that word.
var endings = []string{
	"", " x", " 'x'", " begin", " connect x", " by x", " x by x", " to x", " (x)", " [1]", " x [1]", " top x [1]",
	")", ") seq (x)", " 1%", " via x", " expr x", ">", "> begin", " msc x", " alt begin", " in x from x",
}

// finishedWith yields each statement that a next word and one of the endings make, and that is allowed in the chart.
func (u unfinished) finishedWith(word string) iter.Seq[*parsedStatement] {
	return func(yield func(*parsedStatement) bool) {
		for _, ending := range endings {
			file := &source.File{Text: u.text + word + ending + ";"}
			for p := range parseStatements(file, source.Limits{}) {
				isWholeText := p.Statement != nil && int(last(p.tokens).End) == len(file.Text)
				if isWholeText && isAllowedIn(u.chart, p.Statement) && !yield(p) {
					return
				}
				break // only the first statement counts
			}
		}
	}
}

// isAllowedIn reports whether a statement can stand in a chart, or between charts if that is nil.
// The grammar takes every statement everywhere.
func isAllowedIn(chart *ast.Chart, s *grammar.Statement) bool {
	ends := func(keywords ...grammar.Keyword) bool {
		return s.End != nil && slices.Contains(keywords, s.End.Keyword)
	}
	onlyBetweenCharts := s.Chart != nil || s.Document != nil || s.Declaration != nil || ends("endmscdocument")
	switch {
	case chart == nil:
		return onlyBetweenCharts || s.Messages != nil || s.Interface != nil || s.Text != nil
	case onlyBetweenCharts:
		return false
	case chart.Graph != nil:
		onlyBasic := s.Event != nil || s.Instance != nil || s.Label != nil || ends("endinstance")
		isBareName := s.Node != nil && s.Node.Tail == nil
		return !onlyBasic && !isBareName
	}
	// A chart without instances may still become high-level.
	onlyHighLevel := s.Link != nil || ends("final", "end")
	return s.Node == nil && (!onlyHighLevel || len(chart.Instances) == 0)
}

// namesInScope returns the names of a kind as they must be written, those of the chart first.
// It leaves out the word that is being typed. A chart of any file can be named, for that connects the file.
func (s *Snapshot) namesInScope(f *File, chart *ast.Chart, kind Kind, typed source.Span) []string {
	var own, others ast.Scope
	if kind == Chart {
		for _, name := range s.chartNames() {
			others.Add(grammar.Written(name))
		}
		return others.Names
	}
	for _, connected := range s.connectedFiles(f) {
		for _, n := range connected.outline().names {
			if !kindsAgree(kind, n.Kind) || touches(n.Span, typed) || n.Text == "" {
				continue
			}
			isOwn := n.chart == chart
			if kind == Label && (!isOwn || !n.Defines) {
				continue
			}
			if isOwn {
				own.Add(asWritten(n))
			} else {
				others.Add(asWritten(n))
			}
		}
	}
	for _, name := range others.Names {
		own.Add(name)
	}
	return own.Names
}

// asWritten puts quotes around a name that needs them. A keyword goes without, if the user has written it so.
func asWritten(n Name) string {
	if n.Span.Text() == n.Text && !strings.Contains(n.Text, " ") {
		return n.Text
	}
	return grammar.Written(n.Text)
}
