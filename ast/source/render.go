package source

import (
	"fmt"
	"strings"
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

// A tint is the escape sequence that sets a colour.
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

// excerpt shows the line on which a span starts, with carets under the span.
func (r *renderer) excerpt(span Span, t tint) {
	if span.File == nil || span.File.Text == "" {
		return
	}
	line, start := span.line()
	e := newExcerpt(line, start, start+int(span.End-span.Start))
	margin := strings.Repeat(" ", cells(e.before))
	carets := strings.Repeat("^", max(1, cells(e.marked)))
	fmt.Fprintf(&r.text, "%6d | %s\n", span.Position().Line, e.before+e.marked+e.after)
	fmt.Fprintf(&r.text, "%6s | %s%s\n", "", margin, r.paint(t, carets))
}
