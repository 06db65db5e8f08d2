package gocode

import (
	"bytes"
	"fmt"
	"go/format"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/z120c/z120c/ast/source"
)

// A Writer writes code as gofmt would leave it. Running gofmt itself would take longer than all the rest of gen.
type Writer struct{ bytes.Buffer }

// Line writes a line, as Printf does.
func (w *Writer) Line(format string, args ...any) {
	fmt.Fprintf(&w.Buffer, format, args...)
	w.WriteByte('\n')
}

// EndList closes a literal, on its own line if it has any element, and leaves a blank line.
func (w *Writer) EndList() {
	if bytes.HasSuffix(w.Bytes(), []byte("{\n")) {
		w.Truncate(w.Len() - 1)
	}
	w.Line("}\n")
}

// Doc writes paragraphs as a comment. Each must end as a sentence does, or gofmt may take it for a heading.
func (w *Writer) Doc(indent string, paragraphs ...string) {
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

// Item writes one entry of a list in a comment.
func (w *Writer) Item(text string) { w.wrap("//   - ", "//     ", text) }

// unpair keeps gofmt from turning pairs of quotes in a comment into typographic ones.
var unpair = strings.NewReplacer("``", "` ` ", "''", "' ' ")

// wrap writes a text in lines, of which the first and the rest have different beginnings.
// It breaks only before a letter: at the start of a line, a dash, a digit or +build has a meaning.
func (w *Writer) wrap(first, rest, text string) {
	const width = 80
	w.WriteString(first)
	column := 0
	text = source.Printable(text)
	if strings.ContainsAny(text, "`'") {
		text = unpair.Replace(text)
	}
	for word := range strings.FieldsSeq(text) {
		initial, _ := utf8.DecodeRuneInString(word)
		if column > 0 && column+len(word) > width && unicode.IsLetter(initial) {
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

// A Field is one line of a struct.
type Field struct{ Doc, Name, Type string }

// Struct declares a struct type, and aligns the types of its fields.
func (w *Writer) Struct(name string, fields []Field) {
	if len(fields) == 0 {
		w.Line("type %s struct{}", name)
		return
	}
	w.Line("type %s struct {", name)
	width := 0
	for i, f := range fields {
		if i == 0 || f.Doc != "" {
			width = widest(fields[i:])
		}
		w.Doc("\t", f.Doc)
		w.Line("\t%-*s %s", width, f.Name, f.Type)
	}
	w.Line("}")
}

// widest measures the names up to the next comment, where gofmt begins to align anew.
func widest(fields []Field) (width int) {
	for i, f := range fields {
		if i > 0 && f.Doc != "" {
			break
		}
		width = max(width, utf8.RuneCountInString(f.Name))
	}
	return width
}

// Sentence makes a user's text end as a sentence does, after a lead-in. It returns nothing for no text.
func Sentence(lead, text string) string {
	text = strings.TrimSpace(text)
	if text == "" {
		return ""
	}
	return lead + strings.TrimSuffix(text, ".") + "."
}

// A Part is a generated file from its imports on. Its Name has no suffix.
type Part struct {
	Name string
	Text []byte
}

// Format lays out a part's text as gofmt does.
func Format(text []byte) ([]byte, error) {
	const clause = "package p\n\n"
	if len(text) == 0 {
		return nil, nil
	}
	formatted, err := format.Source(append([]byte(clause), text...))
	return bytes.TrimPrefix(formatted, []byte(clause)), err
}
