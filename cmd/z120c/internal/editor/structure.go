package editor

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// A Symbol is a definition, with all the text that belongs to it.
type Symbol struct {
	Name
	Extent source.Span
	Parts  []Symbol
}

// Symbols returns a file's definitions: documents hold data and charts, and charts their instances and labels.
// The extent of a definition is the block that its statement opens, or else that statement.
func (f *File) Symbols() []Symbol {
	o := f.outline()
	blockAt := map[int32]source.Span{}
	for _, block := range o.blocks() {
		blockAt[block.Start] = block
	}
	var flat []Symbol
	listed := map[Name]bool{} // without their spans, for a frame's label is repeated on each instance
	for _, n := range o.names {
		if !n.Defines || n.Kind == Condition || n.Text == "" {
			continue
		}
		withoutSpan := n
		withoutSpan.Span = source.Span{}
		written := o.statementAt(n.Span)
		if written == nil || listed[withoutSpan] {
			continue
		}
		listed[withoutSpan] = true
		extent, opensBlock := blockAt[written.Start]
		isParameter := written.role == opensChart && n.Kind != Chart
		if !opensBlock || isParameter {
			extent = written.Span
		}
		flat = append(flat, Symbol{Name: n, Extent: extent})
	}
	return nest(flat)
}

// nest makes the symbols inside a document or a chart its Parts. They must be in the order of the text.
func nest(flat []Symbol) []Symbol {
	var nested []Symbol
	for len(flat) > 0 {
		outer := flat[0]
		hasParts := outer.Kind == Chart || outer.Kind == Document
		end := 1
		for hasParts && end < len(flat) && contains(outer.Extent, flat[end].Extent) {
			end++
		}
		outer.Parts = nest(flat[1:end])
		nested = append(nested, outer)
		flat = flat[end:]
	}
	return nested
}

// A Fold is some lines that an editor can hide: a block or a note.
type Fold struct {
	source.Span
	IsNote bool
}

// Folds returns the blocks and the notes that have several lines, in the order of the text.
func (f *File) Folds() []Fold {
	var folds []Fold
	for _, block := range f.outline().blocks() {
		folds = append(folds, Fold{Span: block})
	}
	for p := range parseStatements(f.tree.Source, f.limits) {
		for _, note := range p.notes {
			folds = append(folds, Fold{Span: p.span(note.Range), IsNote: true})
		}
	}
	slices.SortStableFunc(folds, func(a, b Fold) int { return int(a.Start - b.Start) })
	return filter(folds, func(fold Fold) bool { return strings.Contains(fold.Text(), "\n") })
}

// blocks returns the documents, charts, operands and coregions, and the instances that are written in one piece.
// What is not closed is no block.
func (o *outline) blocks() []source.Span {
	b := blockFinder{statements: o.statements, open: map[role][]int{}}
	for i := range o.statements {
		b.visit(i)
	}
	return b.blocks
}

// A blockFinder matches the statements that end blocks with those that open them.
type blockFinder struct {
	statements []statement
	// open has a stack for each role that opens a block, with the indices of the statements that are not matched yet.
	open   map[role][]int
	blocks []source.Span
}

func (b *blockFinder) visit(i int) {
	s := &b.statements[i]
	if b.interruptsInstance(s) {
		b.open[opensInstance] = nil
	}
	switch s.role {
	case opensChart:
		b.open = map[role][]int{opensDocument: b.open[opensDocument]} // the last chart may have left some open
		b.begin(opensChart, i)
	case opensDocument, opensInstance, opensFrame, opensCoregion:
		b.begin(s.role, i)
	case separatesOperands:
		b.end(opensFrame, i-1)
		b.begin(opensFrame, i)
	case endsFrame:
		b.end(opensFrame, i)
	case endsCoregion:
		b.end(opensCoregion, i)
	case endsInstance:
		if len(b.open[opensFrame]) == 0 { // a stop inside an operand is not the end of the instance's text
			b.end(opensInstance, i)
		}
	case endsChart:
		b.end(opensChart, i)
	case endsDocument:
		b.end(opensDocument, i)
	}
}

// interruptsInstance reports whether a statement shows that the open instance is not written in one piece.
// Only its end may name the owners again.
func (b *blockFinder) interruptsInstance(s *statement) bool {
	if s.role != endsInstance {
		return s.namesOwners
	}
	heads := b.open[opensInstance]
	return len(heads) > 0 && !slices.Equal(s.owners, b.statements[heads[0]].owners)
}

func (b *blockFinder) begin(opener role, first int) {
	b.open[opener] = append(b.open[opener], first)
}

// end closes the innermost open block of a kind, if there is one, after the statement with an index.
func (b *blockFinder) end(opener role, final int) {
	stack := b.open[opener]
	if len(stack) == 0 {
		return
	}
	b.blocks = append(b.blocks, extentOf(b.statements[last(stack):final+1]))
	b.open[opener] = withoutLast(stack)
}
