package fence

import "strings"

const (
	tabStop = 4
	// codeIndent is the indentation from which a line is code, and begins no other block.
	codeIndent = 4
)

// A line is one line of a page, with a cursor that moves from left to right.
type line struct {
	number  int
	start   int    // the offset in the page
	text    string // without the line end
	trimmed string // without the blanks at its end too
	// ruleFrom is the offset from which the line has only blanks and copies of its last character.
	// It spares a search for a thematic break after each of many markers.
	ruleFrom int

	at     int // the cursor's offset in text
	column int // the cursor's column, where a tab reaches the next tab stop
	// restOfTab counts the columns that remain of a tab before at. A container may take only part of one.
	restOfTab int

	// The rest is noted while the line is read, for the blocks on it and next to it.

	isEmpty        bool // it has nothing but the marks of containers
	opensItem      bool // it has the marker of an item
	isFirstInItem  bool // its leaf is the first thing in an item
	beginsNextItem bool // it ends the innermost item, and no other container, by beginning another
	cutsLiteral    bool // it ends literal text by ending the text's container
}

// split returns the lines of a page, after any byte order mark.
func split(page string) (lines []line) {
	at := len(page) - len(strings.TrimPrefix(page, "\uFEFF"))
	for at < len(page) {
		size := strings.IndexAny(page[at:], "\r\n")
		if size < 0 {
			size = len(page) - at
		}
		lines = append(lines, newLine(len(lines), at, page[at:at+size]))
		at += size + len(lineEnd(page[at+size:]))
	}
	return lines
}

func newLine(number, start int, text string) line {
	l := line{number: number, start: start, text: text, trimmed: strings.TrimRight(text, " \t")}
	if l.trimmed != "" {
		last := l.trimmed[len(l.trimmed)-1:]
		l.ruleFrom = len(strings.TrimRight(l.trimmed, last+" \t"))
	}
	return l
}

// lineEnd returns the line end that a text begins with. \r\r\n is what converting a file twice leaves.
func lineEnd(text string) string {
	for _, end := range []string{"\r\n", "\r\r\n", "\r", "\n"} {
		if strings.HasPrefix(text, end) {
			return end
		}
	}
	return ""
}

// end returns the offset in the page of the line's end.
func (l *line) end() int { return l.start + len(l.text) }

// isBlank reports whether only blanks follow the cursor.
func (l *line) isBlank() bool { return l.at >= len(l.trimmed) }

// rest returns what follows the cursor, without the blanks around it.
func (l *line) rest() string {
	if l.isBlank() {
		return ""
	}
	return strings.TrimLeft(l.trimmed[l.at:], " \t")
}

// indent returns how many columns of blanks follow the cursor.
func (l *line) indent() int {
	ahead := *l
	ahead.skipIndent()
	return ahead.column - l.column
}

// isIndentedBy is indent() >= columns, without looking any further.
func (l *line) isIndentedBy(columns int) bool {
	ahead := *l
	ahead.skipBlanks(columns)
	return ahead.column-l.column == columns
}

// skipBlank passes one column, if that is blank.
func (l *line) skipBlank() bool {
	switch {
	case l.restOfTab > 0:
		l.restOfTab--
	case strings.HasPrefix(l.text[l.at:], " "):
		l.at++
	case strings.HasPrefix(l.text[l.at:], "\t"):
		l.at++
		l.restOfTab = tabStop - 1 - l.column%tabStop
	default:
		return false
	}
	l.column++
	return true
}

// skipBlanks passes at most so many blank columns.
func (l *line) skipBlanks(columns int) {
	for range columns {
		if !l.skipBlank() {
			return
		}
	}
}

func (l *line) skipIndent() { l.skipBlanks(tabStop * (len(l.text) + 1)) }

// skipMarker passes the indentation, and then a marker of so many bytes.
func (l *line) skipMarker(size int) {
	l.skipIndent()
	l.at += size
	l.column += size
}

// isThematicBreak reports whether the rest is three or more of one of - * _, with any blanks between them.
func (l *line) isThematicBreak() bool {
	rest := l.rest()
	if rest == "" || l.at < l.ruleFrom {
		return false
	}
	mark := rest[:1]
	return consistsOf(mark, "-*_") && strings.Count(rest, mark) >= 3
}
