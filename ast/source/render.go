package source

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Render returns d as a terminal shows it: the message, the source line with
// a caret, the related places and the hint.
func (d *Diagnostic) Render(colour bool) string {
	r := renderer{colour: colour}
	tint := red
	if d.Severity == Warning {
		tint = yellow
	}
	r.heading(d.Span, r.paint(tint, string(d.Severity)), fmt.Sprintf("%s [%s]", d.Message, d.Code))
	r.excerpt(d.Span, tint)
	for _, related := range d.Related {
		r.text.WriteString("  ")
		r.heading(related.Span, r.paint(cyan, "note"), related.Message)
		r.excerpt(related.Span, cyan)
	}
	if d.Hint != "" {
		fmt.Fprintf(&r.text, "  %s: %s\n", r.paint(cyan, "hint"), Printable(d.Hint))
	}
	return r.text.String()
}

type tint string

const (
	red    tint = "\x1b[1;31m"
	yellow tint = "\x1b[1;33m"
	cyan   tint = "\x1b[1;36m"
)

type renderer struct {
	text   strings.Builder
	colour bool
}

func (r *renderer) paint(t tint, text string) string {
	if !r.colour {
		return text
	}
	return string(t) + text + "\x1b[0m"
}

func (r *renderer) heading(span Span, kind, message string) {
	if span.File != nil {
		fmt.Fprintf(&r.text, "%s: ", Printable(span.Position().String()))
	}
	fmt.Fprintf(&r.text, "%s: %s\n", kind, Printable(message))
}

// excerpt shows the line of span, cut to a window around it.
func (r *renderer) excerpt(span Span, t tint) {
	const window = 100
	if span.File == nil || span.File.Text == "" {
		return
	}
	line, start := span.line()
	end := min(start+int(span.End-span.Start), start+window, len(line))
	before, marked, after := line[max(0, start-window):start], line[start:end], line[end:min(end+window, len(line))]
	if start > window {
		before = "…" + before
	}
	if end+window < len(line) {
		after += "…"
	}
	before, marked, after = showable(before), showable(marked), showable(after)
	fmt.Fprintf(&r.text, "%6d | %s\n", span.Position().Line, before+marked+after)
	fmt.Fprintf(&r.text, "%6s | %*s%s\n", "", cells(before), "", r.paint(t, strings.Repeat("^", max(1, cells(marked)))))
}

func showable(text string) string {
	return Printable(strings.ReplaceAll(strings.ToValidUTF8(text, ""), "\t", "    "))
}

// cells returns how many columns of a terminal text takes.
func cells(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
