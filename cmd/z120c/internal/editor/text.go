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
	index   func() textIndex
}

type textIndex struct {
	lineStarts []int32
	wide       []wideRune
}

// A wideRune is one of several bytes. Its surplus is how many more bytes than units the text has up to its end.
type wideRune struct{ end, surplus int32 }

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

func normalize(text string) string { return lineEnds.Replace(strings.ToValidUTF8(text, "\uFFFD")) }

func lineEndOf(text string) string {
	if strings.Contains(text, "\r\n") {
		return "\r\n"
	}
	return "\n"
}

// NewText takes an editor's text.
func NewText(text string) *Text { return newText(normalize(text), lineEndOf(text)) }

func newText(content, lineEnd string) *Text {
	return &Text{content, lineEnd, sync.OnceValue(func() textIndex {
		x, surplus := textIndex{lineStarts: []int32{0}}, 0
		for at, r := range content {
			if r == '\n' {
				x.lineStarts = append(x.lineStarts, int32(at+1))
			} else if r >= utf8.RuneSelf {
				surplus += utf8.RuneLen(r) - utf16.RuneLen(r)
				x.wide = append(x.wide, wideRune{int32(at + utf8.RuneLen(r)), int32(surplus)})
			}
		}
		return x
	})}
}

// Replace returns the text with another between two offsets.
func (t *Text) Replace(start, end int, text string) *Text {
	edited := t.content[:start] + normalize(text) + t.content[max(start, end):]
	if !strings.Contains(t.content, "\n") {
		return newText(edited, lineEndOf(text))
	}
	return newText(edited, t.lineEnd)
}

// WithLineEnds gives some new text the line ends that this one had.
func (t *Text) WithLineEnds(text string) string { return strings.ReplaceAll(text, "\n", t.lineEnd) }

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

// Offset is the inverse of Locate. A column past the end of its line is that end, and one inside a character is its start.
func (t *Text) Offset(line, column uint32) int {
	starts := t.index().lineStarts
	if int64(line) >= int64(len(starts)) {
		return len(t.content)
	}
	start, left := int(starts[line]), int64(column)
	for at, r := range t.content[start:] {
		if left -= int64(utf16.RuneLen(r)); left < 0 || r == '\n' {
			return start + at
		}
	}
	return len(t.content)
}
