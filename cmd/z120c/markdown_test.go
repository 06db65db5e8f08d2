package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

func chartFence(name string) string {
	return "```z120\nmsc " + name + "; a: instance; action 'x'; endinstance; endmsc;\n```\n"
}

// A container puts a text into a block of some dialect of Markdown.
type container func(text string) string

func quoted(text string) string      { return indented("> ", "> ", text) }
func inBullet(text string) string    { return indented("- item\n\n  ", "  ", text) }
func inNumbered(text string) string  { return indented("12. item\n\n    ", "    ", text) }
func inNote(text string) string      { return indented("!!! note \"N\"\n\n    ", "    ", text) }
func inTab(text string) string       { return indented("=== \"Tab\"\n\n    ", "    ", text) }
func inColons(text string) string    { return ":::{note}\n\n" + text + "\n:::\n" }
func inDirective(text string) string { return "`````{note}\n\n" + text + "\n`````\n" }

func indented(first, rest, text string) string {
	return first + strings.ReplaceAll(strings.TrimSuffix(text, "\n"), "\n", "\n"+rest) + "\n"
}

func TestWatch(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	chart := writeFile(t, filepath.Join(root, "outside.mpr"), msgtest.Chart("One", "p q m"))
	writeFile(t, filepath.Join(root, "src/a.md"), "```z120 file=../outside.mpr\n```\n")
	watcher := exec.CommandContext(t.Context(), "z120c", "doc", "src", "-o", "docs", "--watch")
	if watcher.Dir = root; watcher.Start() != nil {
		t.Fatal("it does not start")
	}
	await := func(name string, there bool) {
		for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
			if _, err := os.Stat(filepath.Join(root, "docs", name)); (err == nil) == there {
				return
			}
		}
		t.Fatal("no change in", name)
	}
	await("a-One.svg", true)
	writeFile(t, chart, "msc broken")
	writeFile(t, filepath.Join(root, "src/b.md"), chartFence("New"))
	time.Sleep(400 * time.Millisecond)
	writeFile(t, chart, msgtest.Chart("Two", "p q m"))
	await("a-Two.svg", true)
	await("b-New.svg", true)
	await("a-One.svg", false)
	if _ = watcher.Process.Signal(os.Interrupt); watcher.Wait() != nil {
		t.Error("an interrupt is no failure")
	}
}

// countImages opens a page in a frame, and writes how many of its charts have loaded.
const countImages = `<iframe src="%s" onload="document.title = 'loaded ' + [...contentDocument.images]
	.filter(i => i.src.endsWith('.svg') && i.naturalWidth > 0).length"></iframe>`

func TestRecipes(t *testing.T) {
	msgtest.Long(t)
	need(t, "chromium")
	manual := readFile(t, checkout+"/docs/markdown.md")
	for _, generator := range []struct {
		name, program, home, page string
		forms                     []container
	}{
		{"MkDocs", "mkdocs", "index.md", "/guide/login/", []container{quoted, inNote, inTab}},
		{"Sphinx", "sphinx-build", "index.md", "/guide/login.html", []container{quoted, inBullet, inColons, inDirective}},
		{"Hugo", "hugo", "_index.md", "/guide/login/", []container{quoted, inBullet, inNumbered}},
	} {
		t.Run(generator.name, func(t *testing.T) {
			need(t, generator.program)
			t.Parallel()
			root, page := t.TempDir(), "# Login\n\n```z120 file=../shared.mpr view=graph caption=\"The *graph*\"\n```\n\n"
			for i, form := range generator.forms {
				page += form(chartFence(fmt.Sprint("C", i))) + "\nText.\n\n"
			}
			for name, text := range map[string]string{
				"src/" + generator.home: "# Home\n\n" + chartFence("Home"), "src/guide/login.md": page, "src/shared.mpr": msgtest.Chart("Shared", "p q m"),
				"hugo.toml": `baseURL = "/"`, "layouts/_default/single.html": "{{ .Content }}", "layouts/_default/list.html": "{{ .Content }}",
			} {
				writeFile(t, filepath.Join(root, name), text)
			}
			_, recipe, _ := strings.Cut(manual, "### "+generator.name)
			recipe, _, _ = strings.Cut(recipe, "\n#")
			for _, fence := range regexp.MustCompile("(?s)```\\S+(?: title=\"(.*?)\")?\n(.*?)```").FindAllStringSubmatch(recipe, -1) {
				if fence[1] != "" {
					writeFile(t, filepath.Join(root, fence[1]), fence[2])
				} else {
					tool(t, root, "sh", "-ec", fence[2])
				}
			}
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Content-Security-Policy", "default-src 'self' 'unsafe-inline' data:") // a theme would fetch fonts
				http.FileServer(http.Dir(filepath.Join(root, "public"))).ServeHTTP(w, r)
			}))
			defer server.Close()
			for path, images := range map[string]int{"/": 1, generator.page: 1 + len(generator.forms)} {
				writeFile(t, filepath.Join(root, "public/probe.html"), fmt.Sprintf(countImages, path))
				if dom := browseURL(t, server.URL+"/probe.html"); !strings.Contains(dom, fmt.Sprintf("<title>loaded %d<", images)) {
					t.Errorf("%s should have %d pictures:\n%s", path, images, dom)
				}
			}
		})
	}
}

func BenchmarkPages(tb *testing.B) {
	need(tb, "mscgen")
	b := newBench(tb)
	r := rand.New(rand.NewPCG(1, 1))
	for page := range 500 {
		var text string
		for chart := range 4 {
			messages := msgtest.RandomMessages(r, 10)
			text += "Some text.\n\n```z120\n" + msgtest.Chart(fmt.Sprint("C", chart), messages...) + "\n```\n\n"
			b.file(fmt.Sprintf("msc/%d-%d.msc", page, chart), mscgenText(messages))
		}
		if b.file(fmt.Sprintf("all/%d/%d.md", page/25, page), text); page < 50 {
			b.file(fmt.Sprintf("tenth/%d/%d.md", page/25, page), text)
		}
	}
	all := []string{b.z120c, "doc", "all", "-o", "out"}
	b.compare("500-pages", "mscgen", all, []string{"sh", "-c", `mkdir out; for f in msc/*; do mscgen -T svg -o out/${f#msc/}.svg $f; done`})
	b.compare("ten-times", "tenth", all, []string{b.z120c, "doc", "tenth", "-o", "out"})
}
