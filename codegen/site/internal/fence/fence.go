// Package fence finds the fenced z120 blocks of a page, in any generator's Markdown.
//
// No one parser knows admonitions, tabs, colon fences, directives and shortcodes. But
// all that matters here is whether a line is a fence or only shows one. So this
// keeps track of the containers that indent or mark their lines, as CommonMark
// does, and of what is literal: other code, comments and front matter.
package fence

import (
	"slices"
	"strings"
)

// A Block is a fence with a chart in it.
type Block struct {
	// Start is the offset of the opening fence, and End that of the end of its last line.
	Start, End int
	// Line counts from 0, and is that of the opening fence.
	Line int
	Info string
	// Text has blanks for the marks of containers, so that its columns are those of the page.
	Text string
	// Margin continues the containers on a new line. Surplus is what the opening line has beyond it, where that would make an image code.
	Margin  string
	Surplus int
}

// A line is read from left to right. Column counts a tab as reaching the next multiple of four.
type line struct {
	text       string
	at, column int
	// owed is how much of a tab that has been passed is still to be counted as indentation.
	owed int
}

func (l *line) rest() string { return strings.TrimLeft(l.text[l.at:], " \t") }

func (l line) indent() int {
	n := 0
	for l.skipBlank() {
		n++
	}
	return n
}

func (l *line) skipBlank() bool {
	switch {
	case l.owed > 0:
		l.owed--
	case strings.HasPrefix(l.text[l.at:], " "):
		l.at++
	case strings.HasPrefix(l.text[l.at:], "\t"):
		l.at, l.owed = l.at+1, 3-l.column%4
	default:
		return false
	}
	l.column++
	return true
}

// skip passes the indentation, and then so many bytes.
func (l *line) skip(size int) {
	for l.skipBlank() {
		continue
	}
	l.at, l.column = l.at+size, l.column+size
}

// quoted is the width of a container that marks its lines with >. The others indent them.
const quoted = -1

type finder struct {
	containers []int
	// elements counts the open HTML elements and shortcodes, whose content may be indented at will.
	elements    int
	inParagraph bool
	// directives are the open fences that hold Markdown. Their ends look like the start of code.
	directives []string
	// closer ends the literal text that is open, and fence the code that is. Depth is how many containers that is in.
	closer, fence string
	depth, indent int
	block         *Block
	text          strings.Builder
	blocks        []Block
}

// Find returns the blocks of a page, which may have any line ends.
func Find(page string) []Block {
	f := new(finder)
	lines := split(page)
	for number := frontMatter(page, lines); number < len(lines); number++ {
		start, end := lines[number][0], lines[number][1]
		l := line{text: page[start:end]}
		if matched := f.match(&l); !f.continueLiteral(&l, matched, end) {
			f.read(&l, matched, start, number)
		}
	}
	f.endFence()
	return f.blocks
}

// split returns where each line starts and ends.
func split(page string) (lines [][2]int) {
	for at := len(page) - len(strings.TrimPrefix(page, "\uFEFF")); at < len(page); {
		size := strings.IndexAny(page[at:], "\r\n")
		if size < 0 {
			size = len(page) - at
		}
		lines = append(lines, [2]int{at, at + size})
		at += size + max(1, len(LineEnd(page[at+size:])))
	}
	return lines
}

// LineEnd returns the line end that a text begins with.
func LineEnd(text string) string {
	for _, end := range []string{"\r\n", "\r\r\n", "\r", "\n"} {
		if strings.HasPrefix(text, end) {
			return end
		}
	}
	return ""
}

// frontMatter returns how many lines it has. A rule that a blank line follows is none.
func frontMatter(page string, lines [][2]int) int {
	text := func(number int) string { return strings.TrimRight(page[lines[number][0]:lines[number][1]], " \t") }
	if len(lines) < 2 || text(1) == "" || strings.HasPrefix(text(1), "```") {
		return 0
	}
	closers := map[string][]string{"---": {"---", "..."}, "+++": {"+++"}, "{": {"}"}, ";;;": {";;;"}}[text(0)]
	for number := 1; number < len(lines) && closers != nil; number++ {
		if slices.Contains(closers, text(number)) {
			return number + 1
		}
	}
	return 0
}

// match passes the marks of the open containers, and returns how many of them go on.
func (f *finder) match(l *line) int {
	for matched, width := range f.containers {
		switch {
		case width == quoted && strings.HasPrefix(l.rest(), ">"):
			l.skip(1)
			l.skipBlank()
		case width == quoted, l.rest() != "" && l.indent() < width:
			return matched
		default:
			for range width {
				l.skipBlank()
			}
		}
	}
	return len(f.containers)
}

// continueLiteral reports whether the line belongs to code or to a comment that is open.
func (f *finder) continueLiteral(l *line, matched, end int) bool {
	rest := strings.TrimRight(l.rest(), " \t")
	switch {
	case matched < f.depth:
		f.endFence()
		return false
	case f.closer != "":
		if strings.Contains(strings.ToLower(rest), f.closer) {
			f.endFence()
		}
		return true
	case f.fence == "":
		return false
	}
	closes := strings.HasPrefix(rest, f.fence) && strings.Trim(rest, f.fence[:1]) == "" && l.indent() < f.indent+4
	if f.block != nil && (rest != "" || closes) {
		f.block.End = end
	}
	if closes {
		f.endFence()
	} else if f.block != nil {
		f.text.WriteString(strings.Repeat(" ", l.at) + l.text[l.at:] + "\n")
	}
	return true
}

func (f *finder) endFence() {
	if f.block != nil {
		f.block.Text = f.text.String()
		f.blocks = append(f.blocks, *f.block)
	}
	f.text.Reset()
	f.block, f.fence, f.closer, f.depth = nil, "", "", 0
}

// read takes a line that begins outside any literal text.
func (f *finder) read(l *line, matched, start, number int) {
	lazy := f.containers[matched:]
	f.containers = f.containers[:matched:matched]
	for (l.indent() < 4 || f.elements > 0) && f.open(l) {
		lazy, f.inParagraph = nil, false
	}
	rest, indent := l.rest(), l.indent()
	fence, info := opening(rest)
	switch {
	case rest == "":
		f.inParagraph = false
	case indent >= 4 && f.elements == 0 && !f.inParagraph: // indented code
	case info == "" && len(f.directives) > 0 && strings.HasPrefix(fence, f.directives[len(f.directives)-1]):
		f.directives, f.inParagraph = f.directives[:len(f.directives)-1], false
	case fence != "":
		if f.inParagraph = false; isChart(info) {
			f.block = newBlock(*l, start, number, info)
		}
		if f.block != nil || isLiteral(fence, info) {
			f.fence, f.depth, f.indent = fence, len(f.containers), indent
		} else if fence[0] != ':' {
			f.directives = append(f.directives, fence)
		}
	default:
		if f.inParagraph {
			f.containers = append(f.containers, lazy...)
		}
		f.readProse(l, rest)
	}
}

func newBlock(l line, start, number int, info string) *Block {
	inner := l.at
	surplus := l.indent() >= 4
	l.skip(0)
	b := &Block{Start: start + l.at, End: start + len(l.text), Line: number, Info: info}
	if surplus {
		b.Surplus = l.at - inner
	}
	b.Margin = strings.Map(func(r rune) rune {
		if r == '>' || r == '\t' {
			return r
		}
		return ' '
	}, l.text[:l.at-b.Surplus])
	return b
}

// open begins a quote or an item of a list, if the line does.
func (f *finder) open(l *line) bool {
	before, rest := l.column, l.rest()
	if strings.HasPrefix(rest, ">") {
		l.skip(1)
		l.skipBlank()
		f.containers = append(f.containers, quoted)
		return true
	}
	size := markerSize(rest)
	if size == 0 {
		return false
	}
	width := l.indent() + 4 // of a footnote
	if l.skip(size); l.indent() > 4 || l.rest() == "" {
		l.skipBlank()
	} else {
		l.skip(0)
	}
	if !strings.HasPrefix(rest, "[^") {
		width = max(l.column-before, size+1)
	}
	f.containers = append(f.containers, width)
	return true
}

func (f *finder) readProse(l *line, rest string) {
	if isAdmonition(rest) {
		f.containers, f.inParagraph = append(f.containers, l.indent()+4), false
		return
	}
	f.inParagraph = !strings.HasPrefix(rest, "#")
	if f.closer = literalCloser(rest); f.closer != "" {
		f.depth, f.inParagraph = len(f.containers), false
		return
	}
	f.elements = max(0, f.elements+elementsOpened(rest))
}
