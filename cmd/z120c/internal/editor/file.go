package editor

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/parser"
)

// Options are the settings of z120c check, and what must be known of the editor.
type Options struct {
	// Of these, Entry is taken only in the units that have such a chart, and Instances in those that have one of them.
	z120c.Options
	// Severity returns the one that the user wants for a diagnostic, or "" to leave the diagnostic out.
	Severity func(*source.Diagnostic) source.Severity
	// LineEnds are those of the editor.
	LineEnds LineEnds
}

// searchLimits returns the limits of a search for one request, which stops when the request's context ends.
func (o *Options) searchLimits(ctx context.Context) source.Limits {
	return o.Limits.WithDefaults().WithContext(ctx)
}

// A File is one version of a file, parsed. It never changes.
type File struct {
	// Text has the same offsets as the text of the tree, so a span of the tree can be located in it.
	*Text
	// Path is absolute, unless the file is in no folder. It is one of the file's names, and may lead through links.
	Path string
	// Open says that the text is the editor's, which gave it the Version.
	Open    bool
	Version int32

	tree   *ast.File
	faults source.Diagnostics // of the parser
	limits source.Limits      // with which it was parsed
	saved  savedBytes         // of a closed file

	// These are worked out at their first use.
	dependencies func() dependencies
	outline      func() *outline
}

// trailingBytes may follow the last statement of a file. The first two are DOS end marks.
const trailingBytes = "\x1a\x00\r\n "

var (
	blankEndMarks        = strings.NewReplacer("\x1a", " ", "\x00", " ")
	blankCarriageReturns = strings.NewReplacer("\r\n", " \n", "\r", "\n")
)

// openFile parses an editor's text, which needs no decoding. DOS end marks and carriage returns are replaced
// byte for byte, so that all offsets stay.
func openFile(path string, version int32, text *Text, options *Options) *File {
	body := strings.TrimRight(text.content, trailingBytes)
	toParse := body + blankEndMarks.Replace(text.content[len(body):])
	if strings.Contains(toParse, "\r") {
		toParse = blankCarriageReturns.Replace(toParse)
	}
	tree, faults := parser.ParseText(&source.File{Name: path, Text: toParse}, options.Limits)
	f := newFile(tree, faults, options.Limits)
	f.Text = text
	f.Open = true
	f.Version = version
	return f
}

func newFile(tree *ast.File, faults source.Diagnostics, limits source.Limits) *File {
	return &File{
		Path:         tree.Source.Name,
		tree:         tree,
		faults:       faults,
		limits:       limits,
		dependencies: sync.OnceValue(func() dependencies { return dependenciesOf(tree) }),
		outline:      sync.OnceValue(func() *outline { return outlineOf(tree, limits) }),
	}
}

// Broken reports whether the file has a syntax error.
func (f *File) Broken() bool { return f.faults.HasErrors() }

// firstError is for a file that is Broken.
func (f *File) firstError() *source.Diagnostic {
	return f.faults[slices.IndexFunc(f.faults, isError)]
}

func (f *File) hasCharts() bool { return len(f.tree.Charts) > 0 }

// Span returns the text between two offsets, which is empty if it would end before it starts.
func (f *File) Span(start, end int) source.Span { return f.tree.Source.Span(start, max(start, end)) }

func isOpen(f *File) bool { return f.Open }

func byPath(a, b *File) int { return cmp.Compare(a.Path, b.Path) }

func isError(d *source.Diagnostic) bool { return d.Severity == source.Error }

// touches reports whether two spans overlap or meet. A cursor at the end of a word touches it.
func touches(a, b source.Span) bool { return a.File == b.File && a.Start <= b.End && b.Start <= a.End }

func contains(outer, inner source.Span) bool {
	return outer.File == inner.File && outer.Start <= inner.Start && inner.End <= outer.End
}

// filter returns a new list of the items to keep, or nil if there are none.
func filter[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}
