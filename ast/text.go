package ast

import "strings"

// String returns the bounds in their angle brackets, or nothing if there are none.
func (b Bounds) String() string {
	switch {
	case b.Lower == "":
		return ""
	case b.Upper == "":
		return "<" + b.Lower + ">"
	}
	return "<" + b.Lower + "," + b.Upper + ">"
}

// String returns the expression in one spelling, whatever blanks and keyword case it was written with.
func (e *Expr) String() string {
	var b strings.Builder
	e.write(&b)
	return b.String()
}

func (e *Expr) write(b *strings.Builder) {
	switch e.Operator {
	case "":
		e.writeReference(b)
	case Alt, Par, Seq:
		for i, operand := range e.Operands {
			if i > 0 {
				b.WriteString(" " + string(e.Operator) + " ")
			}
			operand.writeOperand(b)
		}
	default:
		b.WriteString(string(e.Operator) + e.Bounds.String())
		for _, operand := range e.Operands {
			b.WriteByte(' ')
			operand.writeOperand(b)
		}
	}
}

func (e *Expr) writeOperand(b *strings.Builder) {
	if len(e.Operands) < 2 {
		e.write(b)
		return
	}
	b.WriteByte('(')
	e.write(b)
	b.WriteByte(')')
}

func (e *Expr) writeReference(b *strings.Builder) {
	if e.Inherited {
		b.WriteByte('#')
	}
	b.WriteString(e.Chart.Text)
	separator := "("
	for _, argument := range e.Arguments {
		b.WriteString(separator + argument.Text)
		separator = ", "
	}
	if len(e.Arguments) > 0 {
		b.WriteByte(')')
	}
	separator = " subst "
	for _, s := range e.Substitutions {
		b.WriteString(separator + strings.TrimSpace(string(s.Kind)+" "+s.Old.Text) + " by " + s.New.Text)
		separator = ", "
	}
}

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

// splitList also reports whether every quote is closed.
func splitList(text string, separator byte, escapes bool) (parts []string, balanced bool) {
	start, depth := 0, 0
	balanced = true
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\'' || c == '"':
			i = closingQuote(text, i, escapes)
			balanced = i < len(text)
		case strings.HasPrefix(text[i:], "/*"):
			i = skipPast(text, i+2, "*/")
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

// skipPast returns the index of the last byte of the next closer.
func skipPast(text string, from int, closer string) int {
	at := strings.Index(text[from:], closer)
	if at < 0 {
		return len(text)
	}
	return from + at + len(closer) - 1
}

// Fold returns the form in which two names are equal if they differ only in
// case, or in blanks for underscores, as they may up to MSC-96.
func Fold(name string) string {
	return strings.ToLower(strings.ReplaceAll(name, " ", "_"))
}

// differInCase reports whether two names with the same Fold differ by more than blanks for underscores.
func differInCase(a, b string) bool {
	return strings.ReplaceAll(a, " ", "_") != strings.ReplaceAll(b, " ", "_")
}
