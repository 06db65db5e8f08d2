package grammar

import (
	"maps"
	"slices"
)

// These stand for classes of tokens among the results of Expected.
const (
	WantedName   = "a name"
	WantedString = "a text in quotes"
)

// Expected returns what could follow the tokens: keywords, punctuation,
// WantedName and WantedString. It asks the grammar by trying each, so the
// answer cannot drift from it.
func (p *Parser) Expected(tokens []Token) []string {
	// Each try parses the tokens again. After more than this, the error lists nothing that could follow.
	const longest = 200
	if len(tokens) > longest {
		return nil
	}
	prefix := appendShape(nil, p.text, tokens)
	accepts := func(more ...byte) bool {
		parsed := parseShape(slices.Concat(prefix, more))
		return parsed.statement != nil || parsed.failedAt > len(tokens)
	}
	var expected []string
	// A leaf takes brackets whole or not at all, so an opening one is tried with its end.
	for _, signs := range []shape{{';'}, {':'}, {','}, {'(', byte(Word), ')'}, {')'}, {'[', ']'}, {'>'}} {
		if accepts(signs...) {
			expected = append(expected, string(signs[:1]))
		}
	}
	if accepts(byte(Word)) {
		return append(expected, WantedName) // which any keyword is, too
	}
	if accepts(byte(String)) {
		expected = append(expected, WantedString)
	}
	words := slices.AppendSeq(StatementKeywords(), maps.Keys(innerWords))
	slices.Sort(words)
	for _, keyword := range words {
		if accepts(wordCode(keyword)) {
			expected = append(expected, keyword)
		}
	}
	return expected
}
