package format

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/grammar"
)

// A layout follows the nesting of the statements, to tell how deep each is indented.
type layout struct {
	charts           []*ast.Chart // those still to come
	indentsDocuments bool         // only if one document holds another
	documents        int          // the open ones that are indented
	highLevel        bool         // the open chart is
	level            level
	frames           []openFrame // innermost last
}

// A level is the body of a chart or of a frame.
type level struct {
	depth int
	// underInstance says that a statement without a prefix belongs to the instance named above it.
	// It is indented one step more.
	underInstance bool
}

type openFrame struct {
	depth int   // of its opening statement, its separators and its end
	outer level // what holds again after its end
}

// deepest keeps the output linear in the input. Deeper statements are all indented alike, which means nothing.
const deepest = 40

func newLayout(file *ast.File) layout {
	isInner := func(d *ast.Document) bool { return d.Parent != nil }
	return layout{charts: file.Charts, indentsDocuments: slices.ContainsFunc(file.Documents, isInner)}
}

// place returns the depth of the next statement.
func (l *layout) place(s *grammar.Statement) int {
	var depth int
	switch {
	case s.Chart != nil:
		depth = l.openChart()
	case s.Document != nil:
		depth = l.openDocument(s.Document)
	case ends(s, "endmscdocument"):
		l.documents = max(0, l.documents-1)
		depth = l.leaveChart()
	case ends(s, "endmsc"), ends(s, "endsubmsc"):
		depth = l.leaveChart()
	case endsOperand(s) && len(l.frames) > 0:
		depth = l.continueFrame(s)
	default:
		depth = l.placeInBody(s)
	}
	return min(depth, deepest)
}

func (l *layout) openChart() int {
	l.highLevel = l.charts[0].Graph != nil
	l.charts = l.charts[1:]
	depth := l.leaveChart()
	l.level.depth++
	return depth
}

func (l *layout) openDocument(d *grammar.Document) int {
	depth := l.documents
	if l.indentsDocuments && !d.Referenced {
		l.documents++
	}
	l.leaveChart()
	return depth
}

// leaveChart goes back to the level of the open document, and returns its depth.
func (l *layout) leaveChart() int {
	l.level = level{depth: l.documents}
	l.frames = l.frames[:0]
	return l.documents
}

// continueFrame places a separator or the end of the innermost frame.
func (l *layout) continueFrame(s *grammar.Statement) int {
	last := len(l.frames) - 1
	frame := l.frames[last]
	l.level.underInstance = false
	if endsFrame(s) {
		l.level = frame.outer
		l.frames = l.frames[:last]
	}
	return frame.depth
}

func (l *layout) placeInBody(s *grammar.Statement) int {
	depth := l.level.depth
	switch {
	case ends(s, "endinstance"):
		l.level.underInstance = false
	case s.Instance != nil, s.Prefix != nil:
		l.level.underInstance = !l.highLevel // there a prefix is a label
	case l.level.underInstance:
		depth++
	}
	if opensFrame(s) {
		l.frames = append(l.frames, openFrame{depth: depth, outer: l.level})
		l.level = level{depth: depth + 1}
	}
	return depth
}

func ends(s *grammar.Statement, keyword grammar.Keyword) bool {
	return s.End != nil && s.End.Keyword == keyword
}

// A frame is written "alt begin; ... alt; ... alt end;".
// In the first syntax of high-level charts it is "L: expr A; ... endexpr par expr B; ... endexpr;".

func opensFrame(s *grammar.Statement) bool {
	if s.Link != nil {
		return s.Link.Expr != nil && s.Prefix != nil
	}
	return s.Frame != nil && s.Frame.Begin
}

func endsOperand(s *grammar.Statement) bool {
	if s.Link != nil {
		return s.Link.EndExpr
	}
	return s.Frame != nil && !s.Frame.Begin
}

func endsFrame(s *grammar.Statement) bool {
	if s.Link != nil {
		return s.Link.EndExpr && s.Link.Next == nil
	}
	return s.Frame != nil && s.Frame.End
}
