package parser

import (
	"strings"
	"unicode/utf8"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A quote, a bracket or a note that is left open pairs with a later one, and the statements between them
// vanish without a fault of syntax. This file warns where the enclosed text shows that this has happened.

// warnOfSwallowed looks at each semicolon inside a statement that has been parsed.
func (p *parser) warnOfSwallowed(tokens []grammar.Token, parsed *grammar.Statement) {
	inner := p.text[tokens[0].Start:tokens[len(tokens)-1].Start]
	if strings.IndexByte(inner, ';') < 0 || parsed.Text != nil || parsed.Declaration != nil {
		return // a text may well show statements, and a declaration is in another language
	}
	inAction := parsed.Event != nil && parsed.Event.Action != nil && parsed.Event.Action.Bare.Present()
	var outermost grammar.Token // of the open brackets
	depth := 0
	for _, token := range tokens[:len(tokens)-1] {
		text := token.In(p.text)
		switch {
		case text == "(" || text == "[":
			if depth == 0 {
				outermost = token
			}
			depth++
		case text == ")" || text == "]":
			depth = max(0, depth-1)
		case text == ";" && p.statementFollows(token.End, tokens[len(tokens)-1].End):
			p.warnSwallowed(outermost.Start, token.End, "bracket").Hintf("close the bracket before the `;`")
			return
		case token.Kind == grammar.Delimited && !isQuote(text[0]):
			if at, found := p.swallowedByPair(token); found {
				p.warnSwallowed(token.Start, at, "bracket").
					Hintf("the document's `parenthesis` declaration makes it one; " +
						"close it before the `;`, or take it out of the declaration")
				return
			}
		case token.Kind == grammar.String || token.Kind == grammar.Delimited:
			if at, found := p.swallowedBy(token, depth > 0, inAction); found {
				p.warnSwallowed(token.Start, at, "quote").
					Hintf("close it before the `;`; inside quotes, write a quote twice, " +
						"or declare an escape with `parenthesis escape '\\'; ;`")
				return
			}
		}
	}
}

// warnSwallowed is given the offsets of what is left open, and of the first statement that it has swallowed.
func (p *parser) warnSwallowed(opener, statement int32, what string) *source.Diagnostic {
	line, _, _ := strings.Cut(strings.TrimSpace(p.text[statement:]), "\n")
	first, _, _ := strings.Cut(line, ";")
	span := p.span(grammar.Range{Start: opener, End: opener + 1})
	return p.diagnostics.Warnf(span, source.RunOn,
		"this %s is closed only in a later statement, so %s is read as text", what, source.Quote(first))
}

// swallowedByPair returns where a statement begins between declared delimiters.
func (p *parser) swallowedByPair(token grammar.Token) (at int32, found bool) {
	for at = token.Start + 1; at < token.End; at++ {
		if p.text[at-1] == ';' && p.statementFollows(at, token.End) {
			return at, true
		}
	}
	return 0, false
}

// swallowedBy returns where a statement begins in a string. Strings may hold program text, so a keyword
// after a semicolon is not enough. One of these must be so too:
//   - the string closes the bracket that it stands in, as in m(5" disk);
//   - in an action, its quote touches a word, or it holds an escaped quote;
//   - a line of it is unmistakably an event.
func (p *parser) swallowedBy(token grammar.Token, inBrackets, inAction bool) (at int32, found bool) {
	text := token.In(p.text)
	before, _, hasSemicolon := strings.Cut(text, ";")
	if !hasSemicolon {
		return 0, false
	}
	closesBracket := strings.Count(before, ")")+strings.Count(before, "]") >
		strings.Count(before, "(")+strings.Count(before, "[")
	touchesWord := inAction && isWordByte(p.text[token.Start-1]) // an apostrophe, as in "it's"
	misreadEscape := token.Kind == grammar.String && inAction && strings.Contains(before, `\`+text[:1])
	suspect := inBrackets && closesBracket || touchesWord || misreadEscape

	for i := len(before); i < len(text); i++ {
		if text[i] != ';' {
			continue
		}
		at = token.Start + int32(i) + 1
		endsLine := strings.HasPrefix(strings.TrimLeft(text[i+1:], " \t"), "\n")
		if suspect && p.statementFollows(at, token.End) || endsLine && p.eventFollows(at, token.End-1) {
			return at, true
		}
	}
	return 0, false
}

func isWordByte(c byte) bool {
	return c == '\\' || c == '_' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// openingWords returns the first tokens of a part of the text in lower case, after any prefix.
func (p *parser) openingWords(start, end int32) (words []string) {
	// These keep the search linear. Past them only a warning can be missed, and each later statement is tried too.
	const (
		mostBytes  = 1024
		mostTokens = 32
	)
	lexer := grammar.NewLexer(p.text[:min(end, start+mostBytes)], int(start))
	for token := lexer.Next(); token.Kind != grammar.EOF && len(words) < mostTokens; token = lexer.Next() {
		word := strings.ToLower(token.In(p.text))
		if word == ";" {
			break
		}
		if token.Kind != grammar.Note {
			words = append(words, word)
		}
	}
	return withoutPrefix(words)
}

// withoutPrefix removes "a , b :" from the front of some words.
func withoutPrefix(words []string) []string {
	at := 1
	for at < len(words) && words[at] == "," {
		at += 2
	}
	if at < len(words) && words[at] == ":" {
		return words[at+1:]
	}
	return words
}

// statementFollows reports whether a part of the text begins like a statement of a chart.
func (p *parser) statementFollows(start, end int32) bool {
	words := p.openingWords(start, end)
	if len(words) == 0 || !grammar.BeginsStatement(words[0]) {
		return false
	}
	switch words[0] {
	case "inst", "msg", "timer":
		return false // these begin the groups of a chart's parameters
	case "stop", "endinstance", "endmsc", "concurrent", "endconcurrent":
		return len(words) == 1
	}
	// A variable may have a keyword's name, but then a sign follows it.
	if len(words) == 1 {
		return false
	}
	next := words[1][0]
	return isWordByte(next) || next >= utf8.RuneSelf || isQuote(next)
}

// eventFollows is stricter than statementFollows: it wants an action, or a message with its address.
func (p *parser) eventFollows(start, end int32) bool {
	words := p.openingWords(start, end)
	if len(words) > 0 && words[0] == "action" {
		return len(words) <= 2 // prose that begins with the word goes on
	}
	const shortest = 4 // out m to b
	if len(words) < shortest {
		return false
	}
	nameIsOneWord := len(words) == shortest || words[2] == "(" || words[2] == ","
	direction := words[len(words)-2]
	isOutput := words[0] == "out" && direction == "to"
	isInput := words[0] == "in" && direction == "from"
	return nameIsOneWord && (isOutput || isInput)
}

// warnOfOpenNotes finds a note that runs over statements to the end of the next note.
func (p *parser) warnOfOpenNotes() {
	for _, note := range p.scanner.Notes {
		if at, found := p.swallowedByNote(note); found {
			p.warnSwallowed(note.Start, at, "note").
				Hintf("end it with `*/`; notes do not nest")
		}
	}
}

// swallowedByNote returns where a statement begins in a note, between its own /* and a second one.
func (p *parser) swallowedByNote(note grammar.Token) (at int32, found bool) {
	text, isBlockNote := strings.CutPrefix(note.In(p.text), "/*")
	if !isBlockNote || !strings.Contains(text, ";") {
		return 0, false
	}
	inside, _, reopens := strings.Cut(text, "/*")
	if !reopens {
		return 0, false
	}
	at = note.Start + int32(len("/*"))
	if p.statementFollows(at, at+int32(len(inside))) {
		return 0, false // it begins with a statement, so statements have been put into a note on purpose
	}

	firstLine, _, _ := strings.Cut(inside, "\n")
	at += int32(len(firstLine))
	for line := range strings.Lines(inside[len(firstLine):]) {
		end := at + int32(len(line))
		if strings.Contains(line, ";") && p.statementFollows(at, end) {
			return at, true
		}
		at = end
	}
	return 0, false
}

// explainLineNote adds the cause to an error in a statement whose semicolon stands in a // note.
func (p *parser) explainLineNote(d *source.Diagnostic, tokens []grammar.Token, notes []grammar.Token) {
	for _, note := range notes {
		text := strings.TrimSpace(note.In(p.text))
		isInside := note.Start > tokens[0].Start && note.Start < tokens[len(tokens)-1].Start
		if isInside && strings.HasPrefix(text, "//") && strings.HasSuffix(text, ";") {
			d.Relatef(p.span(note.Range), "this is a note").
				Hintf("here `//` begins a note, which takes the `;`; " +
					"it is an operator only in brackets and in an action without quotes")
			return
		}
	}
}
