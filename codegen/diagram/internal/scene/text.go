package scene

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/grapheme"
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

// advance returns the width of a grapheme cluster in thousandths of a pixel.
func (f Font) advance(cluster string) int {
	thousandths := clusterWidth(cluster)
	if f == Bold {
		thousandths += 60
	}
	return thousandths * f.size()
}

// clusterWidth is in thousandths of the size. Outside ASCII it errs on the wide side.
func clusterWidth(cluster string) int {
	if len(cluster) == 1 {
		return runeWidth(rune(cluster[0]))
	}
	if isEmoji(cluster) {
		return 1300 // one picture, of however many runes
	}
	sum := 0
	for _, r := range cluster {
		sum += runeWidth(r)
	}
	return sum
}

// isEmoji knows the blocks of pictographs and flags, and the older symbols that are shown as emoji.
func isEmoji(cluster string) bool {
	const emojiSelector = '\uFE0F'
	first, _ := utf8.DecodeRuneInString(cluster)
	isPictograph := 0x1F000 <= first && first <= 0x1FAFF
	isOlderSymbol := 0x2300 <= first && first <= 0x2BFF && (isWide(first) || len(cluster) > utf8.RuneLen(first))
	return isPictograph || isOlderSymbol || strings.ContainsRune(cluster, emojiSelector)
}

func isWide(r rune) bool {
	kind := width.LookupRune(r).Kind()
	return kind == width.EastAsianWide || kind == width.EastAsianFullwidth
}

func runeWidth(r rune) int {
	switch {
	case ' ' <= r && r <= '~':
		return asciiWidths[r-' ']
	case unicode.In(r, unicode.Mn, unicode.Join_Control):
		return 0
	case !unicode.IsLetter(r), isWide(r):
		return 1000
	case unicode.IsUpper(r):
		return 780
	}
	return 640
}

// Wrap breaks a string into lines no wider than a limit, and never inside a grapheme cluster.
// It keeps the string's own line breaks, and allows a line more for each.
// What does not fit in mostLines gives way to an ellipsis, and is kept in Whole.
func Wrap(text string, font Font, limit, mostLines int) Text {
	const mostBreaks = 20 // later lines are cut like any others
	t := Text{Font: font}
	text = strings.TrimSpace(text)
	if mostLines > 1 {
		mostLines += min(mostBreaks, strings.Count(text, "\n"))
	}
	rest := ""    // of the string's current line
	later := text // its other lines
	for rest != "" || later != "" {
		if rest == "" {
			rest, later, _ = strings.Cut(later, "\n")
			rest = Clean(rest)
			continue
		}
		end, used := font.fit(rest, limit*1000)
		line := strings.TrimRight(rest[:end], " ")
		rest = rest[end:]
		if grapheme.First(rest) == " " {
			rest = rest[1:]
		}
		isCut := len(t.Lines)+1 == mostLines && (rest != "" || later != "")
		if isCut {
			line += "…"
			used += font.advance("…")
		}
		t.Lines = append(t.Lines, line)
		t.Width = max(t.Width, (used+999)/1000)
		if isCut {
			break
		}
	}
	if len(t.Lines) > 1 || len(t.Lines) == 1 && strings.HasSuffix(t.Lines[0], "…") {
		t.Whole = Clean(text)
	}
	return t
}

var rightToLeftScripts = []*unicode.RangeTable{
	unicode.Hebrew, unicode.Arabic, unicode.Syriac, unicode.Thaana, unicode.Nko,
}

// RightToLeft reports whether the first letter of a text is of a script that is written so.
func RightToLeft(text string) bool {
	for _, r := range text {
		if unicode.IsLetter(r) {
			return r >= utf8.RuneSelf && unicode.In(r, rightToLeftScripts...)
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

// fit returns how much of a text goes on a line, which is at least one cluster, and its width.
// The limit and the width are in thousandths of a pixel. It breaks at the last good place, if there is one:
// before a blank or a bracket, or after a comma or an underscore, unless that leaves a very short line.
func (f Font) fit(text string, limit int) (end, used int) {
	var goodEnd, goodUsed int
	for end < len(text) {
		cluster := grapheme.First(text[end:])
		if (cluster == " " || cluster == "(") && used > limit/4 {
			goodEnd = end
			goodUsed = used
		}
		advance := f.advance(cluster)
		if used+advance > limit && end > 0 {
			if goodEnd > 0 {
				return goodEnd, goodUsed
			}
			return end, used
		}
		end += len(cluster)
		used += advance
		if (cluster == "," || cluster == "_") && used > limit/2 {
			goodEnd = end
			goodUsed = used
		}
	}
	return end, used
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
