package editor

import (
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

// Complete returns the names and then the keywords that can stand at a cursor, and the part of a word that they replace.
// It asks the grammar by trying each, so it needs no list of what follows what.
func (s *Snapshot) Complete(at source.Span) (completions []Completion, typed source.Span) {
	f := s.FileOf(at)
	p, typed, ok := f.probeAt(at)
	if !ok {
		return nil, typed
	}
	kinds, keywords := p.try()
	if len(kinds)+len(keywords) == 0 { // the line before may lack its semicolon
		p.lead = p.lead[strings.LastIndex(p.lead, "\n")+1:]
		kinds, keywords = p.try()
	}
	for _, kind := range kinds {
		for _, name := range s.namesInScope(f, p.chart, kind, typed) {
			completions = append(completions, Completion{name, kind})
		}
	}
	for _, keyword := range keywords {
		completions = append(completions, Completion{keyword, Keyword})
	}
	return completions, typed
}

// A probe is the beginning of a statement, which can be tried with any next word.
type probe struct {
	lead  string
	chart *ast.Chart
}

// probeAt reports false inside a note or a string.
func (f *File) probeAt(at source.Span) (p probe, typed source.Span, ok bool) {
	// The statement is parsed again for each keyword. In a longer one, the user only goes without suggestions.
	const longest = 2000
	text, start := at.File.Text, int32(0)
	for _, s := range slices.Backward(f.outline().before(at.Start - 1)) {
		if s.End <= at.Start && text[s.End-1] == ';' {
			if start = s.End; s.role != endsChart {
				p.chart = s.chart
			}
			break
		}
	}
	typed, lexer := source.Span{File: at.File, Start: at.Start, End: at.Start}, grammar.NewLexer(text, int(start))
	first := at.Start
	for token := lexer.Next(); token.Kind != grammar.EOF && token.Start < at.Start; token = lexer.Next() {
		switch {
		case token.Kind == grammar.Word && token.End >= at.Start:
			typed.Start = token.Start
		case token.Kind == grammar.Unclosed, token.End > at.Start, token.End == at.Start && strings.HasPrefix(token.In(text), "//"):
			return p, typed, false
		case token.Kind != grammar.Note:
			first = min(first, token.Start)
		}
	}
	p.lead = text[min(first, typed.Start):typed.Start]
	return p, typed, len(p.lead) < longest
}

// endings can finish any statement after one of its words.
var endings = []string{
	"", " x", " 'x'", " begin", " connect x", " by x", " x by x", " to x", " (x)", " [1]", " x [1]", " top x [1]", ")", ") seq (x)", " 1%", " via x", " expr x", ">", "> begin",
	" msc x", " alt begin", " in x from x",
}

// read returns the statements of a fitting kind that a word and an ending make.
func (p probe) read(word string, visit func(*reading) (enough bool)) {
	for _, ending := range endings {
		for r := range read(&source.File{Text: p.lead + word + ending + ";"}, source.Limits{}) {
			if whole := len(r.tokens) > 0 && int(r.tokens[len(r.tokens)-1].End) == len(r.file.Text); whole && r.Statement != nil && p.fits(r.Statement) && visit(r) {
				return
			}
			break
		}
	}
}

func (p probe) fits(s *grammar.Statement) bool {
	basic := s.Event != nil || s.Instance != nil || s.Label != nil || s.End != nil && s.End.Keyword == "endinstance"
	high := s.Link != nil || s.Node != nil || s.End != nil && (s.End.Keyword == "final" || s.End.Keyword == "end")
	outer := s.Chart != nil || s.Document != nil || s.Declaration != nil || s.End != nil && s.End.Keyword == "endmscdocument"
	switch {
	case p.chart == nil:
		return outer || s.Messages != nil || s.Interface != nil || s.Text != nil
	case p.chart.Graph != nil:
		return !outer && !basic && (s.Node == nil || s.Node.Tail != nil)
	}
	return !outer && s.Node == nil && (!high || len(p.chart.Instances) == 0)
}

func (p probe) try() (kinds []Kind, keywords []string) {
	at := int32(len(p.lead))
	if p.lead == "" && p.chart != nil && p.chart.Graph == nil {
		kinds, keywords = []Kind{Instance}, []string{"all"}
	}
	p.read("x", func(r *reading) bool {
		isBare := func(leaf grammar.Leaf) bool { return leaf.Start == at && leaf.Production == "BareAddress" }
		if slices.ContainsFunc(r.leaves, isBare) {
			return true // such an address is read, but not proposed
		}
		for _, n := range r.names(p.chart) {
			if n.Span.Start == at && (!n.Defines || n.Kind == Condition || n.Kind == Instance) {
				kinds = append(kinds, n.Kind)
			}
		}
		for _, leaf := range r.leaves {
			if leaf.Start == at {
				keywords = append(keywords, leaf.Keywords()...)
				return true
			}
		}
		return false
	})
	for _, keyword := range grammar.Keywords() {
		p.read(keyword, func(r *reading) bool {
			isName := slices.ContainsFunc(r.leaves, func(leaf grammar.Leaf) bool { return leaf.Start <= at && at < leaf.End })
			fits := !isName && !r.mistakesKeyword()
			if fits {
				keywords = append(keywords, keyword)
			}
			return fits
		})
	}
	slices.Sort(keywords)
	return slices.Compact(kinds), slices.Compact(keywords)
}

// mistakesKeyword reports whether the statement is one only by taking a keyword for a label, or with a direction that the parser refuses.
func (r *reading) mistakesKeyword() bool {
	e := r.Event
	return e != nil && (e.Label.Present() && grammar.BeginsStatement(e.Label.In(r.file.Text)) ||
		e.Message != nil && (e.Message.Output != "" && e.Message.Direction == "from" || e.Message.Input != "" && e.Message.Direction == "to"))
}

// namesInScope returns them as they are written, those of the chart first.
func (s *Snapshot) namesInScope(f *File, chart *ast.Chart, kind Kind, typed source.Span) []string {
	var near, far ast.Scope
	if kind == Chart {
		for _, name := range s.chartNames() {
			far.Add(grammar.Written(name))
		}
		return far.Names
	}
	for _, member := range s.family(f) {
		for _, n := range member.outline().names {
			switch {
			case !kindsAgree(kind, n.Kind) || touches(n.Span, typed) || n.Text == "" || kind == Label && !n.Defines:
			case n.chart == chart:
				near.Add(spelling(n))
			case kind != Label:
				far.Add(spelling(n))
			}
		}
	}
	for _, name := range far.Names {
		near.Add(name)
	}
	return near.Names
}

// spelling keeps a keyword that is a name without quotes, if the user has written it so.
func spelling(n Name) string {
	if n.Span.Text() == n.Text && !strings.Contains(n.Text, " ") {
		return n.Text
	}
	return grammar.Written(n.Text)
}
