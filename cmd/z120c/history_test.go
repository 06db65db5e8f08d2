package main

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A history is a folder in which a user and z120c take turns at random. It knows nothing of ledgers and seals:
// it tells the user's files from z120c's by watching what each command writes.
type history struct {
	t      *testing.T
	random *rand.Rand
	root   string
	log    []string
	serial int             // makes each text of the user's unique
	output map[string]bool // every text that a command has written
	seen   map[string]int  // how often each kind of outcome has come about
}

func TestNoHistoryLosesWhatTheUserMade(t *testing.T) {
	t.Parallel()
	if err := os.Symlink("a", filepath.Join(t.TempDir(), "b")); err != nil {
		t.Skip(err)
	}
	seen := map[string]int{}
	for seed := range msgtest.Trials(14, 250) {
		root, err := filepath.EvalSymlinks(t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		h := &history{t: t, random: rand.New(rand.NewPCG(uint64(seed), 1)), root: root, output: map[string]bool{}, seen: seen}
		h.log = append(h.log, fmt.Sprint("seed ", seed))
		h.put("src/index.md", h.page())
		h.put("src/a.mpr", h.chart())
		for range 30 {
			h.userActs()
			h.commandRuns()
		}
	}
	t.Log(seen)
	for _, outcome := range []string{"doc done", "gen done", "diagram done", "fmt done", "refused", "removed", "replaced", "kept"} {
		if seen[outcome] == 0 {
			t.Errorf("no history has the outcome %q, so it is not tested", outcome)
		}
	}
}

func (h *history) pick(options ...string) string {
	if len(options) == 0 {
		return "none"
	}
	return options[h.random.IntN(len(options))]
}

func (h *history) path(name string) string { return filepath.Join(h.root, name) }

func (h *history) unique() string {
	h.serial++
	return fmt.Sprint("own", h.serial)
}

func (h *history) chart() string {
	return fmt.Sprintf("msc %s; a: instance; out %s to env; endinstance; endmsc;\n", h.pick("A", "B"), h.unique())
}

func (h *history) page() string {
	block := h.pick("", "```z120\n"+h.chart()+"```\n", "```z120\n"+h.chart()+"```\n")
	return h.unique() + "\n\n" + block
}

// put does what it can: the user's actions fail where something is in their way, as real ones do.
func (h *history) put(name, text string) {
	h.log = append(h.log, "write "+name)
	_ = os.MkdirAll(filepath.Dir(h.path(name)), 0o777)
	_ = os.WriteFile(h.path(name), []byte(text), 0o666)
}

func (h *history) move(from, to string) {
	h.log = append(h.log, "move "+from+" to "+to)
	_ = os.MkdirAll(filepath.Dir(h.path(to)), 0o777)
	_ = os.Rename(h.path(from), h.path(to))
}

func (h *history) link(name, target string) {
	h.log = append(h.log, "link "+name+" to "+target)
	_ = os.Symlink(h.path(target), h.path(name))
}

func (h *history) remove(name string) {
	h.log = append(h.log, "remove "+name)
	_ = os.RemoveAll(h.path(name))
}

// files returns the text of each regular file by its name. It follows no link.
func (h *history) files() map[string]string {
	texts := map[string]string{}
	_ = fs.WalkDir(os.DirFS(h.root), ".", func(name string, entry fs.DirEntry, _ error) error {
		if entry.Type().IsRegular() {
			texts[name] = readFile(h.t, h.path(name))
		}
		return nil
	})
	return texts
}

func (h *history) someFile(texts map[string]string, folder string) string {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(texts)), func(name string) bool {
		return !strings.HasPrefix(name, folder) || filepath.Base(name) == ".z120c"
	})
	return h.pick(names...)
}

func (h *history) userActs() {
	texts := h.files()
	folder := h.pick("", "", "img/", "img/", "img/deep/")
	outputs := h.pick("out/doc/", "out/doc/", "out/code/", "out/pictures/")
	output := h.someFile(texts, outputs)
	switch h.random.IntN(15) {
	case 0, 1:
		h.put("src/"+folder+h.pick("index.md", "page.md"), h.page())
	case 2, 3:
		h.put("src/"+h.pick("a.mpr", "b.mpr"), h.chart())
	case 4:
		h.put("src/"+folder+h.pick("logo.png", "index-A.svg", "deep"), h.unique())
	case 5:
		h.move(h.someFile(texts, "src/"), h.pick("src/", "assets/")+folder+h.pick("page.md", "logo.png"))
	case 6:
		h.remove(h.pick(h.someFile(texts, "src/"), "src/img", output, "out/doc/.z120c", "out/doc/img"))
	case 7, 14: // an output is edited
		h.put(output, texts[output]+"// "+h.unique()+"\n")
	case 8: // an output is copied, and the copy edited
		name := h.pick("mine.svg", "mine.html", "mine.z120.go", "tcp.z120.go", "B.svg", "index-B.svg", "page.md")
		h.put(outputs+name, texts[output]+"// "+h.unique()+"\n")
	case 9: // a file is written by hand
		h.put(outputs+folder+h.pick("index.md", "index.html", "style.css", "logo.png", "A.svg", "main.z120.go"), h.unique())
	case 10: // a folder becomes a link
		moved := "assets/" + h.unique()
		h.move(h.pick("src/img", "out/doc/img"), moved)
		h.remove("out/doc/img")
		h.link(h.pick("out/doc/img", "out/doc/img", "src/img"), moved)
	case 11: // a folder becomes a file, or a file a folder
		name := h.pick("src/img", "src/img/deep", "out/doc/img")
		h.remove(name)
		h.put(name+h.pick("", "/logo.png"), h.unique())
	case 12: // an output becomes a link to a source
		h.remove(output)
		h.link(output, h.someFile(texts, h.pick("src/", "assets/")))
	case 13: // a file gets a second name
		h.log = append(h.log, "hard link to "+output)
		_ = os.MkdirAll(h.path("assets"), 0o777)
		_ = os.Link(h.path(output), h.path("assets/"+h.unique()))
	}
}

// command returns a command line, and the folder that it may write to.
func (h *history) command() (arguments []string, folder string) {
	chart := h.path("src/" + h.pick("a.mpr", "a.mpr", "b.mpr"))
	switch h.random.IntN(7) {
	case 0:
		arguments = []string{"gen", chart, h.pick("--transport=tcp", "--plain", "--main"), "--accept-changes"}
		folder = "out/code"
	case 1:
		return []string{"diagram", chart, "--format", "svg", "-o", h.path("out/pictures") + "/"}, "out/pictures"
	case 2:
		return []string{"fmt", "-w", chart}, "nowhere"
	case 3:
		// Graphviz is given no time, so that a site takes little.
		arguments = []string{"doc", h.path("src/index.md"), chart, "--dot-timeout=1ns"}
		folder = "out/doc"
	default:
		arguments = []string{"doc", h.path("src")}
		folder = "out/doc"
	}
	return append(arguments, "-o", h.path(folder)), folder
}

func (h *history) commandRuns() {
	arguments, folder := h.command()
	before := h.files()
	o := invoke("", arguments...)
	after := h.files()
	h.log = append(h.log, fmt.Sprint(arguments, " exits ", o.status))

	if o.status != exitDone {
		if !maps.Equal(before, after) {
			h.fail("a command that failed has changed files: %s", o.stderr)
		}
		if strings.Contains(o.stderr, "--overwrite") {
			h.seen["refused"]++
		}
		return
	}
	h.seen[arguments[0]+" done"]++
	for name, old := range before {
		if now, exists := after[name]; !exists || now != old {
			h.checkChange(arguments[0], folder, name, old, after)
		}
	}
	for name, text := range after {
		if old, existed := before[name]; existed && old == text || arguments[0] == "fmt" {
			continue
		}
		if !strings.HasPrefix(name, folder+"/") {
			h.fail("%s was written, outside the output folder", name)
		}
		if !strings.Contains(name, ".z120c-kept") {
			h.output[text] = true
		}
	}
	if arguments[0] == "doc" || arguments[0] == "gen" {
		if check := invoke("", append(arguments, "--check")...); check.status != exitDone {
			h.fail("the output is stale at once: %s", check.stderr)
		}
	}
}

// checkChange is for a file that a command has replaced or removed.
func (h *history) checkChange(command, folder, name, old string, after map[string]string) {
	now, exists := after[name]
	withoutSpace := func(text string) string { return strings.Join(strings.Fields(text), "") }
	isKept := false
	for other, text := range after {
		isKept = isKept || text == old && strings.HasPrefix(other, folder+"/.z120c-kept/")
	}
	switch {
	case command == "fmt" && withoutSpace(now) == withoutSpace(old):
	case !strings.HasPrefix(name, folder+"/"):
		h.fail("%s was changed, outside the output folder", name)
	case h.output[old] && exists:
		h.seen["replaced"]++
	case h.output[old]:
		h.seen["removed"]++
	case isKept:
		h.seen["kept"]++
	default:
		h.fail("the user's text in %s is lost", name)
	}
}

func (h *history) fail(format string, args ...any) {
	h.t.Helper()
	h.t.Fatalf("%s\nafter:\n%s", fmt.Sprintf(format, args...), strings.Join(h.log, "\n"))
}

func TestStaleLinkStaysWithAWarning(t *testing.T) {
	dir := t.TempDir()
	chart := examples + "login/login.mpr"
	succeed(t, "", "gen", chart, "--transport=tcp", "-o", dir)
	link := filepath.Join(dir, "tcp.z120.go")
	target := filepath.Join(t.TempDir(), "own")
	if err := errors.Join(os.Rename(link, target), os.Symlink(target, link)); err != nil {
		t.Fatal(err)
	}
	for _, flag := range []string{"--check=false", "--check"} {
		o := invoke("", "gen", chart, "-o", dir, flag)
		if o.status != exitDone || !strings.Contains(o.stderr, "is a link, so it stays") {
			t.Errorf("%s: status %d: %s", flag, o.status, o.stderr)
		}
	}
	readFile(t, link)
}
