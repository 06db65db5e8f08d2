package ast

import "strings"

// SplitList cuts text at each separator that is outside all brackets, quotes
// and notes, and trims the parts. Blank text has no parts.
func SplitList(text string, separator byte) []string {
	if strings.TrimSpace(text) == "" {
		return nil
	}
	parts, balanced := splitList(text, separator, false)
	if !balanced && strings.Contains(text, `\`) {
		// A quote is left open, so the data language may have escaped one.
		if escaped, balanced := splitList(text, separator, true); balanced {
			return escaped
		}
	}
	return parts
}

// splitList also reports whether every quote is closed. With escapes, a backslash in quotes hides the next character.
func splitList(text string, separator byte, escapes bool) (parts []string, balanced bool) {
	start := 0
	depth := 0
	balanced = true
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch {
		case c == '\'' || c == '"':
			i = closingQuote(text, i, escapes)
			balanced = i < len(text)
		case strings.HasPrefix(text[i:], "/*"):
			i = endOfCloser(text, i+2, "*/")
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == separator && depth == 0:
			parts = append(parts, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	return append(parts, strings.TrimSpace(text[start:])), balanced
}

// closingQuote returns the index of the quote that closes the one at open, or the length of the text.
func closingQuote(text string, open int, escapes bool) int {
	for i := open + 1; i < len(text); i++ {
		if text[i] == text[open] {
			return i
		}
		if escapes && text[i] == '\\' {
			i++
		}
	}
	return len(text)
}

// endOfCloser returns the index of the last byte of the next closer, or the length of the text.
func endOfCloser(text string, from int, closer string) int {
	at := strings.Index(text[from:], closer)
	if at < 0 {
		return len(text)
	}
	return from + at + len(closer) - 1
}
