package editor

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A Symbol is a definition, with all the text that belongs to it.
type Symbol struct {
	Name
	Extent source.Span
	Parts  []Symbol
}

// Symbols returns a file's definitions: documents hold charts, and charts their instances and labels.
func (f *File) Symbols() []Symbol {
	o, extents := f.outline(), map[int32]source.Span{}
	for _, block := range o.blocks() {
		extents[block.Start] = block
	}
	var flat []Symbol
	seen := map[Name]bool{}
	for _, n := range o.names {
		written, anywhere := o.statementAt(n.Span), n
		anywhere.Span = source.Span{} // for a frame's label is repeated on each lifeline
		if !n.Defines || n.Kind == Condition || n.Text == "" || written == nil || seen[anywhere] {
			continue
		}
		extent, isBlock := extents[written.Start]
		if !isBlock || written.role == opensChart && n.Kind != Chart {
			extent = written.Span
		}
		seen[anywhere], flat = true, append(flat, Symbol{Name: n, Extent: extent})
	}
	return nest(flat)
}

func nest(flat []Symbol) (nested []Symbol) {
	for len(flat) > 0 {
		outer, end := flat[0], 1
		for end < len(flat) && (outer.Kind == Chart || outer.Kind == Document) && holds(outer.Extent, flat[end].Extent) {
			end++
		}
		outer.Parts = nest(flat[1:end])
		nested, flat = append(nested, outer), flat[end:]
	}
	return nested
}

var openers = map[role]role{
	endsDocument: opensDocument, endsChart: opensChart, endsInstance: opensInstance, partsFrame: opensFrame, endsFrame: opensFrame, endsCoregion: opensCoregion,
}

// blocks returns the documents, charts, operands and coregions, and the instances that are written in one piece.
func (o *outline) blocks() (blocks []source.Span) {
	open := map[role][]int{}
	for i, s := range o.statements {
		if s.role == opensChart {
			open = map[role][]int{opensDocument: open[opensDocument]}
		}
		if s.named && s.role != endsInstance || s.role == endsInstance && len(open[opensInstance]) > 0 && !slices.Equal(s.owners, o.statements[open[opensInstance][0]].owners) {
			open[opensInstance] = nil
		}
		opener, closes := openers[s.role]
		if begun := open[opener]; closes && len(begun) > 0 && (s.role != endsInstance || len(open[opensFrame]) == 0) {
			last := i
			if s.role == partsFrame {
				last--
			}
			blocks, open[opener] = append(blocks, extentOf(o.statements[begun[len(begun)-1]:last+1])), begun[:len(begun)-1]
		}
		switch s.role {
		case opensDocument, opensChart, opensInstance, opensFrame, opensCoregion:
			open[s.role] = append(open[s.role], i)
		case partsFrame:
			open[opensFrame] = append(open[opensFrame], i)
		}
	}
	return blocks
}

// A Mark is a piece of text of one kind.
type Mark struct {
	source.Span
	Kind    Kind
	Defines bool
}

func sortMarks(marks []Mark) {
	slices.SortStableFunc(marks, func(a, b Mark) int { return int(a.Start - b.Start) })
}

// Folds returns the blocks, which have no Kind, and the notes. Each has several lines.
func (f *File) Folds() (folds []Mark) {
	for _, block := range f.outline().blocks() {
		folds = append(folds, Mark{Span: block})
	}
	for r := range read(f.tree.Source, f.limits) {
		for _, note := range r.notes {
			folds = append(folds, Mark{Span: r.span(note.Range), Kind: Note})
		}
	}
	sortMarks(folds)
	return slices.DeleteFunc(folds, func(m Mark) bool { return !strings.Contains(m.Text(), "\n") })
}

// Marks returns what is to be coloured, in order and without overlaps.
func (f *File) Marks() (marks []Mark) {
	for _, n := range f.outline().names {
		marks = append(marks, Mark{n.Span, n.Kind, n.Defines})
	}
	for r := range read(f.tree.Source, f.limits) {
		for _, note := range r.notes {
			marks = append(marks, Mark{Span: r.span(note.Range), Kind: Note})
		}
		leaves := r.leaves
		for _, token := range r.tokens {
			for len(leaves) > 0 && leaves[0].End <= token.Start {
				leaves = leaves[1:]
			}
			if kind := r.kindOf(token, leaves); kind != "" {
				marks = append(marks, Mark{Span: r.span(token.Range), Kind: kind})
			}
		}
	}
	sortMarks(marks)
	end := int32(0)
	return slices.DeleteFunc(marks, func(m Mark) bool {
		if m.Start < end {
			return true
		}
		end = m.End
		return false
	})
}

// kindOf is for tokens that are no names. The first of the leaves is the next that has not ended.
func (r *reading) kindOf(token grammar.Token, leaves []grammar.Leaf) Kind {
	word, inLeaf := token.In(r.file.Text), len(leaves) > 0 && leaves[0].Start <= token.Start
	switch {
	case token.Kind == grammar.String:
		return String
	case token.Kind != grammar.Word:
		return ""
	case '0' <= word[0] && word[0] <= '9':
		return Number
	case r.Statement == nil && grammar.BeginsStatement(word), r.Statement != nil && !inLeaf,
		inLeaf && slices.Contains(leaves[0].Keywords(), strings.ToLower(word)):
		return Keyword
	}
	return ""
}

// OpensChart reports whether a cursor is in an msc statement.
func (f *File) OpensChart(at source.Span) bool {
	written := f.outline().statementAt(at)
	return written != nil && written.role == opensChart
}
