// Package fence finds the fenced z120 blocks of a page, in any generator's Markdown,
// and says how paragraphs can take their place.
//
// # Method
//
// No one parser knows admonitions, tabs, colon fences, directives and shortcodes. But all that
// matters here is whether a line is a fence or only shows one, and which containers it is in.
// So this package does the first phase of CommonMark 0.31, the block structure, and builds no tree.
// Between lines it remembers the open containers (block quotes and list items), and the kind of
// leaf block that is open in the innermost. Each line is read in three steps:
//
//  1. Pass the marks of the open containers, from the outside in, for as long as they match:
//     a > for a quote, and its width in blanks for an item.
//  2. If all match and the leaf is literal (fenced code, a comment), the line belongs to the leaf.
//  3. Otherwise open the containers that the line begins, and then its leaf. Whatever begins closes
//     the containers that did not match. Plain text after a paragraph begins nothing, and so
//     leaves them open: it is a lazy continuation line.
//
// For example, with ~~~z120 for the fence:
//
//	line           containers after it    leaf
//	> - one        quote, item of 2       paragraph
//	two            quote, item of 2       paragraph, continued lazily
//	>   ~~~z120    quote, item of 2       fenced code: a block begins
//	> three        quote                  paragraph: the block has ended with its item
//
// # Extensions
//
// A page is read as CommonMark reads it, except for these forms of other dialects:
//
//   - Front matter is passed over.
//   - An admonition or a tab of MkDocs (!!! note, === "Tab") holds the lines that are indented by four more.
//   - Pandoc's markers (a., iv), (@), #.), definitions (: and ~) and footnotes begin items.
//   - Colons make a fence too. The content of a colon fence or of a MyST directive is Markdown,
//     unless it is known to be code.
//   - Markdown goes on inside an HTML element, an MDX component or a shortcode for tabs, and
//     may be indented at will there. A fence or an admonition also ends the kinds of HTML block
//     that otherwise last until a blank line.
//   - The comments and highlighted code of Hugo, Liquid and MDX are literal.
//
// Link reference definitions are taken for paragraphs. That differs from CommonMark only in that
// a line of = directly under one is taken for the underline of a heading.
package fence

import (
	"slices"
	"strings"
)

// A Block is a fence with a chart in it.
type Block struct {
	// Start is the offset of the opening fence, and End that of the end of the last line that is not blank.
	Start, End int
	// From is where the replacement begins. It is before Start if the fence's indentation would make an image code.
	From int
	// Line counts from 0, and is that of the opening fence.
	Line int
	Info string
	// Text has blanks for the marks of containers, so that its columns are those of the page.
	Text string

	lastLine int    // the line of End
	newline  string // the end of the opening line
	margin   string // continues the containers on a new line

	// A fence needs no blank lines around it, but a paragraph does.
	needsBlankAbove, needsBlankBelow bool
	// isWholeItem is set if the block is all of its item, and the next item follows at once.
	isWholeItem bool
}

// Replacement returns the text to put between From and End, so that the paragraphs
// stand in the block's containers and the lines around them keep their meaning.
// A paragraph may have several lines, as a table does.
func (b Block) Replacement(paragraphs []string) string {
	blankLine := b.newline + strings.TrimRight(b.margin, " \t")
	var indented []string
	for _, paragraph := range paragraphs {
		indented = append(indented, strings.ReplaceAll(paragraph, "\n", b.newline+b.margin))
	}
	text := strings.Join(indented, blankLine+b.newline+b.margin)
	if b.needsBlankAbove {
		text = b.newline + b.margin + text // what precedes From becomes the blank line
	}
	keepsListTight := b.isWholeItem && len(paragraphs) == 1
	if b.needsBlankBelow && !keepsListTight {
		text += blankLine
	}
	return text
}

// Find returns the blocks of a page, which may have any line ends.
func Find(page string) []Block {
	lines := split(page)
	f := &finder{page: page, lines: lines, elements: newElements(page)}
	for number := frontMatter(lines); number < len(lines); number++ {
		f.read(&lines[number])
	}
	f.endLeaf()
	for i := range f.blocks {
		b := &f.blocks[i]
		if b.lastLine+1 < len(lines) {
			below := &lines[b.lastLine+1]
			b.needsBlankBelow = !below.isEmpty || below.opensItem
			b.isWholeItem = lines[b.Line].isFirstInItem && below.beginsNextItem
		}
	}
	return f.blocks
}

// frontMatterEnds returns the lines that can end the front matter which a line begins.
func frontMatterEnds(first string) []string {
	switch first {
	case "---":
		return []string{"---", "..."}
	case "+++", ";;;":
		return []string{first}
	case "{":
		return []string{"}"}
	}
	return nil
}

// frontMatter returns how many lines it has. A --- that a blank line or a fence follows is a thematic break.
func frontMatter(lines []line) int {
	if len(lines) < 2 {
		return 0
	}
	ends := frontMatterEnds(lines[0].trimmed)
	second := lines[1].trimmed
	if ends == nil || second == "" || strings.HasPrefix(second, "```") || strings.HasPrefix(second, "~~~") {
		return 0
	}
	for number := 1; number < len(lines); number++ {
		if slices.Contains(ends, lines[number].trimmed) {
			return number + 1
		}
	}
	return 0
}
