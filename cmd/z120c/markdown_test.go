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
	t.Parallel()
	openings := []string{"```z120 alt=A", "~~~Z120 alt='A'", "``` { .z120 alt=\"A\" }", "```{z120}\n:alt: A\n", "```z120 {alt=\"A\"}"}
	in, out, want := t.TempDir(), t.TempDir(), map[string]string{}
	for seed := range msgtest.Trials(200, 2000) {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		page, drawn := "Before.\n\n", "Before.\n\n"
		for chart := range 1 + r.IntN(3) {
			opening := openings[r.IntN(len(openings))]
			fence := fmt.Sprintf("%s\nmsc C%d; a: instance; endinstance; endmsc;\n%s\n", opening, chart, opening[:3])
			image := fmt.Sprintf("![A](p%d-C%d.svg)\n", seed, chart)
			if r.IntN(5) == 0 {
				fence = "````markdown\n" + fence + "````\n"
				image = fence
			}
			for depth := range r.IntN(5) {
				wrap := containers[r.IntN(len(containers))]
				fence, image = wrap(fence, depth), wrap(image, depth)
			}
			page, drawn = page+fence+"\nText \t\n\n", drawn+image+"\nText \t\n\n"
		}
		ends := strings.NewReplacer("\n", []string{"\n", "\r\n", "\r"}[r.IntN(3)])
		name := fmt.Sprintf("p%d.md", seed)
		writeFile(t, filepath.Join(in, name), ends.Replace(page))
		want[name] = ends.Replace(drawn)
	}
	succeed(t, "", "doc", in, "-o", out, "--warn-as-error", "all")
	for name, text := range want {
		if got := readFile(t, filepath.Join(out, name)); got != text {
			t.Fatalf("%s is\n%s\nwant\n%s", name, got, text)
		}
		for _, image := range regexp.MustCompile(`p\d+-C\d\.svg`).FindAllString(text, -1) {
			readFile(t, filepath.Join(out, image))
		}
	}
}

func TestPageKeepsItsEncoding(t *testing.T) {
	wide := func(text string) string { return "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00" }
	out := t.TempDir()
	succeed(t, "", "doc", writeFile(t, filepath.Join(t.TempDir(), "a.md"), wide("Text\n\n"+strings.Replace(chartFence("C"), "z120", "z120 alt=A", 1))), "-o", out)
	if got := readFile(t, filepath.Join(out, "a.md")); got != wide("Text\n\n![A](a-C.svg)\n") {
		t.Errorf("%q", got)
	}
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
		forms                     []int
	}{
		{"MkDocs", "mkdocs", "index.md", "/guide/login/", []int{0, 3, 4}},
		{"Sphinx", "sphinx-build", "index.md", "/guide/login.html", []int{0, 1, 6, 7}},
		{"Hugo", "hugo", "_index.md", "/guide/login/", []int{0, 1, 2}},
	} {
		t.Run(generator.name, func(t *testing.T) {
			need(t, generator.program)
			t.Parallel()
			root, page := t.TempDir(), "# Login\n\n```z120 file=../shared.mpr view=graph caption=\"The *graph*\"\n```\n\n"
			for _, form := range generator.forms {
				page += containers[form](chartFence(fmt.Sprint("C", form)), 0) + "\nText.\n\n"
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
