package editor

import (
	"bytes"
	"cmp"
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/files"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const (
	checkout = "../../../../"
	cursor   = "‸"
)

func ownSeverity(d *source.Diagnostic) source.Severity { return d.Severity }

// load opens the files of an archive, or one text as a.mpr. It returns the place of the cursor in them.
func load(archive string, options z120c.Options) (s *Snapshot, at source.Span) {
	texts := txtar.Parse([]byte(archive)).Files
	if texts == nil {
		texts = []txtar.File{{Name: "a.mpr", Data: []byte(archive)}}
	}
	options.Limits.States = cmp.Or(options.Limits.States, 50_000)
	s = NewSnapshot(&Options{Severity: ownSeverity, Options: options})
	for _, file := range texts {
		path := pathOf(file.Name)
		s = s.WithText(path, 1, NewText(strings.Replace(string(file.Data), cursor, "", 1), AnyLineEnd))
		if offset := bytes.Index(file.Data, []byte(cursor)); offset >= 0 || at.File == nil {
			at = s.File(path).Span(max(0, offset), offset)
		}
	}
	return s, at
}

// pathOf returns the path that load gives to a file. Nothing is written there.
func pathOf(name string) string { return filepath.Join(os.TempDir(), "charts", name) }

// open loads and checks an archive.
func open(t testing.TB, archive string) (*Snapshot, source.Span) {
	t.Helper()
	s, at := load(archive, z120c.Options{Plain: strings.Contains(archive, "--plain")})
	return checked(s), at
}

func expectEqual[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s\n got %#v\nwant %#v", what, got, want)
	}
}

func checked(s *Snapshot) *Snapshot {
	units, _ := s.Units()
	for _, u := range units {
		u.Check(context.Background())
	}
	return s
}

func faultsOf(s *Snapshot) (faults []string) {
	for f, findings := range s.Findings() {
		for _, d := range s.Present(findings.Diagnostics) {
			faults = append(faults, filepath.Base(f.Path)+" "+string(d.Code))
		}
	}
	slices.Sort(faults)
	return faults
}

func example(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(checkout + path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// samples are the fixtures, the protocols and, in a long run, the corpus.
func samples(t testing.TB) []string {
	t.Helper()
	texts := append(msgtest.Fixtures(t, checkout+"testdata/z120"), example(t, "testdata/z120/notation.mpr"))
	folders := []string{checkout + "testdata/protocols"}
	if corpus := os.Getenv("Z120_CORPUS"); corpus != "" && msgtest.IsLong() {
		folders = append(folders, corpus)
	}
	for _, folder := range folders {
		paths, err := files.Expand([]string{folder}, files.Charts)
		if err != nil || len(paths) == 0 {
			t.Fatalf("no charts in %s: %v", folder, err)
		}
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			if len(data) < 20_000 && utf8.Valid(data) {
				texts = append(texts, string(data))
			}
		}
	}
	return texts
}

func TestAnEditLeavesOtherUnitsAsTheyAre(t *testing.T) {
	s, at := open(t, "-- a.mpr --\n"+msgtest.Chart("A", "a b m")+"-- b.mpr --\n"+msgtest.Chart("B", "a b m"))
	next := s.WithText(at.File.Name, 2, NewText("msc A; endmsc;", AnyLineEnd))
	for f, findings := range next.Findings() {
		if findings.Partial != (f.Path == at.File.Name) {
			t.Errorf("%s: partial is %v", f.Path, findings.Partial)
		}
	}
}

func TestColumnsAreUTF16Units(t *testing.T) {
	r, pieces := rand.New(rand.NewPCG(1, 1)), []string{"a", "é", "€", "𝔪", "\n", "\r\n"}
	for range 200 {
		var written strings.Builder
		for range 20 {
			written.WriteString(pieces[r.IntN(len(pieces))])
		}
		text := NewText(written.String(), AnyLineEnd)
		for offset := range text.content + "." {
			lines := strings.Split(text.content[:offset], "\n")
			line, column := uint32(len(lines)-1), uint32(len(utf16.Encode([]rune(lines[len(lines)-1]))))
			if l, c := text.Locate(int32(offset)); l != line || c != column || text.Offset(line, column) != offset {
				t.Fatalf("%q: %d is at %d:%d, want %d:%d, which is at %d", text.content, offset, l, c, line, column, text.Offset(line, column))
			}
		}
	}
	if text := NewText("a𝔪\nb", AnyLineEnd); text.Offset(0, 2) != 1 || text.Offset(0, 99) != 5 || text.Offset(99, 0) != 7 {
		t.Error("a position that is none goes astray")
	}
}

// TestEveryPrefix asks for everything at the end of an unfinished text, and holds each answer to be inside it.
func TestEveryPrefix(t *testing.T) {
	t.Parallel()
	step, skip := msgtest.Trials(499, 1), 0
	for _, text := range append(msgtest.Fixtures(t, checkout+"testdata/z120"), example(t, "testdata/z120/notation.mpr")) {
		for ; skip <= len(text); skip += step {
			s, start := open(t, text[:skip])
			f := s.FileOf(start)
			askEverything(t, s, f.Span(skip, skip), skip%msgtest.Trials(64, 16) == 0)
			askEverything(t, s, f.Span(skip*3/4, skip*3/4), false)
		}
		skip -= len(text) + 1
	}
}

func askEverything(t *testing.T, s *Snapshot, at source.Span, complete bool) {
	t.Helper()
	f := s.FileOf(at)
	_, about := s.Hover(t.Context(), at)
	spans := slices.Concat(s.Definition(at), s.OtherEnds(at), []source.Span{about})
	if complete {
		_, typed := s.Complete(at)
		spans = append(spans, typed)
	}
	edits, _ := s.Rename(at, "other")
	for _, fix := range s.Fixes(t.Context(), f.Span(0, len(f.content))) {
		edits = append(edits, fix.Edits...)
	}
	for _, e := range append(edits, s.Format(f)...) {
		spans = append(spans, e.Span)
	}
	for _, mark := range f.SemanticTokens() {
		spans = append(spans, mark.Span)
	}
	for _, fold := range f.Folds() {
		spans = append(spans, fold.Span)
	}
	for _, symbol := range f.Symbols() {
		if spans = append(spans, symbol.Extent); !contains(symbol.Extent, symbol.Span) {
			t.Errorf("%s is outside its symbol in\n%s", symbol.Text, f.content)
		}
	}
	for _, span := range spans {
		if !contains(f.Span(0, len(f.content)), span) || span.Start > span.End {
			t.Errorf("%v is no place in\n%s", span, f.content)
		}
	}
}

func FuzzEditor(f *testing.F) {
	f.Add("\x80\x00", uint16(282))
	f.Add("\uFEFFmsc A; endmsc;\n\x1a", uint16(257))
	for i, text := range msgtest.Fixtures(f, checkout+"testdata/z120") {
		if i%10 == 0 {
			f.Add(text, uint16(len(text)/2))
		}
	}
	f.Fuzz(func(t *testing.T, text string, offset uint16) {
		limits := source.Limits{Depth: 30, Nodes: 500, Events: 2000, States: 2000}
		options := &Options{Severity: ownSeverity}
		options.Limits = limits
		s := checked(NewSnapshot(options).WithText("a", 1, NewText(text, AnyLineEnd)))
		at := s.File("a").Offset(uint32(offset/256), uint32(offset%256))
		askEverything(t, s, s.File("a").Span(at, at), offset%16 == 1)
	})
}
