package fence

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// The pieces of random pages. They leave out the extensions, where a difference from CommonMark is meant.
var (
	markers = []string{
		"> ", ">", " > ", ">\t", "- ", "- ", "-", "* ", "+  ", " - ", "-\t", "-    ", "-     ", "1. ", "1.", "2. ",
		"01) ", "10.  ", "1.\t", "1234567890. ",
	}
	indents = []string{"", "", "", "", "", "", " ", "  ", "   ", "    ", "      ", "\t", " \t"}
	leaves  = []string{
		"", "", "", "", "text", "text", "text", "```z120", "```z120", "```z120", "~~~z120", "````z120 a", "```", "```",
		"~~~", "````", "``` ", "```go", "``` z120 `", "---", "===", "--", "-", "***", "* * *", "_ _ _", "- - -", "**",
		"# h", "#", "#no", "####### no", "1.", ">", "<!--", "-->", "<!-- c -->", "<pre>", "</style>", "<?p", "?>",
		"<!D", "<![CDATA[", "]]>", "<hr>", "<div></div>", "<p", "<span a='b'>", "</span>", "<b>text", "<prefix",
	}
)

// randomPage writes lines that mostly go on in the containers of the line before.
func randomPage(r *rand.Rand) string {
	pick := func(from []string) string { return from[r.IntN(len(from))] }
	page := "Start\n\n" // no front matter
	var margins []string
	for range 2 + r.IntN(10) {
		if r.IntN(4) == 0 {
			margins = margins[:r.IntN(len(margins)+1)]
		}
		page += strings.Join(margins, "")
		for r.IntN(3) == 0 {
			marker := pick(markers)
			page += marker
			margins = append(margins, strings.Map(blankOutMarker, marker))
		}
		page += pick(indents) + pick(leaves) + "\n"
	}
	return page
}

func blankOutMarker(r rune) rune {
	if r == '>' || r == '\t' {
		return r
	}
	return ' '
}

// expandTabs changes nothing in a page's block structure, by section 2.2 of CommonMark.
func expandTabs(page string) string {
	var expanded strings.Builder
	for line := range strings.Lines(page) {
		for strings.Contains(line, "\t") {
			before, after, _ := strings.Cut(line, "\t")
			line = before + strings.Repeat(" ", 4-len(before)%4) + after
		}
		expanded.WriteString(line)
	}
	return expanded.String()
}

var (
	lastMarker  = regexp.MustCompile(`([-+*]|\d+[.)]) *$`)
	firstMarker = regexp.MustCompile(`^[ >]*([-+*]|\d+[.)])( |$)`)
)

// misleadsGoldmark reports whether a page may have one of the two forms in which goldmark departs from
// section 5.2 of CommonMark. Both follow an empty item, and TestWhereGoldmarkDeparts has an example of each.
func misleadsGoldmark(page string) bool {
	lines := strings.Split(expandTabs(page), "\n")
	for i, below := range lines[1:] {
		empty := lastMarker.FindStringIndex(lines[i])
		if empty == nil {
			continue
		}
		column := empty[0]
		// After a blank line, it closes the items around the empty one too.
		if column >= 2 && strings.Trim(below, " >") == "" {
			return true
		}
		// It takes the marker of a list inside the empty item for one beside it.
		if inner := firstMarker.FindStringSubmatchIndex(below); inner != nil && inner[2] >= column+2 {
			return true
		}
	}
	return false
}

// A node is a block as goldmark has it.
type node struct {
	depth   int
	kind    string
	content string
	// line is where a chart begins, or -1 in any other block.
	line int
}

// outline returns the blocks of a page in order. It is not comparable if the page has a fence
// in an HTML block that lasts until a blank line, for that is found on purpose.
func outline(page string) (nodes []node, isComparable bool) {
	source := []byte(expandTabs(page))
	isComparable = true
	var visit func(parent ast.Node, depth int)
	visit = func(parent ast.Node, depth int) {
		for n := parent.FirstChild(); n != nil && n.Type() == ast.TypeBlock; n = n.NextSibling() {
			content := squeeze(string(n.Lines().Value(source)))
			found := node{depth: depth, kind: n.Kind().String(), content: content, line: -1}
			switch n := n.(type) {
			case *ast.TextBlock: // a paragraph of a tight list; a blank line beside an image makes the list loose
				found.kind = "Paragraph"
			case *ast.FencedCodeBlock:
				if string(n.Language(source)) == "z120" {
					found.line = strings.Count(string(source[:n.Info.Segment.Start]), "\n")
				}
			case *ast.HTMLBlock:
				hasFence := strings.Contains(found.content, "```") || strings.Contains(found.content, "~~~")
				if n.HTMLBlockType >= ast.HTMLBlockType6 && hasFence {
					isComparable = false
				}
			}
			nodes = append(nodes, found)
			visit(n, depth+1)
		}
	}
	visit(goldmark.DefaultParser().Parse(text.NewReader(source)), 0)
	return nodes, isComparable
}

// squeeze leaves single blanks between words, since a Block's text keeps the tabs and the columns of the page.
func squeeze(content string) string {
	var trimmed strings.Builder
	for line := range strings.Lines(content) {
		trimmed.WriteString(strings.Join(strings.Fields(line), " ") + "\n")
	}
	return trimmed.String()
}

// rewrite puts the same paragraphs in the place of each block.
func rewrite(page string, paragraphs ...string) string {
	for _, b := range slices.Backward(Find(page)) {
		page = page[:b.From] + b.Replacement(paragraphs) + page[b.End:]
	}
	return page
}

// compare checks the blocks and the rewritten page against goldmark, and returns how many blocks it has checked.
func compare(t *testing.T, page string, paragraphs []string) int {
	t.Helper()
	before, isComparable := outline(page)
	if !isComparable || misleadsGoldmark(page) {
		return 0
	}
	var got, want []string
	var wantAfter []node
	for _, b := range Find(page) {
		got = append(got, fmt.Sprintf("%d %q", b.Line, squeeze(b.Text)))
	}
	for _, n := range before {
		if n.line < 0 {
			wantAfter = append(wantAfter, n)
			continue
		}
		want = append(want, fmt.Sprintf("%d %q", n.line, n.content))
		for _, paragraph := range paragraphs {
			wantAfter = append(wantAfter, node{n.depth, "Paragraph", paragraph + "\n", -1})
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("%q has the blocks\n%v, want\n%v", page, got, want)
		return 0
	}
	rewritten := rewrite(page, paragraphs...)
	if after, _ := outline(rewritten); !slices.Equal(after, wantAfter) {
		t.Errorf("%q becomes\n%q, which is\n%#v, want\n%#v", page, rewritten, after, wantAfter)
	}
	return len(want)
}

func TestRandomPagesAgreeWithGoldmark(t *testing.T) {
	pages := msgtest.Trials(10_000, 100_000)
	blocks := 0
	for seed := range pages {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		paragraphs := []string{"![a](b)", "*caption*"}[:1+r.IntN(2)]
		blocks += compare(t, randomPage(r), paragraphs)
	}
	t.Log(blocks, "blocks in", pages, "pages")
	if blocks < pages/10 {
		t.Error("too few blocks were compared")
	}
}

func TestWhereGoldmarkDeparts(t *testing.T) {
	for _, page := range []string{
		"1. 1.\n\n     ```z120\n",     // the outer item is not empty, so it goes on
		"-\n  1. a\n\n     ```z120\n", // the second list is inside the first
	} {
		if !misleadsGoldmark(page) || len(Find(page)) != 1 {
			t.Errorf("%q has %d blocks", page, len(Find(page)))
		}
	}
}
