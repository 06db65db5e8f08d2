package fence

import (
	"cmp"
	"strings"
)

// A leaf is the kind of block that is open in the innermost container.
type leaf uint8

const (
	// noLeaf also stands for indented code, which has no effect on the next line.
	noLeaf leaf = iota
	paragraph
	fencedCode
	// literalText lasts until a line has one of some ends: a comment, or <pre>.
	literalText
	// rawHTML lasts until a blank line.
	rawHTML
)

// A directive is an open fence that holds Markdown. Its end looks like the start of code.
type directive struct {
	fence string
	depth int // how many containers it is in
}

// A finder holds what is open between two lines of a page.
type finder struct {
	page  string
	lines []line

	containers []container
	directives []directive
	elements   elements

	leaf        leaf
	literalEnds []string // of literalText
	fence       string   // of fencedCode
	fenceIndent int
	block       *Block // of fencedCode, if that is a chart
	text        strings.Builder

	blocks []Block
}

// read takes the next line, in the three steps of the package comment.
func (f *finder) read(l *line) {
	depth := f.match(l)
	allMatch := depth == len(f.containers)
	l.isEmpty = l.isBlank()
	if allMatch && f.continueLeaf(l) {
		return
	}
	l.cutsLiteral = f.leaf == fencedCode || f.leaf == literalText
	depth = f.openContainers(l, depth)
	l.isEmpty = l.isBlank()

	if f.leaf == paragraph && !f.interruptsParagraph(l) {
		if allMatch && !f.isCodeIndented(l) && isSetextUnderline(l.rest()) {
			f.endLeaf()
		}
		f.elements.track(l.rest(), len(f.containers))
		return
	}
	f.closeFrom(depth)
	if !l.isBlank() {
		l.isFirstInItem = f.fillItem() || l.opensItem && f.containers[depth-1].kind == item
		f.beginLeaf(l)
	}
}

// isCodeIndented reports whether the line is indented too far to begin a block.
func (f *finder) isCodeIndented(l *line) bool {
	return !f.elements.anyOpen() && l.isIndentedBy(codeIndent)
}

// continueLeaf takes the line if it belongs to an open leaf in which no other block can begin.
func (f *finder) continueLeaf(l *line) bool {
	switch f.leaf {
	case fencedCode:
		f.continueCode(l)
		return true
	case literalText:
		if hasEnd(l.rest(), f.literalEnds) {
			f.endLeaf()
		}
		return true
	case rawHTML:
		beginsExtension := !f.isCodeIndented(l) && (isFence(l.rest()) || isAdmonition(l.rest()))
		if l.isBlank() || beginsExtension {
			return false
		}
		f.readHTML(l)
		return true
	default:
		return false
	}
}

func (f *finder) continueCode(l *line) {
	farthest := codeIndent
	if f.elements.anyOpen() {
		farthest += f.fenceIndent
	}
	closes := closesFence(l.rest(), f.fence) && !l.isIndentedBy(farthest)
	if f.block != nil && !l.isBlank() {
		f.block.End = l.end()
		f.block.lastLine = l.number
	}
	if closes {
		f.endLeaf()
	} else if f.block != nil {
		f.text.WriteString(strings.Repeat(" ", l.at) + l.text[l.at:] + "\n")
	}
}

// openContainers opens those that the line begins inside the first depth, and returns the new depth.
func (f *finder) openContainers(l *line, depth int) int {
	endsInnermostItem := depth == len(f.containers)-1 && f.containers[depth].kind == item
	for {
		afterText := f.leaf == paragraph && depth == len(f.containers)
		c, begins := f.beginContainer(l, afterText)
		if !begins {
			return depth
		}
		f.closeFrom(depth)
		f.fillItem()
		f.containers = append(f.containers, c)
		depth++
		if c.kind == item {
			l.opensItem = true
			l.beginsNextItem = l.beginsNextItem || endsInnermostItem
		}
		endsInnermostItem = false
	}
}

// fillItem notes that the innermost container gets content, and reports whether it was an empty item.
func (f *finder) fillItem() bool {
	if len(f.containers) == 0 {
		return false
	}
	innermost := &f.containers[len(f.containers)-1]
	wasEmpty := innermost.isEmpty
	innermost.isEmpty = false
	return wasEmpty
}

// closeFrom ends the leaf, and all the containers but the first depth, with whatever was opened in them.
func (f *finder) closeFrom(depth int) {
	f.endLeaf()
	f.containers = f.containers[:depth]
	f.elements.closeDeeperThan(depth)
	for len(f.directives) > 0 && f.directives[len(f.directives)-1].depth > depth {
		f.directives = f.directives[:len(f.directives)-1]
	}
}

func (f *finder) endLeaf() {
	if f.block != nil {
		f.block.Text = f.text.String()
		f.blocks = append(f.blocks, *f.block)
		f.block = nil
		f.text.Reset()
	}
	f.leaf = noLeaf
}

// interruptsParagraph reports whether the line, past its containers, is anything but more of a paragraph.
// A --- under a paragraph is taken for a thematic break: that ends the paragraph just as an underline does.
func (f *finder) interruptsParagraph(l *line) bool {
	if l.isBlank() {
		return true
	}
	if f.isCodeIndented(l) {
		return false
	}
	rest := l.rest()
	return l.isThematicBreak() || isHeading(rest) || isFence(rest) || isAdmonition(rest) ||
		literalEnds(rest) != nil || beginsWithBlockTag(rest)
}

// beginLeaf takes a line that is not blank, and continues no leaf.
func (f *finder) beginLeaf(l *line) {
	rest := l.rest()
	ends := literalEnds(rest)
	switch {
	case f.isCodeIndented(l), l.isThematicBreak(), isHeading(rest):
		// These leave nothing open.
	case isFence(rest):
		f.readFence(l)
	case isAdmonition(rest):
		f.containers = append(f.containers, container{kind: admonition, width: l.indent() + codeIndent})
	case ends != nil:
		if !hasEnd(rest, ends) {
			f.leaf = literalText
			f.literalEnds = ends
		}
	case beginsWithBlockTag(rest), isLoneTag(rest):
		f.readHTML(l)
	default:
		f.leaf = paragraph
		f.elements.track(rest, len(f.containers))
	}
}

// readHTML takes a line of an HTML block. Markdown goes on after it if it leaves an element open.
func (f *finder) readHTML(l *line) {
	f.elements.track(l.rest(), len(f.containers))
	f.leaf = rawHTML
	if f.elements.anyOpen() {
		f.leaf = noLeaf
	}
}

// readFence takes a fence outside code. It ends a directive, or begins a chart, other code or a directive.
func (f *finder) readFence(l *line) {
	last := len(f.directives) - 1
	if last >= 0 && closesFence(l.rest(), f.directives[last].fence) {
		f.directives = f.directives[:last]
		return
	}
	fence, info := cutFence(l.rest())
	if isChart(info) {
		f.block = f.newBlock(l, info)
	}
	switch {
	case f.block != nil || holdsCode(fence, info):
		f.leaf = fencedCode
		f.fence = fence
		f.fenceIndent = l.indent()
	case fence[0] != ':': // the end of a colon fence cannot be mistaken for code
		f.directives = append(f.directives, directive{fence, len(f.containers)})
	}
}

func (f *finder) newBlock(l *line, info string) *Block {
	atFence := *l
	atFence.skipIndent()
	from := atFence.at
	if l.isIndentedBy(codeIndent) {
		from = l.at
	}
	b := &Block{
		Start:    l.start + atFence.at,
		End:      l.end(),
		From:     l.start + from,
		Line:     l.number,
		Info:     info,
		lastLine: l.number,
		newline:  cmp.Or(lineEnd(f.page[l.end():]), "\n"),
		margin:   l.text[:from],
	}
	if l.opensItem {
		b.margin = f.margin() // to repeat a marker would begin another item
	}
	// A blank line must not follow a marker, for it would end the item, nor literal text that
	// has no end of its own, for it would become part of that.
	followsText := l.number > 0 && !f.lines[l.number-1].isEmpty
	b.needsBlankAbove = followsText && !l.opensItem && !l.cutsLiteral
	return b
}

// margin returns what continues all the open containers on a new line.
func (f *finder) margin() string {
	var margin strings.Builder
	for _, c := range f.containers {
		margin.WriteString(c.margin())
	}
	return margin.String()
}
