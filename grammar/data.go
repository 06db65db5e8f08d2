package grammar

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A dataSyntax is what a document's parenthesis declaration says of its data language:
//
//	parenthesis nestable '{'}'; nonnestable '<'>'; equalpar '"', '|'; escape '\'; ;
//
// It holds in data, which is the text in brackets and the text of an action without quotes.
// Lexers share it, so it is copied before a change.
type dataSyntax struct {
	escape string
	pairs  []delimiterPair
}

// A delimiterPair encloses data in which a semicolon ends no statement.
type delimiterPair struct {
	opener, closer string
	nestable       bool
}

// LongestDelimited is the most bytes between declared delimiters. It keeps lexing linear if many are
// never closed. A longer text is Unclosed, which is an error.
const LongestDelimited = 1 << 20

// declare adds one clause of a parenthesis declaration, and reports whether it could be read.
func (d *dataSyntax) declare(keyword, body string) bool {
	paired := keyword == "nestable" || keyword == "nonnestable"
	delimiters := splitDelimiters(body, paired)
	if len(delimiters) == 0 || keyword == "escape" && len(delimiters) > 1 {
		return false
	}
	if keyword == "escape" {
		d.escape = delimiters[0]
		return true
	}
	for len(delimiters) > 0 {
		pair := delimiterPair{opener: delimiters[0], nestable: keyword == "nestable"}
		if paired {
			delimiters = delimiters[1:]
		}
		pair.closer = delimiters[0]
		delimiters = delimiters[1:]

		const mostPairs = 64 // each is tried at every character of data; more are reported as unread
		if len(d.pairs) == mostPairs || strings.ContainsAny(pair.opener[:1], ";,)]") {
			return false
		}
		builtIn := pair.nestable && (pair.opener == "(" || pair.opener == "[")
		if !builtIn {
			d.pairs = append(d.pairs, pair)
		}
	}
	return true
}

// splitDelimiters returns the delimiters that a clause lists, or nil if it is malformed. Any sign may
// quote them. The grammars disagree on how a pair is written, so '(')' and '(' ')' and '(', ')' are all read.
func splitDelimiters(body string, paired bool) (delimiters []string) {
	const separators = ", \t\n"
	for body != "" {
		_, size := utf8.DecodeRuneInString(body)
		quote := body[:size]
		delimiter, rest, ok := cutDelimiter(body[size:], quote)
		if !ok {
			return nil
		}
		delimiters = append(delimiters, delimiter)
		if paired {
			rest = strings.TrimPrefix(strings.TrimLeft(rest, separators), quote)
			delimiter, rest, ok = cutDelimiter(rest, quote)
			if !ok {
				return nil
			}
			delimiters = append(delimiters, delimiter)
		}
		body = strings.TrimLeft(rest, separators)
		if strings.HasPrefix(body, "/* ") || strings.HasPrefix(body, "// ") || hasWordPrefix(body, "comment") {
			break
		}
	}
	return delimiters
}

// cutDelimiter cuts text at the closing quote. The delimiter may be that quote itself, written once or twice.
func cutDelimiter(text, quote string) (delimiter, rest string, ok bool) {
	if rest, isQuote := strings.CutPrefix(text, quote+quote); isQuote {
		return quote, strings.TrimPrefix(rest, quote), true
	}
	delimiter, rest, ok = strings.Cut(text, quote)
	return delimiter, rest, ok && delimiter != "" && !strings.ContainsFunc(delimiter, unicode.IsSpace)
}

func hasWordPrefix(text, word string) bool {
	return len(text) >= len(word) && strings.EqualFold(text[:len(word)], word)
}

// standsAt reports whether a delimiter is at an offset. One such as "begin" is not found inside a longer word.
func standsAt(text string, at int, delimiter string) bool {
	end := at + len(delimiter)
	if delimiter == "" || !strings.HasPrefix(text[at:], delimiter) {
		return false
	}
	joinsLeft := at > 0 && isAlphanumeric(text[at-1]) && isAlphanumeric(text[at])
	joinsRight := end < len(text) && isAlphanumeric(text[end-1]) && isAlphanumeric(text[end])
	return !joinsLeft && !joinsRight
}

func isAlphanumeric(c byte) bool {
	return c == '_' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// pairAt returns the pair that opens at an offset. Quotes and notes are pairs without being declared.
func (d *dataSyntax) pairAt(text string, at int) (pair delimiterPair, found bool) {
	for _, declared := range d.pairs {
		if len(declared.opener) > len(pair.opener) && standsAt(text, at, declared.opener) {
			pair = declared
		}
	}
	switch {
	case pair.opener != "":
		return pair, true
	case text[at] == '\'' || text[at] == '"':
		return delimiterPair{opener: text[at : at+1], closer: text[at : at+1]}, true
	case strings.HasPrefix(text[at:], "/*"):
		return delimiterPair{opener: "/*", closer: "*/"}, true
	}
	return pair, false
}

// escapeLength measures an escape and the character after it, or returns 0.
func (d *dataSyntax) escapeLength(rest string) int {
	if d.escape == "" || !strings.HasPrefix(rest, d.escape) {
		return 0
	}
	_, size := utf8.DecodeRuneInString(rest[len(d.escape):])
	return len(d.escape) + size
}

// endOf returns where a pair that opens at an offset ends, or -1.
func (d *dataSyntax) endOf(outermost delimiterPair, text string, at int) int {
	limit := min(len(text), at+LongestDelimited)
	open := []delimiterPair{outermost}
	for at += len(outermost.opener); at < limit; {
		innermost := open[len(open)-1]
		if standsAt(text, at, innermost.closer) {
			at += len(innermost.closer)
			open = open[:len(open)-1]
			if len(open) == 0 {
				return at
			}
			continue
		}
		if innermost.nestable {
			if inner, found := d.pairAt(text, at); found {
				open = append(open, inner)
				at += len(inner.opener)
				continue
			}
		}
		at += max(1, d.escapeLength(text[at:]))
	}
	return -1
}

// scanData reads a token that the declarations bear on. It reports false for one that the usual rules read.
func (l *Lexer) scanData() (Kind, bool) {
	rest := l.text[l.at:]
	isRemark := l.depth == 0 && strings.EqualFold(l.previous.In(l.text), "comment")
	if isRemark || strings.HasPrefix(rest, "/*") {
		return 0, false
	}
	if pair, found := l.data.pairAt(l.text, l.at); found {
		return l.scanDelimited(pair), true
	}
	if size := l.data.escapeLength(rest); size > 0 {
		l.at += size
		return Delimited, true
	}
	// Braces, bars and the backslash are letters, so a word must be stopped in front of a declared one.
	for at := l.at; letterAt(l.text, at) > 0; {
		at += letterAt(l.text, at)
		if at+1 < len(l.text) && (l.text[at] == '-' || l.text[at] == '/') && letterAt(l.text, at+1) > 0 {
			at++
		}
		if at == len(l.text) {
			break
		}
		if _, found := l.data.pairAt(l.text, at); found || l.data.escapeLength(l.text[at:]) > 0 {
			l.at = at
			return Word, true
		}
	}
	return 0, false
}

// scanDelimited reads a pair with all that it encloses. Of a nestable pair that holds no semicolon it reads
// only the opener, so that the words inside are spelt like any others.
func (l *Lexer) scanDelimited(pair delimiterPair) Kind {
	start := l.at
	l.at += len(pair.opener)
	if pair.nestable && start < l.nestedUntil {
		return Delimited
	}
	end := l.data.endOf(pair, l.text, start)
	switch {
	case end < 0:
		return Unclosed
	case pair.nestable && !strings.Contains(l.text[start:end], ";"):
		l.nestedUntil = end
	default:
		l.at = end
	}
	return Delimited
}
