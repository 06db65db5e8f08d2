// Package editor answers what a text editor asks about a folder of charts: their faults, what
// a name stands for, what may be typed next, and how to mend things. It works on spans, and
// knows nothing of the protocol, which is in package lsp.
//
// A Snapshot holds one version of every File, and never changes. It divides them into Units,
// each of which is what one would give to z120c check.
package editor

import (
	"sync"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

// Options are the flags of z120c check.
type Options struct {
	Parser parser.Options
	Lower  lower.Options
	Report report.Options
	// Entry is taken in the units that have such a chart.
	Entry string
	// Severity returns the one that the user wants for a diagnostic, or none to leave it out.
	Severity func(*source.Diagnostic) source.Severity
}

// A File is one version of a file, parsed.
type File struct {
	*Text
	// Path is absolute, unless the file is in no folder.
	Path string
	// Open says that the text is the editor's, which gave it the Version.
	Open    bool
	Version int32

	tree    *ast.File
	faults  source.Diagnostics
	stamp   stamp
	links   func() links
	outline func() *outline
}

// NewOpenFile parses an editor's text.
func NewOpenFile(path string, version int32, text *Text, options *Options) *File {
	f := newFile(path, text.content, options)
	f.Text, f.Open, f.Version = text, true, version
	return f
}

func newFile(path, data string, options *Options) *File {
	f := &File{Path: path}
	f.tree, f.faults = parser.ParseString(path, data, options.Parser)
	f.Text = newText(f.tree.Source.Text, lineEndOf(data))
	f.links = sync.OnceValue(func() links { return linksOf(f.tree) })
	f.outline = sync.OnceValue(func() *outline { return outlineOf(f.tree) })
	return f
}

// Broken reports whether the file has a syntax error.
func (f *File) Broken() bool { return f.faults.HasErrors() }

// Span returns a stretch of the file. It ends where the parser's text does, which leaves out a DOS end mark.
func (f *File) Span(start, end int) source.Span {
	size := len(f.tree.Source.Text)
	return f.tree.Source.Span(min(start, size), min(max(start, end), size))
}

// touches counts the end of a span as part of it, for a cursor stands between characters.
func touches(a, b source.Span) bool { return a.File == b.File && a.Start <= b.End && b.Start <= a.End }

func holds(outer, inner source.Span) bool {
	return outer.File == inner.File && outer.Start <= inner.Start && inner.End <= outer.End
}
