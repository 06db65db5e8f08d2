package site_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/site"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// draw returns a page with its blocks drawn, and the names of the images. There must be no diagnostics.
func draw(t *testing.T, name, page string) (drawn string, images []string) {
	t.Helper()
	text, files, faults, err := site.Markdown(t.Context(), name, []byte(page), new(diagram.FileNames), source.Limits{})
	if err != nil || len(faults) > 0 {
		t.Fatalf("%q: %v %v", page, err, faults)
	}
	for _, file := range files {
		images = append(images, file.Name)
	}
	return string(text), images
}

func indented(first, rest, text string) string {
	return first + strings.ReplaceAll(strings.TrimSuffix(text, "\n"), "\n", "\n"+rest) + "\n"
}

// containers each wrap a text, given how many are inside already.
var containers = []func(text string, depth int) string{
	func(text string, _ int) string { return indented("> ", "> ", text) },
	func(text string, _ int) string { return indented("- item\n\n  ", "  ", text) },
	func(text string, _ int) string { return indented("12. item\n\n    ", "    ", text) },
	func(text string, _ int) string { return indented("!!! note \"N\"\n\n    ", "    ", text) },
	func(text string, _ int) string { return indented("=== \"Tab\"\n\n    ", "    ", text) },
	func(text string, _ int) string {
		return "<details>\n<summary>S</summary>\n\n" + text + "\n</details>\n"
	},
	func(text string, depth int) string {
		return strings.Repeat(":", 3+depth) + "{note}\n\n" + text + "\n" + strings.Repeat(":", 3+depth) + "\n"
	},
	func(text string, depth int) string {
		return strings.Repeat("`", 5+depth) + "{note}\n\n" + text + "\n" + strings.Repeat("`", 5+depth) + "\n"
	},
}

// The same containers go round a fence and round the image that should take its place.
func TestFencesInRandomContainers(t *testing.T) {
	openings := []string{
		"```z120 alt=A", "~~~Z120 alt='A'", "``` { .z120 alt=\"A\" }", "```{z120}\n:alt: A\n", "```z120 {alt=\"A\"}",
	}
	imageName := regexp.MustCompile(`p-C\d\.svg`)
	for seed := range msgtest.Trials(500, 5000) {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		page := "Before.\n\n"
		want := page
		for chart := range 1 + r.IntN(3) {
			opening := openings[r.IntN(len(openings))]
			fence := fmt.Sprintf("%s\nmsc C%d; a: instance; endinstance; endmsc;\n%s\n", opening, chart, opening[:3])
			image := fmt.Sprintf("![A](p-C%d.svg)\n", chart)
			if r.IntN(5) == 0 {
				fence = "````markdown\n" + fence + "````\n"
				image = fence
			}
			for depth := range r.IntN(5) {
				wrap := containers[r.IntN(len(containers))]
				fence = wrap(fence, depth)
				image = wrap(image, depth)
			}
			page += fence + "\nText \t\n\n"
			want += image + "\nText \t\n\n"
		}
		ends := strings.NewReplacer("\n", []string{"\n", "\r\n", "\r"}[r.IntN(3)])
		got, images := draw(t, "p.md", ends.Replace(page))
		if got != ends.Replace(want) || !slices.Equal(images, imageName.FindAllString(want, -1)) {
			t.Fatalf("seed %d gives %v and\n%s\nwant\n%s", seed, images, got, want)
		}
	}
}

func TestPageKeepsItsEncoding(t *testing.T) {
	utf16 := func(text string) string { return "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00" }
	got, _ := draw(t, "a.md", utf16("Text\n\n```z120 alt=A\nmsc C; a: instance; endinstance; endmsc;\n```\n"))
	if got != utf16("Text\n\n![A](a-C.svg)\n") {
		t.Errorf("%q", got)
	}
}

// In these pages, F is an opening fence, C a chart and I its image. A page with nothing to want stays as it is.
func TestWhereBlocksAreFound(t *testing.T) {
	expand := strings.NewReplacer(
		"F", "```z120 alt=A", "C", "msc M; a: instance; endinstance; endmsc;", "I", "![A](p-M.svg)",
	)
	for name, c := range map[string]struct{ page, want string }{
		"the line after a marker":       {"-\n  F\n  C\n  ```\n- b\n", "-\n  I\n- b\n"},
		"after a break under an item":   {"- a\n---\n    F\n    C\n    ```\n", ""},
		"after an empty item":           {"-\n\n    F\n    C\n    ```\n", ""},
		"after a number under text":     {"a\n1.\n    F\n    C\n    ```\n", ""},
		"after an underline":            {"a\n===\n    F\n    C\n    ```\n", ""},
		"in a paragraph":                {"a\n    F\n    C\n    ```\n", ""},
		"a second item under text":      {"a\n2. F\n   C\n", ""},
		"after a lazy line":             {"10. a\nb\n    F\n    C\n    ```\n", "10. a\nb\n    \n    I\n"},
		"a quote without its blank":     {">- F\n>   C\n>   ```\n>   b\n", ">- I\n>\n>   b\n"},
		"after code that has no end":    {"- ```\n  a\nF\nC\n```\n", "- ```\n  a\nI\n"},
		"before code that looks quoted": {"F\nC\n```\n    >\n", "I\n\n    >\n"},
		"in a processing instruction":   {"<?a\n\nF\nC\n```\n?>\n", ""},
		"in a comment":                  {"<!--\n\nF\nC\n```\n-->\n", ""},
		"in Hugo's highlighted code":    {"{{< highlight md >}}\nF\nC\n```\n{{< /highlight >}}\n", ""},
		"in front matter":               {"---\na: |\n  F\n  C\n  ```\n---\n", ""},
		"in a directive for code":       {"````{code-block}\nF\nC\n```\n````\n", ""},
		"after a directive's quote":     {"> ```{note}\n\n```\nF\nC\n```\n", ""},
		"after a stray tag":             {"<div>\n\n    F\n    C\n    ```\n", ""},
		"after items without ends":      {"<ul><li>a<li>b</li></ul>\n\n    F\n    C\n    ```\n", ""},
		"under a tag":                   {"<br>\nF\nC\n```\n", "<br>\n\nI\n"},
		"indented in an element":        {"<div>\n\n    F\n    C\n    ```\n\n</div>\n", "<div>\n\nI\n\n</div>\n"},
		"indented in a component":       {"<Tabs>\n    F\n    C\n    ```\n</Tabs>\n", "<Tabs>\n\nI\n\n</Tabs>\n"},
		"indented in a shortcode":       {"{{%tab%}}\n\tF\n\tC\n\t```\n{{%/tab%}}", "{{%tab%}}\n\nI\n\n{{%/tab%}}"},
		"in a lettered item":            {"a.  b\n\n    F\n    C\n    ```\n", "a.  b\n\n    I\n"},
		"in a definition":               {"a\n:   F\n    C\n    ```\n", "a\n:   I\n"},
		"in a footnote":                 {"[^note]: F caption=b\n    C\n    ```\n", "[^note]: I\n\n    *b*\n"},
		"between colons":                {":::{z120}\n:alt: A\nC\n:::\n", "I\n"},
	} {
		t.Run(name, func(t *testing.T) {
			want := expand.Replace(cmp.Or(c.want, c.page))
			if got, _ := draw(t, "p.md", expand.Replace(c.page)); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}

func TestAlternativeTextIsCutBetweenClusters(t *testing.T) {
	const family = "👨\u200D👩\u200D👧" // 18 bytes, of the 60 that a name may have
	chart := "msc M; a: instance; action '" + strings.Repeat(family, 4) + "'; endinstance; endmsc;"
	got, _ := draw(t, "p.md", "```z120\n"+chart)
	if want := "![M: a does " + strings.Repeat(family, 3) + "…](p-M.svg)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
