// Package editor answers what a text editor asks about a folder of charts: their faults, what
// a name stands for, what may be typed next, and how to mend things. It works on spans, and
// knows nothing of the protocol, which is in package lsp.
//
// A Snapshot holds one version of every File, and never changes. It divides them into Units,
// each of which is what one would give to z120c check.
package editor

import (
	"strings"
	"sync"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/parser"
)

// Options are the flags of z120c check.
type Options struct {
	// Of these, Entry is taken only in the units that have such a chart.
	z120c.Options
	// Severity returns the one that the user wants for a diagnostic, or none to leave it out.
	Severity func(*source.Diagnostic) source.Severity
	// LineEnds are those of the editor.
	LineEnds LineEnds
}

// A File is one version of a file, parsed.
type File struct {
	*Text
	// Path is absolute, unless the file is in no folder. It is one of the file's names, and may lead through links.
	Path string
	// Open says that the text is the editor's, which gave it the Version.
	Open    bool
	Version int32

	tree    *ast.File
	limits  source.Limits
	faults  source.Diagnostics
	saved   saved // of a closed file
	links   func() links
	outline func() *outline
}

// openFile parses an editor's text, which needs no decoding. DOS end marks and carriage returns are replaced
// byte for byte, so that all places stay.
func openFile(path string, version int32, text *Text, options *Options) *File {
	kept := strings.TrimRight(text.content, "\x1a\x00\r\n ")
	blanked := kept + endMarks.Replace(text.content[len(kept):])
	if strings.Contains(blanked, "\r") {
		blanked = carriageReturns.Replace(blanked)
	}
	tree, faults := parser.ParseText(&source.File{Name: path, Text: blanked}, options.Limits)
	f := newFile(tree, faults, options.Limits)
	f.Text, f.Open, f.Version = text, true, version
	return f
}

var (
	endMarks        = strings.NewReplacer("\x1a", " ", "\x00", " ")
	carriageReturns = strings.NewReplacer("\r\n", " \n", "\r", "\n")
)

func newFile(tree *ast.File, faults source.Diagnostics, limits source.Limits) *File {
	return &File{
		Path: tree.Source.Name, tree: tree, faults: faults, limits: limits,
		links:   sync.OnceValue(func() links { return linksOf(tree) }),
		outline: sync.OnceValue(func() *outline { return outlineOf(tree, limits) }),
	}
}

// Broken reports whether the file has a syntax error.
func (f *File) Broken() bool { return f.faults.HasErrors() }

// Span returns a stretch of the file, which is empty if it ends before it starts.
func (f *File) Span(start, end int) source.Span { return f.tree.Source.Span(start, max(start, end)) }

// touches counts the end of a span as part of it, for a cursor stands between characters.
func touches(a, b source.Span) bool { return a.File == b.File && a.Start <= b.End && b.Start <= a.End }

func holds(outer, inner source.Span) bool {
	return outer.File == inner.File && outer.Start <= inner.Start && inner.End <= outer.End
}
