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
	reportedBefore := len(p.diagnostics)
	p.reportLikeliestCause(tokens, failedAt)
	if len(p.diagnostics) > reportedBefore {
		p.explainLineNote(p.diagnostics[reportedBefore], tokens, p.scanner.Notes)
	}
}

// reportLikeliestCause tries the common mistakes in turn, since the token at which the grammar
// gave up is often far from the mistake. Each of the functions that it tries says whether it has reported one.
func (p *parser) reportLikeliestCause(tokens []grammar.Token, failedAt int) {
	if p.scanner.RunsOn && failedAt >= len(tokens)-1 {
		p.errorf(p.span(tokens[0].Range), source.Syntax,
			"this statement runs on for more than %d words", grammar.MostWords).
			Hintf("every statement ends with `;`")
		p.stopped = true
		p.skipStatement(tokens)
		return
	}
	if p.recoverFromOpenQuote(tokens, failedAt) {
		return
	}
	if p.recoverFromMissingSemicolon(tokens, failedAt) {
		return
	}
	reported := p.reportOpenBracket(tokens) || p.reportMissingKeyword(tokens)
	if !reported {
		p.reportUnexpected(tokens, failedAt)
	}
	p.skipStatement(tokens)
}

// skipStatement keeps the loss of a statement from causing more errors.
func (p *parser) skipStatement(tokens []grammar.Token) {
	if p.chart == nil {
		p.ignoresStrays = true
	} else if p.isWord(tokens[0].Range, "endmsc") {
		p.chart.close()
	}
}

// recoverFromOpenQuote finds a quote, a delimiter or a note that is not closed. Such a quote usually pairs with
// the next one, far away, and so takes a semicolon into its string. Parsing goes on after that semicolon.
func (p *parser) recoverFromOpenQuote(tokens []grammar.Token, failedAt int) bool {
	at := slices.IndexFunc(tokens, p.isLeftOpen)
	if at < 0 {
		return false
	}
	failedEarlier := failedAt < at && tokens[len(tokens)-1].Kind != grammar.Unclosed
	if failedEarlier {
		return false
	}

	open := tokens[at]
	quote := grammar.Range{Start: open.Start, End: open.Start + 1}
	switch {
	case open.In(p.text) == "/*":
		p.errorf(p.span(open.Range), source.Unclosed, "this note is never closed").
			Hintf("end it with `*/`")
		p.stopped = true
		return true
	case isQuote(p.text[open.Start]):
		p.errorf(p.span(quote), source.Unclosed, "this quote is never closed").
			Hintf("end the text with %[1]s; inside it, write %[1]s twice", quote.In(p.text))
	default:
		p.errorf(p.span(open.Range), source.Unclosed, "this delimiter is never closed").
			Hintf("the document's `parenthesis` declaration makes it one; close it within %d bytes",
				grammar.LongestDelimited)
	}
	upToSemicolon, _, _ := strings.Cut(p.text[open.Start:], ";")
	p.scanner.Seek(min(open.Start+int32(len(upToSemicolon))+1, int32(len(p.text))))
	p.skipStatement(tokens)
	return true
}

// isLeftOpen accepts a token that never ends. It also accepts a string that holds a semicolon,
// and whose closing quote looks like an opening one, because text follows it at once.
func (p *parser) isLeftOpen(token grammar.Token) bool {
	if token.Kind != grammar.String {
		return token.Kind == grammar.Unclosed
	}
	after := p.text[token.End:]
	textFollows := after != "" && !strings.ContainsAny(after[:1], ";), \n\t")
	return textFollows && strings.Contains(token.In(p.text), ";")
}

// recoverFromMissingSemicolon finds a whole statement that lacks only its semicolon, and takes it as if it had one.
// It tries the longest one first.
func (p *parser) recoverFromMissingSemicolon(tokens []grammar.Token, failedAt int) bool {
	// If the statement ends further back, it gets another syntax error in place of this one.
	const mostTries = 8
	for end := min(failedAt, len(tokens)); end > max(0, failedAt-mostTries); end-- {
		if end < len(tokens) && !p.mayBeginStatement(tokens, end) {
			continue
		}
		parsed := p.grammar.ParseUnterminated(tokens[:end])
		if parsed == nil {
			continue
		}
		if parsed.End != nil && p.wordAt(tokens, end) == "connect" && !tokens[end].LineStart {
			p.errorf(p.span(tokens[end].Range), source.Syntax, "expected `;`, found `connect`").
				Hintf("nothing follows an end symbol")
			return true
		}
		missingAt := tokens[end-1].End
		p.errorf(p.spanAt(missingAt), source.Syntax, "expected `;`, found %s", p.describe(tokens, end)).
			Hintf("every statement ends with `;`")
		p.addStatement(p.locate(parsed, tokens[:end]))
		p.scanner.Seek(missingAt)
		return true
	}
	return false
}

// mayBeginStatement accepts a statement's keyword, and a prefix at the start of a line.
func (p *parser) mayBeginStatement(tokens []grammar.Token, at int) bool {
	if tokens[at].Kind != grammar.Word {
		return false
	}
	isPrefix := tokens[at].LineStart && p.wordAt(tokens, at+1) == ":"
	return isPrefix || p.isKeyword(tokens, at)
}

// reportOpenBracket points at the outermost bracket that the statement leaves open, if there is one.
func (p *parser) reportOpenBracket(tokens []grammar.Token) bool {
	var outermost grammar.Token
	depth := 0
	for _, token := range tokens {
		switch token.In(p.text) {
		case "(", "[":
			if depth == 0 {
				outermost = token
			}
			depth++
		case ")", "]":
			depth = max(0, depth-1)
		}
	}
	if depth == 0 {
		return false
	}
	p.errorf(p.span(outermost.Range), source.Unclosed, "this bracket is never closed").
		Hintf("close it before the statement's `;`")
	return true
}

// longestShortWord is the length up to which a word is near to some keyword by mere chance.
const longestShortWord = 4

// reportMissingKeyword finds a statement that begins with no keyword.
func (p *parser) reportMissingKeyword(tokens []grammar.Token) bool {
	first := p.prefixLength(tokens)
	if first == len(tokens) || p.isKeyword(tokens, first) || p.wordAt(tokens, first) == "(" {
		return false
	}
	word := tokens[first].In(p.text)
	next := p.wordAt(tokens, first+1)
	keywords := grammar.StatementKeywords()
	_, misspelt := source.Nearest(word, keywords)

	isNode := first > 0 && next == "connect"                             // L: Chart connect M;
	keywordFollows := p.isKeyword(tokens, first+1)                       // a out m to b;
	goesOn := first+2 < len(tokens)-1                                    // past that keyword
	isLabel := keywordFollows && goesOn && !isNode && next != "instance" // as MSC-96 writes one
	if isLabel && !misspelt {
		return false // the mistake is further on
	}

	d := p.errorf(p.span(tokens[first].Range), source.Syntax, "expected a statement, found %s", source.Quote(word)).
		Hintf("a statement begins with a keyword such as `out`, `in`, `action` or `condition`")
	switch {
	case word == ";":
		d.Hintf("remove it: a statement cannot be empty")
	case isNode && !misspelt:
		d.Hintf("if %s is a chart, write `reference` before it", source.Quote(word))
	case first == 0 && keywordFollows && (!misspelt || len(word) <= longestShortWord):
		d.Hintf("if %s is an instance or a label, put `:` after it", source.Quote(word))
	case tokens[first].Kind == grammar.Word:
		suggestKeyword(d, word, keywords)
	}
	return true
}

// prefixLength counts the tokens of a prefix such as "a, b:", or returns 0.
func (p *parser) prefixLength(tokens []grammar.Token) int {
	for name := 0; name < len(tokens) && tokens[name].Kind == grammar.Word; name += 2 {
		sign := p.wordAt(tokens, name+1)
		if sign == ":" {
			return name + 2
		}
		if sign != "," {
			break
		}
	}
	return 0
}

// reportUnexpected says what the grammar could have taken in place of a token.
func (p *parser) reportUnexpected(tokens []grammar.Token, at int) {
	expected := p.expectedAfter(tokens[:at])
	found := p.describe(tokens, at)
	var message string
	switch {
	case slices.Contains(expected, "endmsc"): // and so every other first word too
		message = "expected a statement, found " + found
	case len(expected) == 0:
		message = found + " does not fit in this statement"
	default:
		message = "expected " + enumerateExpected(expected) + ", found " + found
	}

	span := p.spanAt(tokens[len(tokens)-1].End)
	if at < len(tokens) {
		span = p.span(tokens[at].Range)
	}
	d := p.errorf(span, source.Syntax, "%s", message).
		Hintf("docs/language.md shows the form of each statement")
	switch {
	case at == 1 && p.wordAt(tokens, 0) == "initial":
		d.Hintf("a start names the first nodes, as in `initial connect LABEL;`")
	case at < len(tokens) && tokens[at].Kind == grammar.Word:
		isSign := func(text string) bool { return len(text) == 1 }
		suggestKeyword(d, tokens[at].In(p.text), slices.DeleteFunc(expected, isSign))
	}
}

// enumerateExpected quotes keywords and signs, but not the descriptions such as "a name".
func enumerateExpected(expected []string) string {
	shown := slices.Clone(expected)
	for i, text := range shown {
		if text != grammar.WantedName && text != grammar.WantedString {
			shown[i] = source.Quote(text)
		}
	}
	return source.Enumerate(shown, "or")
}

// expectedAfter leaves out what is seldom meant: the signs that could stand in place of a name,
// and those that would make a keyword the name of an instance or a chart.
func (p *parser) expectedAfter(tokens []grammar.Token) []string {
	all := p.grammar.Expected(tokens)
	last := len(tokens) - 1
	lastIsFirstWord := last == 0 || last > 0 && p.wordAt(tokens, last-1) == ":"

	var seldom []string
	switch {
	case lastIsFirstWord && p.isKeyword(tokens, last):
		seldom = []string{":", ",", "(", ")", "[", ">", "subst"}
	case slices.Contains(all, grammar.WantedName):
		seldom = []string{":", "(", "["}
	}
	return slices.DeleteFunc(all, func(text string) bool { return slices.Contains(seldom, text) })
}

// suggestKeyword sees a keyword that has lost the blank after it, as in "tob", or a misspelt one.
// If both could be so, a short word is taken for the first and a long one for the second.
func suggestKeyword(d *source.Diagnostic, word string, keywords []string) {
	lacksBlank := false
	for _, keyword := range keywords {
		beginsWithIt := len(word) > len(keyword) && strings.EqualFold(word[:len(keyword)], keyword)
		doublesLastLetter := strings.EqualFold(word, keyword+keyword[len(keyword)-1:]) // "too" is not "to o"
		if beginsWithIt && !doublesLastLetter {
			d.Correct(word, keyword+" "+word[len(keyword):])
			lacksBlank = true
		}
	}
	if !lacksBlank || len(word) > longestShortWord {
		d.Suggest(word, keywords)
	}
}

// isKeyword reports whether there is a token at an index, and it is one that begins statements.
func (p *parser) isKeyword(tokens []grammar.Token, at int) bool {
	return at < len(tokens) && grammar.BeginsStatement(p.wordAt(tokens, at))
}

// wordAt returns a token in lower case, or nothing for an index past the end.
func (p *parser) wordAt(tokens []grammar.Token, at int) string {
	if at >= len(tokens) {
		return ""
	}
	return strings.ToLower(tokens[at].In(p.text))
}

func (p *parser) describe(tokens []grammar.Token, at int) string {
	if at >= len(tokens) {
		return "the end of the file"
	}
	return source.Quote(tokens[at].In(p.text))
}
