package format

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/grammar"
)

// A layout follows the nesting of the statements.
type layout struct {
	charts    []*ast.Chart // still to come
	nested    bool         // documents are indented only where one holds another
	documents int
	highLevel bool
	level
	frames []level // as it was where each open frame began
}

type level struct {
	depth int
	// owned says that a statement without a prefix belongs to the instance named above it.
	owned  bool
	opened int // the depth of the statement that opened a frame
}

// deepest keeps the output linear in the input. Deeper statements are all indented alike, which means nothing.
const deepest = 40

func newLayout(file *ast.File) layout {
	return layout{charts: file.Charts, nested: slices.ContainsFunc(file.Documents, func(d *ast.Document) bool { return d.Parent != nil })}
}

// place returns the depth of the next statement.
func (l *layout) place(s *grammar.Statement) int {
	if depth, outer := l.placeOuter(s); outer {
		return min(depth, deepest)
	}
	return min(l.placeInner(s), deepest)
}

func (l *layout) placeOuter(s *grammar.Statement) (depth int, ok bool) {
	ending, inside := grammar.Keyword(""), 0
	if s.End != nil {
		ending = s.End.Keyword
	}
	switch depth = l.documents; {
	case s.Chart != nil:
		l.highLevel, l.charts, inside = l.charts[0].Graph != nil, l.charts[1:], 1
	case s.Document != nil:
		if l.nested && !s.Document.Referenced {
			l.documents++
		}
	case ending == "endmscdocument":
		l.documents = max(0, l.documents-1)
		depth = l.documents
	case ending != "endmsc" && ending != "endsubmsc":
		return 0, false
	}
	l.level, l.frames = level{depth: l.documents + inside}, l.frames[:0]
	return depth, true
}

func (l *layout) placeInner(s *grammar.Statement) int {
	opens := s.Frame != nil && s.Frame.Begin || s.Link != nil && s.Link.Expr != nil && s.Prefix != nil
	divides := s.Frame != nil && !opens || s.Link != nil && s.Link.EndExpr
	if last := len(l.frames) - 1; divides && last >= 0 {
		outer := l.frames[last]
		if l.owned = false; s.Frame != nil && s.Frame.End || s.Link != nil && s.Link.Next == nil {
			l.level, l.frames = outer, l.frames[:last]
		}
		return outer.opened
	}
	depth := l.depth
	switch {
	case s.End != nil && s.End.Keyword == "endinstance":
		l.owned = false
	case s.Instance != nil, s.Prefix != nil:
		l.owned = !l.highLevel
	case l.owned:
		depth++
	}
	if opens {
		l.opened = depth
		l.frames, l.level = append(l.frames, l.level), level{depth: depth + 1}
	}
	return depth
}
