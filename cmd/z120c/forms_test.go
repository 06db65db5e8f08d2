package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/z120c/z120c/grammar"
)

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string {
		if data, err := e.NewEncoder().String(text); err == nil {
			return data
		}
		return text // it has letters that the encoding lacks
	}
}

func replaced(old, fresh string) func(string) string {
	return func(text string) string { return strings.ReplaceAll(text, old, fresh) }
}

// betweenStatements puts a blank before each statement, where it is in no user's text.
func betweenStatements(blank string) func(string) string {
	return func(text string) string {
		var b strings.Builder
		copied := int32(0)
		for s := grammar.NewScanner(text, 100); s.Scan(); {
			b.WriteString(text[copied:s.Tokens[0].Start] + blank)
			copied = s.Tokens[0].Start
		}
		return b.String() + text[copied:]
	}
}

// inWindows1252 puts bytes into a text that are not UTF-8, even if it is all ASCII.
func inWindows1252(text string) string {
	return encoded(charmap.Windows1252)(betweenStatements("\u00a0")(text))
}

// savedForms are the ways in which people save a file.
var savedForms = map[string]func(string) string{
	"UTF-8 with a mark":    encoded(unicode.UTF8BOM),
	"UTF-16LE with a mark": encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16BE with a mark": encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
	"UTF-16LE":             encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
	"UTF-16BE":             encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
	"Windows-1252":         inWindows1252,
	"CRLF":                 replaced("\n", "\r\n"),
	"CR":                   replaced("\n", "\r"),
	"tabs":                 betweenStatements("\t"),
	"form feeds":           betweenStatements("\f"),
	"no-break spaces":      betweenStatements("\u00a0"),
	"a DOS end mark":       func(text string) string { return text + "\x1a" },
}

var positions = regexp.MustCompile(`"(line|column)":\d+|line \d+`)

// meaning is all that the compiler makes of a text, but for the positions.
func meaning(text string, flags []string) string {
	return positions.ReplaceAllString(invoke(text, append([]string{"lower", "-", "--format", "json"}, flags...)...).stdout, "")
}

func notesOf(text string) (notes []string) {
	scanner := grammar.NewScanner(text, 100)
	for more := true; more; {
		more = scanner.Scan()
		for _, token := range slices.Concat(scanner.Notes, scanner.Tokens) {
			if token.Kind == grammar.Note || token.Kind == grammar.String || token.Kind == grammar.Delimited {
				notes = append(notes, strings.TrimSpace(token.In(text)))
			}
		}
	}
	return notes
}

func checkForms(t *testing.T, name, text string, flags ...string) {
	t.Helper()
	text = strings.ReplaceAll(text, "\r", "")
	want := meaning(text, flags)
	formatted := succeed(t, text, "fmt", "-")
	if meaning(formatted, flags) != want {
		t.Errorf("%s: fmt changes the meaning:\n%s", name, formatted)
	}
	if succeed(t, formatted, "fmt", "-") != formatted {
		t.Errorf("%s: fmt is not done in one pass:\n%s", name, formatted)
	}
	if !slices.Equal(notesOf(formatted), notesOf(text)) {
		t.Errorf("%s: fmt loses a note:\n%s", name, formatted)
	}
	for form, save := range savedForms {
		if meaning(save(text), flags) != want || succeed(t, save(text), "fmt", "-") != formatted {
			t.Errorf("%s is read differently with %s", name, form)
		}
	}
}

func TestFixturesInEveryForm(t *testing.T) {
	for _, f := range allFixtures(t) {
		if !f.faulty() {
			checkForms(t, f.name, f.text)
		}
	}
}

func TestCorpusInEveryForm(t *testing.T) {
	t.Parallel()
	for _, s := range corpus(t, "good") {
		checkForms(t, s["file"], readFile(t, s.path()), s.command("lower")[2:]...)
	}
}

func TestKeywordCaseChangesNoOutput(t *testing.T) {
	words := append(grammar.StatementKeywords(), strings.Fields("to from env lost found via all begin before comment")...)
	keywords := regexp.MustCompile(`'[^']*'|\b(` + strings.Join(words, "|") + `)\b`)
	shout := func(word string) string {
		if word[0] == '\'' {
			return word
		}
		return strings.ToUpper(word[:1]) + word[1:len(word)-1] + strings.ToUpper(word[len(word)-1:])
	}
	_, text, _ := strings.Cut(readFile(t, "../../testdata/z120/notation.mpr"), "\n")
	for _, command := range []string{
		"list", "lower --entry Structure", "diagram --entry Messages", "diagram --entry Structure --format svg", "fmt",
	} {
		arguments := append(strings.Fields(command), "-")
		if succeed(t, text, arguments...) != succeed(t, keywords.ReplaceAllStringFunc(text, shout), arguments...) {
			t.Errorf("%s depends on the case of keywords", command)
		}
	}
}

func TestTracesAreReadInEveryForm(t *testing.T) {
	chart := writeFile(t, t.TempDir()+"/a.mpr", "msc M; a: instance; action 'é'; endinstance; endmsc;")
	trace := succeed(t, "", "run", chart, "--format", "json")
	for name, charset := range map[string]encoding.Encoding{
		"UTF-16":                unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 without a mark": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-8 with a mark":     unicode.UTF8BOM,
		"Windows-1252":          charmap.Windows1252,
	} {
		for _, ending := range []string{"\n", "\r", "\r\n"} {
			saved, _ := charset.NewEncoder().String(strings.ReplaceAll(trace+`{"kind": "no"}`, "\n", ending))
			if o := invoke(saved, "conform", chart, "--trace", "-"); !strings.HasPrefix(o.stderr, "<stdin>:3:1: error: `no` is no kind") {
				t.Errorf("%s, %q: %s", name, ending, o.stderr)
			}
		}
	}
}
