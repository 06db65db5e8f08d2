package main

// The tests in this file follow the pages of docs/tutorials as a reader does, from top to bottom.
//
// A block in the language "console" holds commands, each after "$ " and followed by all that it prints.
// A line "..." in that output stands for any number of lines. An HTML comment says what else to do with
// the block or the picture that comes after it:
//
//	<!-- file: PATH -->     write the block to that file
//	<!-- edit: PATH -->     apply the block, which is a diff, to that file
//	<!-- status: N -->      the block's last command exits with N; all others must succeed
//	<!-- background -->     the block's command goes on running, as in another terminal
//	<!-- picture: PATH -->  the picture is a copy of that file; -update copies it again
//	<!-- skip: REASON -->   the block is not run
//
// Any other block fails the test, so that nothing on a page goes unchecked by accident.

import (
	"bufio"
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	markdown "github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

const tutorialFolder = checkout + "/docs/tutorials"

func TestTutorialOldCharts(t *testing.T) {
	need(t, "awk")
	need(t, "iconv")
	followTutorial(t, "old-charts.md")
}

func TestTutorialGoServer(t *testing.T) {
	msgtest.Long(t)
	need(t, "curl")
	root, err := filepath.Abs(checkout)
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOSUMDB", "off") // the module cache is enough
	t.Setenv("no_proxy", "127.0.0.1")
	followTutorial(t, "go-server.md", "/path/to/z120c", root, "127.0.0.1:2628", unusedLoopbackAddress(t))
}

func TestTutorialDocumentationBuild(t *testing.T) {
	msgtest.Long(t)
	need(t, "mkdocs")
	followTutorial(t, "documentation-build.md")
}

func TestTutorialOutputMayLeaveOutWholeLines(t *testing.T) {
	const printed = "one\ntwo\nthree\n"
	for shown, want := range map[string]bool{
		printed:                  true,
		"...\ntwo\n...\n":        true,
		"one\n...\ntwo\nthree\n": true,
		"":                       false,
		"one\ntwo\n":             false,
		"...\nwo\n...\n":         false,
		"...\nthree\n...\none\n": false,
		"o.e\n...\n":             false,
	} {
		if got := showsOutput(shown, printed); got != want {
			t.Errorf("showsOutput(%q) = %v", shown, got)
		}
	}
}

func unusedLoopbackAddress(t *testing.T) string {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

// A tutorialStep is a block or a picture of a page, with the comment before it.
type tutorialStep struct {
	directive string
	argument  string
	language  string
	text      string // the lines of a block, or the name of a picture
}

var (
	tutorialDirective = regexp.MustCompile(`^<!-- (\w+)(?:: (.*))? -->`)
	tutorialPrompt    = regexp.MustCompile(`(?m)^\$ `)
)

func tutorialSteps(page []byte) []tutorialStep {
	var steps []tutorialStep
	var step tutorialStep
	document := goldmark.DefaultParser().Parse(text.NewReader(page))
	for node := document.FirstChild(); node != nil; node = node.NextSibling() {
		switch node := node.(type) {
		case *markdown.HTMLBlock:
			if match := tutorialDirective.FindSubmatch(node.Lines().Value(page)); match != nil {
				step.directive = string(match[1])
				step.argument = string(match[2])
			}
			continue
		case *markdown.FencedCodeBlock:
			step.language = string(node.Language(page))
			step.text = string(node.Lines().Value(page))
		default:
			image, ok := node.FirstChild().(*markdown.Image)
			if !ok {
				continue
			}
			step.text = string(image.Destination)
		}
		steps = append(steps, step)
		step = tutorialStep{}
	}
	return steps
}

// A tutorialShell is the reader's terminal. Of a shell's state it keeps only the working directory.
type tutorialShell struct {
	t   *testing.T
	dir string
}

// followTutorial takes each step of a page in an empty folder. The replacements are pairs of a text on
// the page and the text to use in its place.
func followTutorial(t *testing.T, name string, replacements ...string) {
	t.Helper()
	need(t, "bash")
	page := strings.NewReplacer(replacements...).Replace(readFile(t, filepath.Join(tutorialFolder, name)))
	steps := tutorialSteps([]byte(page))
	if len(steps) == 0 {
		t.Fatal("the page has no steps")
	}
	shell := &tutorialShell{t: t, dir: t.TempDir()}
	for _, step := range steps {
		path := filepath.Join(shell.dir, step.argument)
		switch {
		case step.directive == "skip":
		case step.directive == "file":
			writeFile(t, path, step.text)
		case step.directive == "edit":
			applyTutorialEdit(t, path, step.text)
		case step.directive == "picture":
			checkTutorialPicture(t, filepath.Join(tutorialFolder, step.text), readFile(t, path))
		case step.directive == "background":
			shell.start(step.text)
		case step.directive == "status":
			shell.runBlock(step.text, step.argument)
		case step.directive == "" && step.language == "console":
			shell.runBlock(step.text, "0")
		default:
			t.Fatalf("no comment says what to do with\n%s", step.text)
		}
	}
}

// applyTutorialEdit makes a change that has just one place in the file. Like an editor, it keeps the line ends.
func applyTutorialEdit(t *testing.T, path, change string) {
	t.Helper()
	content := readFile(t, path)
	if strings.Contains(content, "\r\n") {
		change = strings.ReplaceAll(change, "\n", "\r\n")
	}
	var before, after strings.Builder
	for line := range strings.Lines(change) {
		if line[0] != '+' {
			before.WriteString(line[1:])
		}
		if line[0] != '-' {
			after.WriteString(line[1:])
		}
	}
	if places := strings.Count(content, before.String()); places != 1 {
		t.Fatalf("%s has %d places for\n%s", path, places, change)
	}
	writeFile(t, path, strings.Replace(content, before.String(), after.String(), 1))
}

// checkTutorialPicture compares only the texts of a picture that Graphviz has laid out,
// since its positions depend on its version and on the fonts.
func checkTutorialPicture(t *testing.T, path, svg string) {
	t.Helper()
	byGraphviz := strings.Contains(svg, `class="graph"`)
	if *update || !byGraphviz {
		keepCurrent(t, path, svg)
	} else if !slices.Equal(textsOf(t, path, svg), textsOf(t, path, readFile(t, path))) {
		t.Errorf("%s is stale; run the test with -update", path)
	}
}

func (s *tutorialShell) runBlock(block, lastStatus string) {
	commands := tutorialPrompt.Split(block, -1)
	if commands[0] != "" {
		s.t.Fatalf("no command begins the block\n%s", block)
	}
	for i := 1; i < len(commands); i++ {
		wantStatus := "0"
		if i == len(commands)-1 {
			wantStatus = lastStatus
		}
		line, shown, _ := strings.Cut(commands[i], "\n")
		printed, status := s.run(line)
		if strconv.Itoa(status) != wantStatus {
			s.t.Fatalf("$ %s\nexits with %d, want %s, and prints\n%s", line, status, wantStatus, printed)
		}
		if !showsOutput(shown, printed) {
			s.t.Errorf("$ %s\nprints\n%s\nbut the page shows\n%s", line, printed, shown)
		}
	}
}

func (s *tutorialShell) run(line string) (printed string, status int) {
	lastDir := filepath.Join(s.t.TempDir(), "pwd")
	script := line + "\n" + `status=$?; printf %s "$PWD" > "$1"; exit $status`
	command := exec.CommandContext(s.t.Context(), "bash", "-c", script, "bash", lastDir)
	command.Dir = s.dir
	output, err := command.CombinedOutput()
	var exit *exec.ExitError
	if err != nil && !errors.As(err, &exit) {
		s.t.Fatalf("$ %s\n%v", line, err)
	}
	s.dir = readFile(s.t, lastDir)
	return string(output), command.ProcessState.ExitCode()
}

// start runs a command until the test ends. It returns when the command has printed the one line that
// the block shows, which is how a server says that it is ready.
func (s *tutorialShell) start(block string) {
	line, shown, _ := strings.Cut(strings.TrimPrefix(block, "$ "), "\n")
	command := exec.CommandContext(s.t.Context(), "bash", "-c", "exec "+line)
	command.Dir = s.dir
	command.Stderr = os.Stderr
	output, err := command.StdoutPipe()
	if err != nil {
		s.t.Fatal(err)
	}
	if err := command.Start(); err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { _ = command.Wait() }) // the end of the test's context has killed it
	printed, err := bufio.NewReader(output).ReadString('\n')
	if printed != shown {
		s.t.Fatalf("$ %s\nprints %q (%v), but the page shows %q", line, printed, err, shown)
	}
}

// showsOutput tells whether a page shows what was printed. A terminal shows no carriage return.
func showsOutput(shown, printed string) bool {
	var pattern strings.Builder
	for line := range strings.Lines(shown) {
		if line == "...\n" {
			pattern.WriteString(`(?:.*\n)*`)
		} else {
			pattern.WriteString(regexp.QuoteMeta(line))
		}
	}
	return regexp.MustCompile(`\A` + pattern.String() + `\z`).MatchString(strings.ReplaceAll(printed, "\r", ""))
}
