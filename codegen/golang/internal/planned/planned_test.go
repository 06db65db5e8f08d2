package planned

import (
	"bytes"
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/parser"
)

var update = flag.Bool("update", false, "write the expected parts again")

func generate(t *testing.T, text string, options Options) []gocode.Part {
	t.Helper()
	file, _ := parser.Parse("all.mpr", []byte(text), parser.Options{})
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
	g, faults := spec.Lower(file.Charts[0])
	if g == nil {
		t.Fatal(faults)
	}
	parts, _, err := Generate(analysis.New(g, source.Limits{}), options)
	if err != nil {
		t.Fatal(err)
	}
	return parts
}

func TestWholeOutput(t *testing.T) {
	const path = "testdata/all.txtar"
	chart, err := os.ReadFile("testdata/all.mpr")
	if err != nil {
		t.Fatal(err)
	}
	want, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	got := &txtar.Archive{Comment: want.Comment}
	for _, part := range generate(t, string(chart), Options{Main: true, Distributed: true, EnvironmentPayloads: true}) {
		got.Files = append(got.Files, txtar.File{Name: part.Name, Data: part.Text})
	}
	if *update {
		if err := os.WriteFile(path, txtar.Format(got), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if !bytes.Equal(txtar.Format(got), txtar.Format(want)) {
		t.Errorf("the parts differ from %s: run the test with -update, and read the difference", path)
	}
}

func TestPartsAreAsGofmtLeavesThem(t *testing.T) {
	texts := []string{"msc Empty; endmsc;", "msc Idle; p: instance; endinstance; endmsc;", msgtest.ChoiceRow(2, true)}
	for _, text := range texts {
		for _, part := range generate(t, text, Options{Main: true}) {
			formatted, err := gocode.Format(part.Text)
			if err != nil || !bytes.Equal(formatted, part.Text) {
				t.Errorf("%v:\n%s", err, part.Text)
			}
			usesContext := bytes.Contains(part.Text, []byte("context."))
			if usesContext != bytes.Contains(part.Text, []byte(`"context"`)) {
				t.Errorf("the imports are wrong:\n%s", part.Text)
			}
		}
	}
}

func TestMethodShowsFiveDifferentRemarks(t *testing.T) {
	text := "msc M; p: instance;"
	for remark := range strings.FieldsSeq("r1 r1 r2 r3 r4 r5 r6") {
		text += "out m to env comment '" + remark + "';"
	}
	api := string(generate(t, text+"endinstance; endmsc;", Options{})[0].Text)
	if strings.Count(api, "The chart says") != 5 || !strings.Contains(api, "r5") {
		t.Error(api)
	}
	if !strings.Contains(api, "SendMToEnv(ctx context.Context) error") {
		t.Error("a message to the environment has a payload:", api)
	}
}
