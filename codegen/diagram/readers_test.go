package diagram_test

// These tests give pictures to the programs that have to read them: Graphviz, Mermaid and a parser of XML.

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// awkward are texts that other tools have mangled.
var awkward = []string{
	`a & b < c > "d" ; e`, `&lt; &amp; #35; %% {x} [y] |z|`, `\n \l \N \G \`,
	"tab\there", "no\u00a0break", "</text><script>x()</script>", "`code` *bold* <br>", "größe 字",
	"node", "edge", "digraph", "end", "participant", "loop",
}

// awkwardChart uses one text for every name, in a high-level chart and a basic one.
func awkwardChart(text string) string {
	return strings.ReplaceAll(`
		msc Top; initial connect @; @: reference @ connect @, e comment @; e: final; endmsc;
		msc @; @: instance; q: instance; text @;
			@: out @ to q comment @; q: in @ from @; out @ to @; @: in @ from q; out @ to @; in @ from @;
			all: condition @; alt begin @; @: action @; alt; q: starttimer @; alt end;
			all: endinstance;
		endmsc;`, "@", "'"+text+"'")
}

// awkwardActivities uses one text for a condition, a label, and a message that is discarded and meets a hole.
func awkwardActivities(text string) string {
	return strings.ReplaceAll(`
		msc A; @: instance; q: instance; all: condition @;
			all: par begin; all: loop <0,inf> begin @; @: in go from env; out @ to q; q: in @ from @; loop end;
			par; all: exc begin; all: alt begin;
				q: in shut from env; out close to @; @: in close from q; out closed to q; q: in closed from @;
			alt;
				@: in shut from env; out close to q; q: in close from @; out closed to @; @: in closed from q;
			alt end; exc end; par end;
			all: endinstance;
		endmsc;`, "@", "'"+text+"'")
}

// textsOf returns the text elements of an SVG file, which must be well-formed and have a title.
func textsOf(t *testing.T, svg string) (texts []string) {
	t.Helper()
	var element string
	decoder := xml.NewDecoder(strings.NewReader(svg))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && strings.Contains(svg, "<title>") {
			return texts
		}
		if err != nil {
			t.Fatalf("%v in\n%s", err, svg)
		}
		switch token := token.(type) {
		case xml.StartElement:
			element = token.Name.Local
		case xml.CharData:
			if element == "text" {
				texts = append(texts, strings.Fields(string(token))...)
			}
		default:
			element = ""
		}
	}
}

func TestTextStaysText(t *testing.T) {
	need(t, "dot")
	t.Parallel()
	for _, text := range awkward {
		spec := parse(awkwardChart(text))
		top := spec.Definitions()[0]
		basic := diagram.Written(spec, spec.Definitions()[1], diagram.Options{})
		machine := draw(t, spec, top, diagram.View{Kind: "machine", Instance: "q"})[0].Picture
		states := draw(t, spec, top, diagram.View{Kind: "states", Instance: "q"})[0].Picture
		active := parse(awkwardActivities(text))
		regions := draw(t, active, active.Entries()[0], diagram.View{Kind: "states", Instance: "q"})[0].Picture
		folder := t.TempDir()
		writeFile(t, folder, "a.dot", render(t, basic, diagram.DOT))

		want := strings.Join(strings.Fields(text), " ")
		for view, svg := range map[string]string{
			"chart":   render(t, basic, diagram.SVG),
			"pinned":  run(t, folder, "dot", "-Tsvg", "a.dot"),
			"hmsc":    render(t, diagram.Written(spec, top, diagram.Options{}), diagram.SVG),
			"machine": render(t, machine, diagram.SVG),
			"states":  render(t, states, diagram.SVG),
			"regions": render(t, regions, diagram.SVG),
		} {
			got := strings.Join(textsOf(t, svg), " ")
			if !strings.Contains(got, want) || strings.HasPrefix(svg, "Warning") {
				t.Errorf("the %s shows %q as %q", view, text, got)
			}
		}
	}
}

func ownTexts(t *testing.T) []string {
	t.Helper()
	texts := append(msgtest.Fixtures(t, checkout+"testdata/z120"), readFile(t, checkout+"testdata/z120/notation.mpr"))
	for _, text := range awkward {
		texts = append(texts, awkwardChart(text), awkwardActivities(text))
	}
	for seed := range msgtest.Trials(8, 300) {
		texts = append(texts, plaintest.Random(seed).Text)
	}
	return texts
}

func corpusTexts(t *testing.T) (texts []string) {
	t.Helper()
	corpus := os.Getenv("Z120_CORPUS")
	if corpus == "" {
		t.Skip("Z120_CORPUS does not name the corpus")
	}
	for _, pattern := range []string{"*/*.*", "*/*/*.*"} {
		paths, _ := filepath.Glob(filepath.Join(corpus, pattern))
		for _, path := range paths {
			text, _ := os.ReadFile(path) // a folder gives an empty text
			texts = append(texts, string(text))
		}
	}
	return texts
}

var sources = map[string]func(*testing.T) []string{"own": ownTexts, "corpus": corpusTexts}

// allPictures draws every chart of each text, and the other views of its entries.
func allPictures(t *testing.T, texts []string) (pictures []diagram.Named) {
	t.Helper()
	for _, text := range texts {
		spec := parse(text)
		if spec == nil {
			continue
		}
		for _, definition := range spec.Definitions() {
			pictures = append(pictures, draw(t, spec, definition, diagram.View{Kind: "chart"})...)
		}
		for _, entry := range spec.Entries() {
			for _, kind := range []string{"graph", "machine", "states", "witness"} {
				view := diagram.View{Kind: kind, Checking: report.Options{}.RequireAll()}
				if g, _ := spec.LowerPlain(entry); g != nil && len(g.Pars) > 0 {
					view.Checking = report.Options{Plain: true, Limits: source.Limits{States: 20_000}}
				}
				pictures = append(pictures, draw(t, spec, entry, view)...)
			}
		}
	}
	if len(pictures) == 0 {
		t.Fatal("nothing was drawn")
	}
	return pictures
}

// writeAll renders pictures into a new folder.
func writeAll(t *testing.T, pictures []diagram.Named, format diagram.Format) (folder string, names []string) {
	t.Helper()
	folder = t.TempDir()
	for i, p := range pictures {
		names = append(names, fmt.Sprint(i, format.Extension()))
		writeFile(t, folder, names[i], render(t, p.Picture, format))
	}
	return folder, names
}

func TestPicturesAreSoundAndRepeatable(t *testing.T) {
	need(t, "dot")
	for name, source := range sources {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			texts := source(t)
			pictures := allPictures(t, texts)
			for i, again := range allPictures(t, texts) {
				if render(t, again.Picture, diagram.DOT) != render(t, pictures[i].Picture, diagram.DOT) {
					t.Errorf("a second run gives other bytes for %s", again.Name)
				}
				if again.Nodes() == 0 { // the SVG of a graph is dot's work
					textsOf(t, render(t, again.Picture, diagram.SVG))
				}
			}
			folder, names := writeAll(t, pictures, diagram.DOT)
			for some := range slices.Chunk(names, 100) {
				if complaints := run(t, folder, "dot", append([]string{"-Tsvg", "-O"}, some...)...); complaints != "" {
					t.Errorf("dot on %v: %s", some, complaints)
				}
			}
			t.Log(len(pictures), "pictures")
		})
	}
}

func TestLongChartAsDOTHasEveryArrow(t *testing.T) {
	need(t, "dot")
	t.Parallel()
	const messages, lifelines = 1500, 8
	folder := t.TempDir()
	writeFile(t, folder, "long.dot", render(t, written(t, msgtest.LongChart(messages)), diagram.DOT))
	// Parts that shared a name would make Graphviz join their nodes.
	plain := run(t, folder, "dot", "-Tplain", "long.dot")
	edges := strings.Count(plain, "\nedge ")
	points := strings.Count(plain, " invis point ")
	if edges != messages+lifelines || points != 2*edges+2 {
		t.Error(edges, "edges between", points, "points")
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
	for name, source := range sources {
		t.Run(name, func(t *testing.T) {
			folder, names := writeAll(t, allPictures(t, source(t)), diagram.Mermaid)
			accepted := strings.TrimSpace(run(t, mermaidParser, "node", "parse.mjs", folder))
			if accepted != strconv.Itoa(len(names)) {
				t.Errorf("of %d files: %s", len(names), accepted)
			}
		})
	}
}

// The parser that judges the output must itself take what Mermaid takes, and refuse the rest.
func TestMermaidParserTellsValidFromInvalid(t *testing.T) {
	needMermaid(t)
	for text, valid := range map[string]bool{
		"sequenceDiagram\n  box Aqua Group\n  participant a\n  end\n  a->>a: m\n": true,
		"sequenceDiagram\n  loop for ever\n  a->>a: m\n":                          false,
	} {
		folder := t.TempDir()
		writeFile(t, folder, "a.mmd", text)
		output, err := exec.CommandContext(t.Context(), "node", mermaidParser+"/parse.mjs", folder).CombinedOutput()
		if (err == nil) != valid {
			t.Errorf("%q: %v\n%s", text, err, output)
		}
	}
}
