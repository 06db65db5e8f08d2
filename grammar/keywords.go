package grammar

import (
	"maps"
	"slices"
	"strings"
)

// statementWords begin the statements that are not messages, timers, actions or creation.
var statementWords = wordSet(`alt bottom concurrent condition connect data end endconcurrent endexpr
	endinstance endmethod endmsc endmscdocument endsubmsc endsuspension exc expr final gate initial inst
	instance instancehead label language loop method msc mscdocument msg opt par reference seq stop submsc suspension
	text time timer top using utilities`)

// innerWords follow a name inside a statement.
var innerWords = wordSet(`after as before begin by comment decomposed external from inherits offset
	origin related shared subst to variables via process block service system`)

// eventWords begin messages, timers, actions and creation. A label may stand before them.
var eventWords = []string{
	"out", "in", "call", "receive", "replyout", "replyin", "action", "create",
	"set", "reset", "starttimer", "stoptimer", "timeout",
}

// declaresDelimiters accepts the clauses of a parenthesis declaration. Most words fail by their length alone.
func declaresDelimiters(word string) bool {
	return len(word) >= len("escape") && isOneOf(word, "nestable", "nonnestable", "equalpar", "escape")
}

// isOneOf ignores case.
func isOneOf(word string, keywords ...string) bool {
	for _, keyword := range keywords {
		if strings.EqualFold(keyword, word) {
			return true
		}
	}
	return false
}

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// endsPhrase reports whether a word cannot be a later word of a name.
func endsPhrase(word string) bool {
	return innerWords[word] || statementWords[word] || slices.Contains(eventWords, word)
}

// StatementKeywords returns the words that begin statements, sorted.
func StatementKeywords() []string {
	words := slices.AppendSeq(slices.Clone(eventWords), maps.Keys(statementWords))
	slices.Sort(words)
	return words
}

// keywords are all the words that the grammar can tell from a name, those that begin statements first.
var keywords = slices.Concat(StatementKeywords(), slices.Sorted(maps.Keys(innerWords)), strings.Fields(`
	all cond equalpar escape finalized for found inline int_boundary lost nestable nonnestable otherwise
	parenthesis redefined referenced virtual when wildcards`))

// Keywords returns all the words that the grammar can tell from a name.
func Keywords() []string { return slices.Clone(keywords) }
