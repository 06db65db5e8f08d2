package main

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// awkward are texts that other tools have mangled.
var awkward = []string{
	`a & b < c > "d" ; e`, `&lt; &amp; #35; %% {x} [y] |z|`, `\n \l \N \G \`, "tab\there", "no\u00a0break", "</text><script>x()</script>",
	"node", "edge", "digraph", "end", "participant", "loop", "`code` *bold* <br>", "größe 字",
}

// awkwardChart uses one text for every name, in a basic chart and a high-level one.
func awkwardChart(text string) string {
	return strings.ReplaceAll(`msc Top; initial connect @; @: reference @ connect @, e comment @; e: final; endmsc;
		msc @; @: instance; q: instance; text @; @: out @ to q comment @; q: in @ from @; out @ to @; @: in @ from q; out @ to @; in @ from @;
		all: condition @; alt begin @; @: action @; alt; q: starttimer @; alt end; all: endinstance; endmsc;`, "@", "'"+text+"'")
}

// textsOf returns the text elements of an SVG file, which must be well-formed and have a title.
func textsOf(t *testing.T, name, svg string) (texts []string) {
	t.Helper()
	var element string
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && strings.Contains(svg, "<title>") {
			return texts
		} else if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			element = token.Name.Local
		case xml.CharData:
			if element == "text" {
				texts = append(texts, strings.Join(strings.Fields(string(token)), " "))
			}
		default:
			element = ""
		}
	}
}

func TestTextStaysText(t *testing.T) {
	need(t, "dot")
	for _, text := range awkward {
		chart, want := awkwardChart(text), strings.Join(strings.Fields(text), " ")
		pinned := writeFile(t, filepath.Join(t.TempDir(), "a.dot"), succeed(t, chart, "diagram", "-", "--entry", text))
		for view, svg := range map[string]string{
			"chart": succeed(t, chart, "diagram", "-", "--entry", text, "--format", "svg"), "pinned": tool(t, ".", "dot", "-Tsvg", pinned),
			"hmsc":    succeed(t, chart, "diagram", "-", "--format", "svg"),
			"machine": succeed(t, chart, "diagram", "-", "--format", "svg", "--view", "machine", "--instance", "q"),
		} {
			if texts := textsOf(t, view, svg); !strings.Contains(strings.Join(texts, " "), want) || strings.HasPrefix(svg, "Warning") {
				t.Errorf("the %s shows %q as %q", view, text, texts)
			}
		}
	}
}

func readTree(t *testing.T, root string) map[string]string {
	t.Helper()
	tree := map[string]string{}
	_ = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			tree[path] = readFile(t, filepath.Join(root, path))
		}
		return nil
	})
	return tree
}

// drawAll draws every chart of each text, and the other views of those that have them.
func drawAll(t *testing.T, texts []string, format string, views ...string) (folder string) {
	t.Helper()
	if len(texts) == 0 {
		t.Fatal("there is nothing to draw")
	}
	folder = t.TempDir()
	for i, text := range texts {
		arguments := []string{"diagram", "-", "--format", format, "-o", fmt.Sprint(folder, "/", i, "/")}
		succeed(t, text, arguments...)
		for _, view := range views {
			if o := invoke(text, append(arguments, "--view", view, "--property", "all")...); o.status == exitUsage {
				t.Fatal(o.stderr)
			}
		}
	}
	if len(readTree(t, folder)) == 0 {
		t.Fatal("nothing was drawn")
	}
	return folder
}

func ownTexts(t *testing.T) []string {
	t.Helper()
	texts := []string{readFile(t, checkout+"/testdata/z120/notation.mpr")}
	for _, f := range allFixtures(t) {
		if invoke(f.text, "list", "-").status == exitDone {
			texts = append(texts, f.text)
		}
	}
	for _, text := range awkward {
		texts = append(texts, awkwardChart(text))
	}
	return texts
}

func corpusTexts(t *testing.T) (texts []string) {
	t.Helper()
	for _, s := range corpus(t, "good") {
		texts = append(texts, readFile(t, s.path()))
	}
	return texts
}

var pictureSources = map[string]func(*testing.T) []string{"own": ownTexts, "corpus": corpusTexts}

func TestPicturesAreSoundAndRepeatable(t *testing.T) {
	need(t, "dot")
	for name, source := range pictureSources {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			texts, views := source(t), []string{"graph", "machine", "witness"}
			dots, svgs := drawAll(t, texts, "dot", views...), readTree(t, drawAll(t, texts, "svg"))
			tree := readTree(t, dots)
			if !maps.Equal(tree, readTree(t, drawAll(t, texts, "dot", views...))) || !maps.Equal(svgs, readTree(t, drawAll(t, texts, "svg"))) {
				t.Error("a second run gives other bytes")
			}
			for path, svg := range svgs {
				textsOf(t, path, svg)
			}
			for paths := range slices.Chunk(slices.Sorted(maps.Keys(tree)), 100) {
				if complaints := tool(t, dots, "dot", append([]string{"-Tsvg", "-O"}, paths...)...); complaints != "" {
					t.Errorf("dot on %v: %s", paths, complaints)
				}
			}
			t.Log(len(tree), "DOT files and", len(svgs), "SVG files")
		})
	}
}

const mermaidParser = "testdata/mermaid"

func needMermaid(t *testing.T) {
	t.Helper()
	need(t, "node")
	if _, err := os.Stat(mermaidParser + "/node_modules"); err != nil {
		lack(t, errors.New("run npm install in "+mermaidParser))
	}
}

func TestMermaidAcceptsTheOutput(t *testing.T) {
	needMermaid(t)
	for name, source := range pictureSources {
		t.Run(name, func(t *testing.T) {
			folder := drawAll(t, source(t), "mermaid", "graph", "machine", "witness")
			accepted := strings.TrimSpace(tool(t, mermaidParser, "node", "parse.mjs", folder))
			if drawn := len(readTree(t, folder)); accepted != strconv.Itoa(drawn) {
				t.Errorf("of %d files: %s", drawn, accepted)
			}
			t.Log(accepted, "files")
		})
	}
}

func TestLongChartAsDOTHasEveryArrow(t *testing.T) {
	need(t, "dot")
	const messages, lifelines = 1500, 8
	path := writeFile(t, t.TempDir()+"/long.dot", succeed(t, msgtest.LongChart(messages), "diagram", "-"))
	// Parts that shared a name would make Graphviz join their nodes.
	plain := tool(t, ".", "dot", "-Tplain", path)
	if edges, points := strings.Count(plain, "\nedge "), strings.Count(plain, " invis point "); edges != messages+lifelines || points != 2*edges+2 {
		t.Error(edges, "edges between", points, "points")
	}
}

// The parser that judges the output must itself take what Mermaid takes, and refuse the rest.
func TestMermaidParserTellsValidFromInvalid(t *testing.T) {
	needMermaid(t)
	for text, valid := range map[string]bool{
		"sequenceDiagram\n  box Aqua Group\n  participant a\n  end\n  a->>a: m\n": true,
		"sequenceDiagram\n  loop for ever\n  a->>a: m\n":                          false,
	} {
		folder := filepath.Dir(writeFile(t, filepath.Join(t.TempDir(), "a.mmd"), text))
		output, err := exec.CommandContext(t.Context(), "node", mermaidParser+"/parse.mjs", folder).CombinedOutput()
		if (err == nil) != valid {
			t.Errorf("%q: %v\n%s", text, err, output)
		}
	}
}
