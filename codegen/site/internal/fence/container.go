package fence

import "strings"

type containerKind uint8

const (
	quote containerKind = iota
	item
	admonition
)

// A container is an open block that holds other blocks.
type container struct {
	kind containerKind
	// width is the indentation that a line needs to stay in an item or an admonition.
	// Of a quote, it is the indentation of the first >.
	width int
	// isEmpty is set while an item has nothing but its marker.
	isEmpty bool
}

// margin returns what continues the container on a new line.
func (c container) margin() string {
	blanks := strings.Repeat(" ", c.width)
	if c.kind == quote {
		return blanks + "> "
	}
	return blanks
}

// match passes the marks of the open containers, and returns how many of them go on.
func (f *finder) match(l *line) int {
	for depth, c := range f.containers {
		if !f.continues(c, l) {
			return depth
		}
	}
	return len(f.containers)
}

// continues passes the container's mark, if the line has it.
func (f *finder) continues(c container, l *line) bool {
	if c.kind == quote {
		return !f.isCodeIndented(l) && skipQuoteMark(l)
	}
	if l.isBlank() {
		return !c.isEmpty // an item can begin with at most one blank line
	}
	if !l.isIndentedBy(c.width) {
		return false
	}
	l.skipBlanks(c.width)
	return true
}

func skipQuoteMark(l *line) bool {
	if !strings.HasPrefix(l.rest(), ">") {
		return false
	}
	l.skipMarker(1)
	l.skipBlank() // one blank belongs to the mark
	return true
}

// beginContainer passes the marker of a quote or an item, if the line goes on with one.
// afterText says that the line would otherwise continue a paragraph, and not lazily.
func (f *finder) beginContainer(l *line, afterText bool) (container, bool) {
	if f.isCodeIndented(l) || l.isThematicBreak() {
		return container{}, false
	}
	indent := l.indent()
	if skipQuoteMark(l) {
		return container{kind: quote, width: indent}, true
	}
	rest := l.rest()
	marker := itemMarker(rest)
	isEmpty := marker == rest
	if marker == "" || afterText && (isEmpty || !canInterruptParagraph(marker)) {
		return container{}, false
	}
	l.skipMarker(len(marker))
	gap := l.indent()
	if isEmpty || gap > codeIndent {
		gap = 1 // any further blanks indent the item's content
	}
	l.skipBlanks(gap)
	width := indent + len(marker) + gap
	if isFootnote(marker) {
		width = indent + codeIndent
	}
	return container{kind: item, width: width, isEmpty: isEmpty}, true
}

// itemMarker returns the marker of an item that a text begins with, or "".
func itemMarker(text string) string {
	word := text
	if end := strings.IndexAny(text, " \t"); end >= 0 {
		word = text[:end]
	}
	if isBullet(word) || isFootnote(word) || isOrdinal(word) {
		return word
	}
	return ""
}

// isBullet includes the markers of a definition.
func isBullet(word string) bool { return len(word) == 1 && consistsOf(word, "-+*:~") }

func isFootnote(word string) bool {
	return strings.HasPrefix(word, "[^") && strings.HasSuffix(word, "]:")
}

// isOrdinal knows CommonMark's 1. and 1), and Pandoc's letters, Roman numerals and parentheses.
func isOrdinal(word string) bool {
	const mostDigits = 9 // CommonMark's limit
	if !strings.HasSuffix(word, ".") && !strings.HasSuffix(word, ")") {
		return false
	}
	number := word[:len(word)-1]
	if strings.HasSuffix(word, ")") {
		number = strings.TrimPrefix(number, "(")
	}
	switch {
	case consistsOf(number, "0123456789"):
		return len(number) <= mostDigits
	case len(number) == 1:
		return consistsOf(number, "abcdefghijklmnopqrstuvwxyz#@")
	}
	return consistsOf(number, "ivx")
}

// canInterruptParagraph is false of numbers other than 1, which may well be the end of a wrapped sentence.
func canInterruptParagraph(marker string) bool {
	if isBullet(marker) || isFootnote(marker) {
		return true
	}
	number := strings.TrimLeft(marker, "0")
	return number == "1." || number == "1)"
}

// isAdmonition knows those of MkDocs, and its tabs.
func isAdmonition(text string) bool {
	mark, title, _ := strings.Cut(text, " ")
	switch strings.TrimRight(mark, "+") {
	case "!!!", "???", "===", "===!":
		return title != ""
	}
	return false
}
