package links

import (
	"os"
	"slices"
	"testing"
	"testing/fstest"
)

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	p := check(t, os.DirFS("../.."))
	for _, link := range p.broken {
		t.Errorf("%s leads nowhere", link)
	}
	if !p.paths["README.md"] || p.followed == 0 {
		t.Error("the project's files were not found")
	}
	t.Logf("followed %d links", p.followed)
}

// smallProject returns files to link to, and one more with the given name and text.
func smallProject(name, text string) fstest.MapFS {
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		"docs/guide.md":          "# Guide\n## `gen`, go & Co.\n## Twice\n## Twice\n```\n# Code\n```\n<a id=\"kept\"></a>\n",
		"docs/picture.svg":       "",
		"examples/call/call.mpr": "",
		"shape/shape.go":         "package shape\ntype Box[T any] struct{ Width int }\nfunc (*Box[T]) Draw() {}\n",
		"other/other.go":         "package other\nconst Limit = 1\n",
		"tool/tool.go":           "package tool\nimport \"" + modulePath + "/shape\"\nfunc Run(shape.Box[int]) {}\n",
		name:                     text,
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

func TestBadLinkOfEachKindIsFound(t *testing.T) {
	const (
		page    = "docs/deep/page.md"
		code    = "tool/more.go"
		comment = "package tool\n// See "
		hint    = "package tool\nconst hint = "
		address = "https://" + modulePath + "/blob/main/"
	)
	for _, test := range []struct{ kind, file, before, good, bad, after string }{
		{"page", page, "[a](", "../guide.md", "guide.md", ")"},
		{"page outside docs", "editors/README.md", "[a](", "../docs/guide.md", "../guide.md", ")"},
		{"case", page, "[a](", "../guide.md", "../Guide.md", ")"},
		{"folder", page, "[a](", "../../examples/call", "../../examples/cal", ")"},
		{"from the root", page, "[a](", "/docs/guide.md", "/guide.md", ")"},
		{"image", page, "![a](", "../picture.svg", "../picture.png", ")"},
		{"in a table", page, "| a |\n|---|\n| [a](", "../guide.md", "gone.md", ") |"},
		{"anchor", page, "[a](", "../guide.md#gen-go--co", "../guide.md#gen-go-co", ")"},
		{"repeated heading", page, "[a](", "../guide.md#twice-1", "../guide.md#twice-2", ")"},
		{"heading in code", page, "[a](", "../guide.md#kept", "../guide.md#code", ")"},
		{"own anchor", page, "# Top\n[a](", "#top", "#bottom", ")"},
		{"definition", page, "[a][b]\n\n[b]: ", "../guide.md", "gone.md", "\n"},
		{"no definition", page, "", "[a][b]", "[a][c]", "\n\n[b]: ../guide.md\n"},
		{"HTML block", page, "<img src=\"", "../picture.svg", "gone.svg", "\">"},
		{"inline HTML", page, "See <a href=\"", "../guide.md", "gone.md", "\">it</a>."},
		{"code span", page, "`z120c check ", "examples/call/call.mpr", "examples/call/gone.mpr", "`"},
		{"address in a page", page, "See ", address + "docs/guide.md", address + "docs/gone.md", "."},
		{"path in a comment", code, comment, "docs/guide.md", "docs/gone.md", "."},
		{"anchor in a comment", code, comment, "docs/guide.md#twice", "docs/guide.md#once", "."},
		{"folder in a comment", code, comment, "examples/call", "examples/gone", ", too."},
		{"command in a comment", code, comment + "\n//\n//\tgo run ./", "examples/call", "examples/gone", "\n"},
		{"file in a comment", code, comment, "shape.go", "gone.go", "."},
		{"comment of a test", "tool/tool_test.go", comment, "call.mpr", "gone.mpr", "."},
		{"name", code, comment, "[Run]", "[Walk]", "."},
		{"imported name", code, comment, "[shape.Box]", "[shape.Ball]", "."},
		{"method", code, comment, "[shape.Box.Draw]", "[shape.Box.Erase]", "."},
		{"field", code, comment, "[shape.Box.Width]", "[shape.Box.Depth]", "."},
		{"package not imported", code, comment, "[" + modulePath + "/other.Limit]", "[other.Limit]", "."},
		{"package", code, comment, "[" + modulePath + "/other]", "[" + modulePath + "/gone]", "."},
		{"standard name", code, comment, "[io.Reader]", "[io.Peeker]", "."},
		{"hint", code, hint + `"`, "docs/guide.md", "docs/gone.md", ` has more"`},
		{"help text", code, hint + "`Example:\n  z120c run ", "examples/call/call.mpr", "examples/gone.mpr", "`"},
		{"address in a string", code, hint + `"`, address + "docs/guide.md#twice", address + "docs/guide.md#x", `"`},
	} {
		t.Run(test.kind, func(t *testing.T) {
			good := check(t, smallProject(test.file, test.before+test.good+test.after))
			if len(good.broken) > 0 || good.followed == 0 {
				t.Errorf("of %d good links, these are said to be broken: %q", good.followed, good.broken)
			}
			bad := check(t, smallProject(test.file, test.before+test.bad+test.after))
			if want := []string{test.file + ": " + test.bad}; !slices.Equal(bad.broken, want) {
				t.Errorf("the broken links are %q, want %q", bad.broken, want)
			}
		})
	}
}

func TestWhatIsNoLinkIsLeftAlone(t *testing.T) {
	for name, text := range map[string]string{
		"page.md": "`[a](gone.md)`, [b](https://example.com/gone), `examples/*/*.mpr`\n```\n[c](gone.md)\n```\n",
		"tool/more.go": "package tool\n// In list[Gone], at [a][b], [2,5), `time [wait]` and \"mine.mpr\":\n" +
			"//\n//\t[Gone] gone.go\n",
	} {
		if p := check(t, smallProject(name, text)); p.followed > 0 {
			t.Errorf("%s has %d links; broken: %q", name, p.followed, p.broken)
		}
	}
}
