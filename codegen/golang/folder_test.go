package golang_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var pingChart = msgtest.Chart("Ping", "client server ping")

func analyse(t *testing.T, text string) *analysis.Analysis {
	t.Helper()
	return analysis.New(msgtest.Lower(t, text), source.Limits{})
}

func writeText(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func readFolder(t *testing.T, dir string) *golang.Folder {
	t.Helper()
	folder, err := golang.ReadFolder(dir)
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func changeFor(t *testing.T, dir, chart string, options golang.Options) golang.Change {
	t.Helper()
	change, err := readFolder(t, dir).Generate(analyse(t, chart), options)
	if err != nil {
		t.Fatal(err)
	}
	return change
}

// generated returns a new folder that holds a protocol.
func generated(t *testing.T, chart string, options golang.Options) string {
	t.Helper()
	dir := t.TempDir()
	for _, file := range changeFor(t, dir, chart, options).Write {
		writeText(t, file.Name, string(file.Text))
	}
	return dir
}

// released returns a new folder with files that a release wrote.
func released(t *testing.T, name string) string {
	t.Helper()
	dir := t.TempDir()
	for _, file := range txtar.Parse([]byte(readText(t, "testdata/released/"+name+".txtar"))).Files {
		writeText(t, filepath.Join(dir, file.Name), string(file.Data))
	}
	return dir
}

// partsOf returns the names of files without their folder and their suffix.
func partsOf(paths []string) string {
	var names []string
	for _, path := range paths {
		names = append(names, strings.TrimSuffix(filepath.Base(path), golang.Suffix))
	}
	return strings.Join(names, " ")
}

func namesOf(files []golang.File) (names []string) {
	for _, file := range files {
		names = append(names, file.Name)
	}
	return names
}

func messagesOf(change golang.Change) (messages []string) {
	for _, d := range change.Diagnostics {
		messages = append(messages, d.Message)
	}
	return messages
}

// changedNames returns the names that would change their meaning.
func changedNames(change golang.Change) string {
	var names []string
	for _, d := range change.Diagnostics {
		if d.Code == source.ChangedMeaning {
			names = append(names, strings.Fields(d.Message)[0])
		}
	}
	return strings.Join(names, " ")
}

func TestChangedMeaningsInFoldersOfEveryRelease(t *testing.T) {
	order := readText(t, "testdata/released/order.mpr")
	swap := func(a, b string) string { return strings.NewReplacer(a, b, b, a).Replace(order) }
	edits := []struct{ name, chart, want string }{
		{"no edit", order, ""},
		{"an action is added", strings.Replace(order, "voucher from shop;", "voucher from shop; action 'a';", 1), ""},
		{"frames change places", swap("voucher", "invoice"), "@Opt1Choice @Opt2Choice"},
		{"branches change places", swap("receipt", "refusal"), "@ResultStatus_4dd2 @ResultStatus_f155"},
	}
	for _, folder := range []struct{ name, dir, prefix string }{
		{"first release", released(t, "first"), ""},
		{"second release", released(t, "second"), "Shop"},
		{"this version", generated(t, order, golang.Options{}), ""},
	} {
		for _, edit := range edits {
			got := changedNames(changeFor(t, folder.dir, edit.chart, golang.Options{Prefix: folder.prefix}))
			if want := strings.ReplaceAll(edit.want, "@", folder.prefix); got != want {
				t.Errorf("%s, %s: got %q, want %q", folder.name, edit.name, got, want)
			}
		}
	}
}

func TestChangedMeaningsOfPlainStates(t *testing.T) {
	row := readText(t, "testdata/released/row.mpr")
	longer := strings.Replace(row, "p: out m", "p: out hello to q; q: in hello from p; p: out m", 1)
	options := golang.Options{Plain: true}
	for _, dir := range []string{released(t, "plain"), generated(t, row, options)} {
		if got := changedNames(changeFor(t, dir, row, options)); got != "" {
			t.Errorf("without an edit: %s", got)
		}
		if got := changedNames(changeFor(t, dir, longer, options)); !strings.Contains(got, "PAfterM1") {
			t.Errorf("after an edit: %q", got)
		}
		if got := changedNames(changeFor(t, dir, longer, golang.Options{})); got != "" {
			t.Errorf("with the other realization: %s", got)
		}
	}
}

func TestSecondRunChangesNothing(t *testing.T) {
	dir := generated(t, pingChart, golang.Options{})
	path := filepath.Join(dir, "tables"+golang.Suffix)
	writeText(t, path, strings.ReplaceAll(readText(t, path), "\n", "\r\n"))
	if change := changeFor(t, dir, pingChart, golang.Options{}); change.Write != nil || change.Remove != nil {
		t.Error(namesOf(change.Write), change.Remove)
	}
}

func TestOnlyGeneratedFilesThatNobodyNeedsAreRemoved(t *testing.T) {
	dir := generated(t, pingChart, golang.Options{Main: true, Transports: []golang.Transport{golang.TCP}})
	tcp := readText(t, filepath.Join(dir, "tcp"+golang.Suffix))
	writeText(t, filepath.Join(dir, "tcp"+golang.Suffix), tcp+"// mine\n")
	writeText(t, filepath.Join(dir, "copy"+golang.Suffix), tcp)
	writeText(t, filepath.Join(dir, "nats"+golang.Suffix), "package main\n")

	change := changeFor(t, dir, pingChart, golang.Options{Package: "main"})
	if got := partsOf(change.Remove); got != "distributed main simulator tcp" {
		t.Error("removed:", got)
	}
	if got := partsOf(change.Edited); got != "tcp" {
		t.Error("edited:", got)
	}
	if other := changeFor(t, dir, pingChart, golang.Options{Package: "main", Prefix: "Other"}); other.Remove != nil {
		t.Error("another protocol removes", other.Remove)
	}
}

func TestRemovedFileWithoutADigestCountsAsEdited(t *testing.T) {
	dir := generated(t, pingChart, golang.Options{})
	head, rest, _ := strings.Cut(readText(t, filepath.Join(dir, "protocol"+golang.Suffix)), "//z120:sum ")
	_, tail, _ := strings.Cut(rest, "\n")
	for _, part := range []string{"protocol", "tcp"} {
		writeText(t, filepath.Join(dir, part+golang.Suffix), head+tail)
	}

	change := changeFor(t, dir, pingChart, golang.Options{})
	if got := partsOf(change.Remove); got != "tcp" {
		t.Error("removed:", got)
	}
	if got := partsOf(change.Edited); got != "tcp" {
		t.Error("edited:", got)
	}
}

func TestEditedFileIsNamedUnlessOnlyItsSpacingChanged(t *testing.T) {
	for addition, want := range map[string]string{"// mine\n": "protocol", "\n \t\n": "", "!": "protocol"} {
		dir := generated(t, pingChart, golang.Options{})
		path := filepath.Join(dir, "protocol"+golang.Suffix)
		writeText(t, path, readText(t, path)+addition)
		if got := partsOf(changeFor(t, dir, pingChart, golang.Options{}).Edited); got != want {
			t.Errorf("with %q: got %q, want %q", addition, got, want)
		}
	}
}

func TestFoldersThatAreRefused(t *testing.T) {
	handwritten := t.TempDir()
	writeText(t, filepath.Join(handwritten, "other.tables"+golang.Suffix),
		"package p\n// Code generated by z120c from M. DO NOT EDIT.\n")
	for want, dir := range map[string]string{
		"was not generated by z120c": handwritten,
		"is from an earlier release": released(t, "first"),
		"of the other realization":   generated(t, pingChart, golang.Options{Plain: true}),
	} {
		_, err := readFolder(t, dir).Generate(analyse(t, pingChart), golang.Options{Prefix: "Other"})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestProtocolIsDisplacedOnlyIfChartAndFileDiffer(t *testing.T) {
	file := func(origin string) string { return "// Code generated by z120c from " + origin + ". DO NOT EDIT.\n" }
	dir := t.TempDir()
	writeText(t, filepath.Join(dir, "protocol"+golang.Suffix), file("A in a.mpr"))
	for origin, want := range map[string]string{"A in b.mpr": "", "B in a.mpr": "", "B in b.mpr": "A in a.mpr"} {
		change, err := readFolder(t, dir).Compare([]golang.File{{Name: "protocol" + golang.Suffix, Text: []byte(file(origin))}})
		if err != nil || change.Displaces != want {
			t.Errorf("%s: got %q and %v, want %q", origin, change.Displaces, err, want)
		}
	}
}

func TestClashesWithTheUsersNames(t *testing.T) {
	dir := t.TempDir()
	writeText(t, filepath.Join(dir, "mine.go"), "package protocol\nvar _, Handlers, Packet, ErrProtocol, NewTCP, len, mine int")
	writeText(t, filepath.Join(dir, "mine_test.go"), "package protocol_test\nvar Run int")
	want := []string{
		"the package has a ErrProtocol of its own, which the runtime needs, so it will not build",
		"the package has a Handlers already, so it will not build",
		"the package has a Packet of its own, which the runtime needs, so it will not build",
		"the package has a len of its own, which the runtime needs, so it will not build",
	}
	if got := messagesOf(changeFor(t, dir, pingChart, golang.Options{})); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestClashWithAnotherProtocol(t *testing.T) {
	dir := generated(t, msgtest.Chart("One", "p q a_b"), golang.Options{})
	got := messagesOf(changeFor(t, dir, msgtest.Chart("Two", "p q b"), golang.Options{Prefix: "A"}))
	if want := []string{"the package has a ABMessage already, so it will not build"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestImportGivesWayToTheUsersName(t *testing.T) {
	dir := t.TempDir()
	writeText(t, filepath.Join(dir, "mine.go"), "package protocol\nvar context int")
	files := changeFor(t, dir, pingChart, golang.Options{}).Write
	if got := partsOf(namesOf(files)); got != "protocol tables positions runtime builtin" {
		t.Error(got)
	}
	if text := string(files[0].Text); strings.Contains(text, " context.Context") {
		t.Error(text)
	}
}

func TestPayloadOfThePackageItselfIsNotImported(t *testing.T) {
	root := t.TempDir()
	writeText(t, filepath.Join(root, "go.mod"), "// a note\nmodule\nmodule \"example.com/shop\"\n")
	options := golang.Options{Payloads: map[string]string{"ping": "example.com/shop/a/b.Order"}}
	text := string(changeFor(t, filepath.Join(root, "a", "b"), pingChart, options).Write[0].Text)
	if !strings.Contains(text, "type PingMessage = Order\n") {
		t.Error(text)
	}
}

func TestPackageName(t *testing.T) {
	const tagged = "//go:build tools\n\npackage tools"
	for _, test := range []struct {
		files map[string]string
		want  string
	}{
		{nil, "myshop"},
		{map[string]string{"a.z120.go": "package main", "b.z120.go": "package earlier"}, "earlier"},
		{map[string]string{"a.z120.go": "package earlier", "b.go": "package mine"}, "mine"},
		{map[string]string{"_a.go": "package a", ".b.go": "package b", "c.txt": "package c", "d.go/e": ""}, "myshop"},
		{map[string]string{"a.go": "package documentation", "b.go": "no Go"}, "myshop"},
		{map[string]string{"a.go": "//go:build ignore\n\npackage main"}, "myshop"},
		{map[string]string{"a.go": "//go:build !ignore\n\npackage mine"}, "mine"},
		{map[string]string{"a.go": "//go:build linux && !race\n\npackage mine"}, "mine"},
		{map[string]string{"a.go": tagged}, "tools"},
		{map[string]string{"a.go": tagged, "b_test.go": "package mine_test"}, "mine"},
		{map[string]string{"a.go": tagged, "b_test.go": "package other_test", "c.go": "package mine"}, "mine"},
	} {
		dir := filepath.Join(t.TempDir(), "My-Shop")
		for name, text := range test.files {
			writeText(t, filepath.Join(dir, name), text)
		}
		if got := readFolder(t, dir).Package("elsewhere"); got != test.want {
			t.Errorf("%v: got %s, want %s", test.files, got, test.want)
		}
	}
}

func TestPackageFromGoGenerateCountsInTheWorkingDirectory(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "shop")
	writeText(t, filepath.Join(dir, "notes.txt"), "")
	t.Chdir(dir)
	for given, want := range map[string]string{"given_test": "given", "": "shop"} {
		if got := readFolder(t, ".").Package(given); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
