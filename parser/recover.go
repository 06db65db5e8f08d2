package parser

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// recoverAt reports why the current statement failed at a token, and chooses where to go on.
func (p *parser) recoverAt(failedAt int) {
	tokens := p.scanner.Tokens
	switch {
	case p.scanner.RunsOn && failedAt >= len(tokens)-1:
		p.errorf(p.span(tokens[0].Range), source.Syntax, "this statement runs on for more than %d words", grammar.MostWords).Hintf("every statement ends with `;`")
		p.stopped = true
	case p.blameQuote(tokens, failedAt), p.blameSemicolon(tokens, failedAt):
		return
	case p.blameBracket(tokens), p.blameKeyword(tokens):
	default:
		p.unexpected(tokens, failedAt)
	}
	p.skipped(tokens)
}

// skipped keeps the loss of a statement from causing more errors.
func (p *parser) skipped(tokens []grammar.Token) {
	if p.chart == nil {
		p.astray = true
	} else if strings.EqualFold(tokens[0].In(p.text), "endmsc") {
		p.chart.close()
	}
}

// blameQuote finds a quote or a note that is not closed. Such a quote usually
// pairs with the next one, far away, and so takes a semicolon into its string.
func (p *parser) blameQuote(tokens []grammar.Token, failedAt int) bool {
	last := len(tokens) - 1
	at := slices.IndexFunc(tokens, func(t grammar.Token) bool {
		return t.Kind == grammar.Unclosed || t.Kind == grammar.String && p.swallowsStatement(t)
	})
	if at < 0 || at > failedAt && tokens[last].Kind != grammar.Unclosed {
		return false
	}
	open := tokens[at]
	if open.In(p.text) == "/*" {
		p.errorf(p.span(open.Range), source.Unclosed, "this note is never closed").Hintf("end it with `*/`")
		p.stopped = true
		return true
	}
	if quote := p.text[open.Start : open.Start+1]; quote == "'" || quote == `"` {
		p.errorf(p.file.Source.Span(int(open.Start), int(open.Start)+1), source.Unclosed, "this quote is never closed").
			Hintf("end the text with %s; inside it, write %s twice", quote, quote)
	} else {
		p.errorf(p.span(open.Range), source.Unclosed, "this delimiter is never closed").
			Hintf("the document's `parenthesis` declaration makes it one; close it within %d bytes",
				grammar.LongestDelimited)
	}
	rest, _, _ := strings.Cut(p.text[open.Start:], ";")
	p.scanner.Seek(min(open.Start+int32(len(rest))+1, int32(len(p.text))))
	p.skipped(tokens)
	return true
}

// swallowsStatement reports whether a string holds a semicolon, and ends in what looks like an opening quote.
func (p *parser) swallowsStatement(t grammar.Token) bool {
	after := p.text[t.End:]
	return strings.Contains(t.In(p.text), ";") && after != "" && !strings.ContainsAny(after[:1], ";), \n\t")
}

// blameSemicolon finds a whole statement that lacks only its semicolon, and takes it as if it had one.
func (p *parser) blameSemicolon(tokens []grammar.Token, failedAt int) bool {
	// If the statement ends further back, it gets another syntax error in place of this one.
	const mostTries = 8
	for end := min(failedAt, len(tokens)); end > 0 && end > failedAt-mostTries; end-- {
		if end < len(tokens) && !p.beginsStatement(tokens, end) {
			continue
		}
		parsed := p.grammar.ParseUnterminated(tokens[:end])
		if parsed == nil {
			continue
		}
		if parsed.End != nil && end < len(tokens) && !tokens[end].LineStart && p.wordAt(tokens, end) == "connect" {
			p.errorf(p.span(tokens[end].Range), source.Syntax, "expected `;`, found `connect`").Hintf("nothing follows an end symbol")
			return true
		}
		after := int(tokens[end-1].End)
		p.errorf(p.file.Source.Span(after, after), source.Syntax, "expected `;`, found %s", p.describe(tokens, end)).
			Hintf("every statement ends with `;`")
		p.statement(statement{parsed, p.extent(tokens[:end], parsed)})
		p.scanner.Seek(int32(after))
		return true
	}
	return false
}

func (p *parser) beginsStatement(tokens []grammar.Token, at int) bool {
	if tokens[at].Kind != grammar.Word {
		return false
	}
	if at+1 < len(tokens) && tokens[at+1].In(p.text) == ":" && tokens[at].LineStart {
		return true
	}
	return p.isKeyword(tokens, at)
}

func (p *parser) blameBracket(tokens []grammar.Token) bool {
	var open []grammar.Token
	for _, token := range tokens {
		switch token.In(p.text) {
		case "(", "[":
			open = append(open, token)
		case ")", "]":
			open = open[:max(0, len(open)-1)]
		}
	}
	if len(open) > 0 {
		p.errorf(p.span(open[0].Range), source.Unclosed, "this bracket is never closed").Hintf("close it before the statement's `;`")
	}
	return len(open) > 0
}

// blameKeyword finds a statement that begins with no keyword.
func (p *parser) blameKeyword(tokens []grammar.Token) bool {
	first := 0
	for i := 1; i < len(tokens) && tokens[i-1].Kind == grammar.Word; i += 2 {
		if text := tokens[i].In(p.text); text == ":" {
			first = i + 1
			break
		} else if text != "," {
			break
		}
	}
	keywords := grammar.StatementKeywords()
	if first == len(tokens) || p.isKeyword(tokens, first) || p.wordAt(tokens, first) == "(" {
		return false
	}
	word := tokens[first].In(p.text)
	_, misspelt := source.Nearest(word, keywords)
	isNode := first > 0 && p.wordAt(tokens, first+1) == "connect"
	labelled := p.isKeyword(tokens, first+1) && !isNode && p.wordAt(tokens, first+1) != "instance" && first+2 < len(tokens)-1
	if labelled && !misspelt {
		return false
	}
	d := p.errorf(p.span(tokens[first].Range), source.Syntax, "expected a statement, found %s", p.describe(tokens, first)).
		Hintf("a statement begins with a keyword such as `out`, `in`, `action` or `condition`")
	switch {
	case word == ";":
		d.Hintf("remove it: a statement cannot be empty")
	case isNode && !misspelt:
		d.Hintf("if %s is a chart, write `reference` before it", source.Quote(word))
	case first == 0 && p.isKeyword(tokens, 1) && (!misspelt || len(word) <= 4):
		d.Hintf("if %s is an instance or a label, put `:` after it", source.Quote(word))
	case tokens[first].Kind == grammar.Word:
		suggestKeyword(d, word, keywords)
	}
	return true
}

func (p *parser) isKeyword(tokens []grammar.Token, at int) bool {
	return slices.Contains(grammar.StatementKeywords(), p.wordAt(tokens, at))
}

func (p *parser) wordAt(tokens []grammar.Token, at int) string {
	if at >= len(tokens) {
		return ""
	}
	return strings.ToLower(tokens[at].In(p.text))
}

func (p *parser) unexpected(tokens []grammar.Token, at int) {
	expected := p.expected(tokens[:at])
	wanted := make([]string, len(expected))
	for i, e := range expected {
		if wanted[i] = e; e != grammar.WantedName && e != grammar.WantedString {
			wanted[i] = source.Quote(e)
		}
	}
	span := p.file.Source.Span(int(tokens[len(tokens)-1].End), int(tokens[len(tokens)-1].End))
	if at < len(tokens) {
		span = p.span(tokens[at].Range)
	}
	message := "expected " + source.Enumerate(wanted, "or") + ", found " + p.describe(tokens, at)
	if slices.Contains(expected, "endmsc") {
		message = "expected a statement, found " + p.describe(tokens, at)
	} else if len(wanted) == 0 {
		message = p.describe(tokens, at) + " does not fit in this statement"
	}
	d := p.errorf(span, source.Syntax, "%s", message).Hintf("docs/language.md shows the form of each statement")
	if at == 1 && p.wordAt(tokens, 0) == "initial" {
		d.Hintf("a start names the first nodes, as in `initial connect LABEL;`")
	} else if at < len(tokens) && tokens[at].Kind == grammar.Word {
		suggestKeyword(d, tokens[at].In(p.text), slices.DeleteFunc(expected, func(e string) bool { return len(e) == 1 }))
	}
}

// expected leaves out what is seldom meant: the signs that could stand in place of a name,
// and those that would make a keyword the name of an instance or a chart.
func (p *parser) expected(tokens []grammar.Token) []string {
	all := p.grammar.Expected(tokens)
	n := len(tokens)
	afterKeyword := n > 0 && (n == 1 || p.wordAt(tokens, n-2) == ":") && p.isKeyword(tokens, n-1)
	var seldom []string
	if afterKeyword {
		seldom = []string{":", ",", "(", ")", "[", ">", "subst"}
	} else if slices.Contains(all, grammar.WantedName) {
		seldom = []string{":", "(", "["}
	}
	return slices.DeleteFunc(all, func(e string) bool { return slices.Contains(seldom, e) })
}

// suggestKeyword sees a misspelt keyword, or one that has lost the blank after it.
func suggestKeyword(d *source.Diagnostic, word string, keywords []string) {
	for _, keyword := range keywords {
		stutters := strings.EqualFold(word, keyword+keyword[len(keyword)-1:])
		if len(word) > len(keyword) && strings.EqualFold(word[:len(keyword)], keyword) && !stutters {
			d.Correct(word, keyword+" "+word[len(keyword):])
		}
	}
	if _, near := source.Nearest(word, keywords); near && (len(word) > 4 || !strings.HasPrefix(d.Hint, "did you")) {
		d.Suggest(word, keywords)
	}
}

func (p *parser) describe(tokens []grammar.Token, at int) string {
	if at >= len(tokens) {
		return "the end of the file"
	}
	return source.Quote(tokens[at].In(p.text))
}
