package site_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"

	"github.com/z120c/z120c"
)

const askChart = "msc A; p: instance; out '<b>|' to q; endinstance; q: instance; in '<b>|' from p; endinstance; endmsc;"

const tableBlock = "```z120 view=table instance=q caption=Asking\n" + askChart + "\n```\n"

func TestATableStandsInItsBlocksContainers(t *testing.T) {
	for _, test := range []struct{ page, opening, ending string }{
		{"before\n" + tableBlock + "after\n", "<p>before</p>", "<p>after</p>"},
		{indented("> ", "> ", tableBlock) + "after\n", "<blockquote>", "</blockquote><p>after</p>"},
		{indented("- ", "  ", tableBlock) + "- next\n", "<ul><li>", "</li><li><p>next</p></li></ul>"},
		{indented("> 1. ", ">    ", tableBlock), "<blockquote><ol><li>", "</li></ol></blockquote>"},
	} {
		for _, newline := range []string{"\n", "\r\n"} {
			drawn, images := draw(t, "page.md", strings.ReplaceAll(test.page, "\n", newline))
			if images != nil || strings.Count(drawn, "\n") != strings.Count(drawn, newline) {
				t.Errorf("got %q and the images %v", drawn, images)
			}
			var html bytes.Buffer
			if err := goldmark.New(goldmark.WithExtensions(extension.GFM)).Convert([]byte(drawn), &html); err != nil {
				t.Fatal(err)
			}
			want := test.opening + "<p>The machine of q starts: → <strong>Start</strong></p><table>" +
				"<thead><tr><th>state</th><th>rcv &lt;b&gt;|</th></tr></thead><tbody>" +
				"<tr><td>Start</td><td>→ <strong>Done</strong></td></tr><tr><td>Done (final)</td><td></td></tr>" +
				"</tbody></table><p><em>Asking</em></p>" + test.ending
			if got := strings.ReplaceAll(html.String(), "\n", ""); got != want {
				t.Errorf("%q\nreads as %s", drawn, got)
			}
		}
	}
}

func TestATableFitsAPageThatIsNotUnicode(t *testing.T) {
	drawn, _ := draw(t, "page.md", "gr\xf6\xdfe\n\n"+tableBlock)
	expectCounts(t, drawn, map[string]int{"gr\xf6\xdfe": 1, "&#8594; **Done**": 1})
}

func TestOnlyPlainMachinesHaveTablesOnTheSite(t *testing.T) {
	pages, _ := siteOf(t, z120c.Options{Plain: true}, askChart)
	expectCounts(t, pages["verdict-A.html"], map[string]int{
		"<h2>States of": 2, `class="reactions"`: 2, `<th scope="col">rcv &lt;b&gt;|</th>`: 1, "<b>|": 0,
	})
	pages, _ = siteOf(t, z120c.Options{}, askChart)
	expectCounts(t, pages["verdict-A.html"], map[string]int{"States of": 0, "reactions": 0})
}

func TestAVeryLongTableIsLeftOutWithANotice(t *testing.T) {
	chart := "msc A; p: instance;" + strings.Repeat("in m from env;", 2000) + "endinstance; endmsc;"
	pages, _ := siteOf(t, z120c.Options{Plain: true}, chart)
	expectCounts(t, pages["verdict-A.html"], map[string]int{"The table has 2001 rows": 1, `class="reactions"`: 0})
}
