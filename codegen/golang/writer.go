package golang

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/z120c/z120c/ast/source"
)

// A writer writes code as gofmt would leave it. Running gofmt itself would take longer than all the rest of gen.
type writer struct{ bytes.Buffer }

// newWriter makes room for about so many bytes a method, and an event.
func (m *model) newWriter(header string, perMethod, perEvent int) *writer {
	w, size := new(writer), 0
	for _, in := range m.instances {
		for _, f := range in.methods {
			size += perMethod + perEvent*len(f.events)
		}
	}
	w.Grow(size)
	w.WriteString(header)
	return w
}

func (w *writer) line(format string, args ...any) {
	fmt.Fprintf(&w.Buffer, format, args...)
	w.WriteByte('\n')
}

// endList closes a literal, on its own line if it has any element, and leaves a blank line.
func (w *writer) endList() {
	if bytes.HasSuffix(w.Bytes(), []byte("{\n")) {
		w.Truncate(w.Len() - 1)
	}
	w.line("}\n")
}

// doc writes paragraphs as a comment. Each must end as a sentence does, or gofmt may take it for a heading.
func (w *writer) doc(indent string, paragraphs ...string) {
	first := true
	for _, paragraph := range paragraphs {
		if paragraph == "" {
			continue
		}
		if !first {
			w.WriteString(indent + "//\n")
		}
		first = false
		w.wrap(indent+"// ", indent+"// ", paragraph)
	}
}

// item writes one entry of a list in a comment.
func (w *writer) item(text string) { w.wrap("//   - ", "//     ", text) }

var unpair = strings.NewReplacer("``", "` ` ", "''", "' ' ")

// wrap breaks only before a letter: at the start of a line, a dash, a digit or +build has a meaning.
func (w *writer) wrap(first, rest, text string) {
	const width = 80
	w.WriteString(first)
	column := 0
	if text = source.Printable(text); strings.ContainsAny(text, "`'") {
		text = unpair.Replace(text)
	}
	for word := range strings.FieldsSeq(text) {
		if initial, _ := utf8.DecodeRuneInString(word); column > 0 && column+len(word) > width && unicode.IsLetter(initial) {
			w.WriteString("\n" + rest)
			column = 0
		} else if column > 0 {
			w.WriteByte(' ')
		}
		w.WriteString(word)
		column += len(word) + 1
	}
	w.WriteByte('\n')
}

// A field is one line of a struct.
type field struct{ doc, name, typeName string }

// structType aligns the types of the fields.
func (w *writer) structType(name string, fields []field) {
	if len(fields) == 0 {
		w.line("type %s struct{}", name)
		return
	}
	w.line("type %s struct {", name)
	width := 0
	for i, f := range fields {
		if i == 0 || f.doc != "" {
			width = widest(fields[i:])
		}
		w.doc("\t", f.doc)
		w.line("\t%-*s %s", width, f.name, f.typeName)
	}
	w.line("}")
}

// widest measures the names up to the next comment, where gofmt begins to align anew.
func widest(fields []field) (width int) {
	for i, f := range fields {
		if i > 0 && f.doc != "" {
			break
		}
		width = max(width, utf8.RuneCountInString(f.name))
	}
	return width
}

// sentence makes a user's text end as a sentence does, after a lead-in. It returns nothing for no text.
func sentence(lead, text string) string {
	if text = strings.TrimSpace(text); text == "" {
		return ""
	}
	return lead + strings.TrimSuffix(text, ".") + "."
}
