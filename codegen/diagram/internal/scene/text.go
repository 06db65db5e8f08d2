package scene

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/z120c/z120c/ast/source"
)

// A Font is a style of Helvetica, or of Arial or Liberation Sans, which have the same widths.
type Font uint8

// The fonts.
const (
	Plain Font = iota
	Bold
	Small
)

func (f Font) size() int {
	if f == Small {
		return 11
	}
	return 13
}

func (f Font) lineHeight() int { return f.size() + 3 }

// Text is a string that has been broken into lines and measured.
type Text struct {
	Lines []string
	Font  Font
	Width int
	// Whole is the string for a tooltip, if the lines are not just that.
	Whole string
}

// Height returns the height of all the lines.
func (t *Text) Height() int { return len(t.Lines) * t.Font.lineHeight() }

// asciiWidths are Helvetica's, from the space on, in thousandths of the size.
var asciiWidths = [...]int{
	278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
	556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
	1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
	667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
	333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
	556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
}

// advance returns the width of a rune in thousandths of a pixel. Outside ASCII it errs on the wide side.
func (f Font) advance(r rune) int {
	thousandths := 1000
	switch {
	case ' ' <= r && r <= '~':
		thousandths = asciiWidths[r-' ']
	case unicode.Is(unicode.Mn, r):
		thousandths = 0
	case !unicode.IsLetter(r), width.LookupRune(r).Kind() == width.EastAsianWide, width.LookupRune(r).Kind() == width.EastAsianFullwidth:
	case unicode.IsUpper(r):
		thousandths = 780
	default:
		thousandths = 640
	}
	if f == Bold {
		thousandths += 60
	}
	return thousandths * f.size()
}

// Wrap breaks a string into lines no wider than a limit, and cuts it short after so many.
// It keeps the string's own line breaks, and allows a line more for each.
func Wrap(text string, font Font, limit, mostLines int) Text {
	const mostBreaks = 20
	t := Text{Font: font}
	if text = strings.TrimSpace(text); mostLines > 1 {
		mostLines += min(mostBreaks, strings.Count(text, "\n"))
	}
	for rest, later := "", text; rest != "" || later != ""; {
		if rest == "" {
			rest, later, _ = strings.Cut(later, "\n")
			rest = Clean(rest)
			continue
		}
		end, used := font.fit(rest, limit*1000)
		line := strings.TrimRight(rest[:end], " ")
		if rest = strings.TrimLeft(rest[end:], " "); len(rest)+len(later) > 0 && len(t.Lines)+1 == mostLines {
			line, used, rest, later = line+"…", used+font.advance('…'), "", ""
		}
		t.Lines, t.Width = append(t.Lines, line), max(t.Width, (used+999)/1000)
	}
	if len(t.Lines) > 1 || len(t.Lines) == 1 && strings.HasSuffix(t.Lines[0], "…") {
		t.Whole = Clean(text)
	}
	return t
}

// RightToLeft reports whether the first letter of a text is of a script that is written so.
func RightToLeft(text string) bool {
	for _, r := range text {
		if unicode.IsLetter(r) {
			return r >= utf8.RuneSelf && unicode.In(r, unicode.Hebrew, unicode.Arabic, unicode.Syriac, unicode.Thaana, unicode.Nko)
		}
	}
	return false
}

// Clean returns text as one line that any format can hold, with single blanks.
func Clean(text string) string {
	text = source.Printable(text)
	if strings.Contains(text, "  ") {
		return strings.Join(strings.Fields(text), " ")
	}
	return strings.TrimSpace(text)
}

// fit returns how much of a text goes on a line, and its width. It breaks at the last good place, if there is one.
func (f Font) fit(text string, limit int) (end, used int) {
	goodEnd, goodUsed := 0, 0
	for at, r := range text {
		if (r == ' ' || r == '(') && used > limit/4 {
			goodEnd, goodUsed = at, used
		}
		if used+f.advance(r) > limit && at > 0 {
			if goodEnd > 0 {
				return goodEnd, goodUsed
			}
			return at, used
		}
		if used += f.advance(r); (r == ',' || r == '_') && used > limit/2 {
			goodEnd, goodUsed = at+1, used
		}
	}
	return len(text), used
}

// MermaidText writes as an entity every character that Mermaid, or the HTML and Markdown under it, could act on.
func MermaidText(text string) string {
	var b strings.Builder
	for _, r := range Clean(text) {
		if r >= utf8.RuneSelf || unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" ,.()/!?=", r) {
			b.WriteRune(r)
		} else {
			b.WriteString("#" + strconv.Itoa(int(r)) + ";")
		}
	}
	return cmp.Or(b.String(), "#32;")
}
