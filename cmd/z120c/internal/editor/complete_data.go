package editor

import (
	"slices"
	"strings"
	"unicode"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// An openExpression is what the beginning of a statement tells of the expression that it ends in.
type openExpression struct {
	keyword string // of the statement, in lower case
	prefix  string // the instance that the statement names, if it does
	depth   int    // of the open brackets
}

// keywordsWithData are those after which an expression can stand. In an action it needs no brackets.
var keywordsWithData = []string{
	"action", "when", "starttimer", "set", "out", "in", "call", "receive", "replyout", "replyin",
}

// openExpressionIn reads the tokens of an unfinished statement, which the grammar would refuse.
// It reports false if they do not end in an expression. An earlier line may lack its semicolon.
func openExpressionIn(text string) (e openExpression, isOpen bool) {
	var previous grammar.Token
	lexer := grammar.NewLexer(text, 0)
	for token := lexer.Next(); token.Kind != grammar.EOF; token = lexer.Next() {
		word := strings.ToLower(token.In(text))
		mayBegin := e.keyword != "action" || token.LineStart || previous.In(text) == ":"
		endsPrefix := word == ":" && previous.Kind == grammar.Word && !strings.HasPrefix(text[token.End:], "=")
		switch {
		case token.Kind == grammar.Note:
			continue
		case word == "(" || word == "[":
			e.depth++
		case word == ")" || word == "]":
			e.depth--
		case e.depth > 0:
		case endsPrefix:
			e = openExpression{prefix: previous.In(text)}
		case word == "comment", token.Kind == grammar.String && strings.EqualFold(previous.In(text), "action"):
			e.keyword = ""
		case mayBegin && slices.Contains(keywordsWithData, word):
			e.keyword = word
		}
		previous = token
	}
	return e, e.keyword == "action" || e.keyword != "" && e.depth > 0
}

// completeExpression is Complete inside an expression. It reports false anywhere else.
func (s *Snapshot) completeExpression(
	f *File, begun unfinished, word source.Span,
) (completions []Completion, typed source.Span, isInside bool) {
	if begun.chart == nil || !begun.chart.Document.HasGoData() {
		return nil, word, false
	}
	e, isInside := openExpressionIn(begun.text)
	if !isInside {
		return nil, word, false
	}
	// A word of Z.120 may have signs that end a name of Go.
	isInName := func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
	lead := strings.TrimRightFunc(word.Text(), isInName)
	typed = word
	typed.Start += int32(len(lead))
	before := strings.TrimSpace(begun.text + lead)
	if strings.HasSuffix(before, ".") {
		return nil, typed, true
	}

	isTarget := strings.HasSuffix(before, "=:")
	owner := f.ownerOfExpression(e, begun.chart, typed, isTarget)
	declarations := s.dataDeclarations(f).all
	for _, d := range declarations {
		completion := Completion{d.Text, d.Kind}
		isOwn := d.Kind == Variable && (owner == "" || d.owner == owner)
		if isOwn && !slices.Contains(completions, completion) {
			completions = append(completions, completion)
		}
	}
	if isTarget {
		return completions, typed, true
	}
	for _, d := range declarations {
		if d.Kind == Constant {
			completions = append(completions, Completion{d.Text, Constant})
		}
	}
	if e.keyword == "action" && e.depth == 0 {
		for _, keyword := range wordsOfActions {
			completions = append(completions, Completion{keyword, Keyword})
		}
	}
	return completions, typed, true
}

// ownerOfExpression returns the instance whose variables can stand at a cursor, or "" if that may be any.
func (f *File) ownerOfExpression(e openExpression, chart *ast.Chart, at source.Span, isTarget bool) string {
	o := f.outline()
	owner := asDeclared(e.prefix, chart)
	if earlier := o.lastFinishedBefore(at.Start).owners; owner == "" && len(earlier) == 1 {
		owner = earlier[0]
	}
	if isSend := slices.Contains([]string{"out", "call", "replyout"}, e.keyword); isSend && isTarget {
		owner = ""
		if written := o.statementAt(at); written != nil {
			owner = peerAfter(at, o.namesWithin(written.Span), chart)
		}
	}
	isFormal := slices.Contains(chart.Parameters, ast.Parameter{Kind: ast.InstanceName, Text: owner})
	if isHighLevel(chart) || isFormal || strings.EqualFold(owner, "all") {
		return ""
	}
	return owner
}
