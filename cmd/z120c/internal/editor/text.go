package editor

import (
	"sort"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"
)

// A Text has "\n" as its only line end, and counts columns as editors do: from 0, in UTF-16 units.
type Text struct {
	content string
	lineEnd string // as the editor has it
	rule    LineEnds
	index   func() textIndex // made at its first use
}

// A textIndex turns an offset in bytes into a line and a column by two binary searches.
type textIndex struct {
	lineStarts []int32
	wide       []wideRune
}

// A wideRune is a character of several bytes.
type wideRune struct {
	end int32
	// surplus is how many more bytes than UTF-16 units the text has up to end.
	surplus int32
}

// LineEnds says what an editor takes for the end of a line.
type LineEnds uint8

const (
	// AnyLineEnd is the protocol's rule: LF, CR LF or CR. So CR CR LF ends two lines.
	AnyLineEnd LineEnds = iota
	// LineFeedOnly takes LF and CR LF. Any other CR is a character of its line.
	LineFeedOnly
)

var anyLineEnd = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// unify makes "\n" of every line end.
func (rule LineEnds) unify(text string) string {
	if rule == LineFeedOnly {
		return strings.ReplaceAll(text, "\r\n", "\n")
	}
	return anyLineEnd.Replace(text)
}

func (rule LineEnds) normalize(text string) string {
	return rule.unify(strings.ToValidUTF8(text, "\uFFFD"))
}

// lineEndOf guesses the line end that a text is written with.
func lineEndOf(text string) string {
	switch {
	case strings.Contains(text, "\r\n"):
		return "\r\n"
	case strings.Contains(text, "\r") && !strings.Contains(text, "\n"):
		return "\r"
	}
	return "\n"
}

// NewText takes an editor's text.
func NewText(text string, rule LineEnds) *Text {
	return newText(rule.normalize(text), lineEndOf(text), rule)
}

func newText(content, lineEnd string, rule LineEnds) *Text {
	return &Text{
		content: content,
		lineEnd: lineEnd,
		rule:    rule,
		index:   sync.OnceValue(func() textIndex { return indexOf(content) }),
	}
}

func indexOf(content string) textIndex {
	x := textIndex{lineStarts: []int32{0}}
	surplus := 0
	for at, r := range content {
		if r == '\n' {
			x.lineStarts = append(x.lineStarts, int32(at+1))
		} else if r >= utf8.RuneSelf {
			surplus += utf8.RuneLen(r) - utf16.RuneLen(r)
			x.wide = append(x.wide, wideRune{end: int32(at + utf8.RuneLen(r)), surplus: int32(surplus)})
		}
	}
	return x
}

// Replace returns the text with another between two offsets. A text of one line learns its line end from the new one.
func (t *Text) Replace(start, end int, text string) *Text {
	edited := t.content[:start] + t.rule.normalize(text) + t.content[max(start, end):]
	if !strings.Contains(t.content, "\n") {
		return newText(edited, lineEndOf(text), t.rule)
	}
	return newText(edited, t.lineEnd, t.rule)
}

// WithLineEnds gives some new text the line ends that this one had.
func (t *Text) WithLineEnds(text string) string { return strings.ReplaceAll(text, "\n", t.lineEnd) }

// unitsBefore returns the length of the text up to an offset, in UTF-16 units.
func (x textIndex) unitsBefore(offset int32) int32 {
	if n := sort.Search(len(x.wide), func(i int) bool { return x.wide[i].end > offset }); n > 0 {
		return offset - x.wide[n-1].surplus
	}
	return offset
}

// Locate returns the line and the column of an offset.
func (t *Text) Locate(offset int32) (line, column uint32) {
	x := t.index()
	n := sort.Search(len(x.lineStarts), func(i int) bool { return x.lineStarts[i] > offset }) - 1
	return uint32(n), uint32(x.unitsBefore(offset) - x.unitsBefore(x.lineStarts[n]))
}

// Offset is the inverse of Locate. A column past the end of its line is that end,
// and one inside a character is its start.
func (t *Text) Offset(line, column uint32) int {
	starts := t.index().lineStarts
	if int64(line) >= int64(len(starts)) {
		return len(t.content)
	}
	start := int(starts[line])
	left := int64(column)
	for at, r := range t.content[start:] {
		left -= int64(utf16.RuneLen(r))
		if left < 0 || r == '\n' {
			return start + at
		}
	}
	return len(t.content)
}
