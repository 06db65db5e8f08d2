// Package naming makes identifiers out of the names in charts, so that pictures and code spell them alike.
//
// It serves the compiler's own packages, and may change in any release.
package naming

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// initialisms are the words that Go writes all in capitals.
var initialisms = strings.Fields("API CPU DNS HTTP ID IP JSON OK RPC SQL TCP TLS UDP UI URL UUID XML")

// Words returns the runs of letters and digits.
func Words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// Camel joins a text's words as Go does: connect_req and CONNECT_REQ give ConnectReq. It cuts a long text short.
func Camel(text string) string {
	const longest = 48
	var b strings.Builder
	for _, word := range Words(text) {
		if b.Len() > 0 && b.Len()+len(word) > longest {
			break
		}
		upper := strings.ToUpper(word)
		if slices.Contains(initialisms, upper) {
			b.WriteString(upper)
			continue
		}
		first, size := utf8.DecodeRuneInString(word)
		rest := word[size:]
		if word == upper {
			rest = strings.ToLower(rest)
		}
		b.WriteString(string(unicode.ToUpper(first)) + rest)
	}
	return b.String()
}

// Exported puts an X before a name that begins with a digit, or in a script without capitals.
func Exported(name string) string {
	if first, _ := utf8.DecodeRuneInString(name); !unicode.IsUpper(first) {
		return "X" + name
	}
	return name
}
