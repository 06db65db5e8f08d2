package main

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// The files of testdata/released were written by a release, and none of their lines may change.
const released, releasedCommit = "testdata/released/", "ee2415a"

// exportedAPI lists what a program can use of the packages under a folder, but for those that say that they may change.
func exportedAPI(t *testing.T, root string) (lines []string) {
	t.Helper()
	byFolder, unstable := map[string][]string{}, map[string]bool{}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && slices.Contains([]string{"internal", "testdata", "cmd", "examples", "grammar"}, entry.Name()) {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
		folder, _ := filepath.Rel(root, filepath.Dir(path))
		unstable[folder] = unstable[folder] || strings.Contains(strings.Join(strings.Fields(file.Doc.Text()), " "), "may change in any release")
		for _, declaration := range file.Decls {
			byFolder[folder] = append(byFolder[folder], describeDeclaration(declaration)...)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for folder, declarations := range byFolder {
		for _, declaration := range declarations {
			if !unstable[folder] {
				lines = append(lines, filepath.ToSlash(folder)+": "+strings.ReplaceAll(declaration, "z120", ""))
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func describeDeclaration(declaration ast.Decl) (lines []string) {
	for node := range ast.Preorder(declaration) {
		if f, ok := node.(*ast.FuncType); ok {
			dropNames(f.Params)
			dropNames(f.Results)
		}
	}
	if f, ok := declaration.(*ast.FuncDecl); ok {
		receiver := ""
		if f.Recv != nil {
			receiver = types.ExprString(f.Recv.List[0].Type) + "."
		}
		if f.Name.IsExported() && token.IsExported(strings.TrimPrefix(receiver, "*")+"X") {
			lines = append(lines, receiver+f.Name.Name+" "+types.ExprString(f.Type))
		}
		return lines
	}
	general, _ := declaration.(*ast.GenDecl)
	for i, spec := range general.Specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				if value := fmt.Sprint(" ", i); name.IsExported() && (general.Tok == token.VAR || spec.Values != nil) {
					lines = append(lines, general.Tok.String()+" "+name.Name)
				} else if name.IsExported() {
					lines = append(lines, "const "+name.Name+value)
				}
			}
		case *ast.TypeSpec:
			if spec.Name.IsExported() {
				lines = append(lines, describeType(spec)...)
			}
		}
	}
	return lines
}

func dropNames(list *ast.FieldList) {
	if list != nil {
		var fields []*ast.Field
		for _, field := range list.List {
			fields = append(fields, slices.Repeat([]*ast.Field{{Type: field.Type}}, max(1, len(field.Names)))...)
		}
		list.List = fields
	}
}

// describeType lets a struct gain fields. An interface may gain no method.
func describeType(spec *ast.TypeSpec) []string {
	structure, ok := spec.Type.(*ast.StructType)
	if !ok {
		return []string{"type " + spec.Name.Name + " " + types.ExprString(spec.Type)}
	}
	lines := []string{"type " + spec.Name.Name + " struct"}
	for _, field := range structure.Fields.List {
		if field.Names == nil {
			lines = append(lines, spec.Name.Name+" embeds "+types.ExprString(field.Type))
		}
		for _, name := range field.Names {
			if name.IsExported() {
				lines = append(lines, spec.Name.Name+"."+name.Name+" "+types.ExprString(field.Type))
			}
		}
	}
	return lines
}

func TestReleasedAPIIsKept(t *testing.T) {
	generated := t.TempDir()
	succeed(t, "", "gen", released+"all.mpr", "--coordinate", "--transport", "tcp", "--transport", "nats", "-o", generated)
	plain := t.TempDir()
	succeed(t, "", "gen", released+"all.mpr", "--plain", "--cover", "-o", plain)
	for listing, root := range map[string]string{"packages.txt": checkout, "generated.txt": generated, "plain.txt": plain} {
		current := exportedAPI(t, root)
		for line := range strings.Lines(readFile(t, released+listing)) {
			if !slices.Contains(current, strings.TrimSpace(line)) {
				t.Errorf("%s has lost %s", listing, line)
			}
		}
	}
}

func TestReleasedTracesAndGraphsAreKept(t *testing.T) {
	trace := readFile(t, released+"all.jsonl")
	succeed(t, trace, "conform", released+"all.mpr", "--trace", "-")
	if succeed(t, "", "run", released+"all.mpr", "--coordinate", "--runs", "5", "--format", "json") != trace {
		t.Error("the same seed gives another trace")
	}
	current := succeed(t, readFile(t, released+"all.mpr"), "lower", "-", "--format", "json")
	if !holds(decode[any](t, current), decode[any](t, readFile(t, released+"all.json"))) {
		t.Errorf("the graph is now\n%s", current)
	}
}

// holds reports whether one JSON value is another, but for fields that it has gained.
func holds(current, old any) bool {
	switch old := old.(type) {
	case map[string]any:
		object, _ := current.(map[string]any)
		for name, value := range old {
			if !holds(object[name], value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := current.([]any)
		return slices.EqualFunc(list, old, holds)
	}
	return current == old
}

func buildProgram(t *testing.T, specification string, generate func(arguments ...string)) string {
	t.Helper()
	module := newModule(t)
	generate("gen", specification, "--coordinate", "--main", "--transport", "tcp", "-o", module)
	tool(t, module, "go", "build", "-o", "program.exe")
	return filepath.Join(module, "program.exe")
}

// mail.tcp is all that the first release sent on a connection: its greeting, a packet, and its goodbye.
func TestReleasedConnectionIsRead(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	program := buildProgram(t, released+"mail.mpr", func(arguments ...string) { succeed(t, "", arguments...) })
	var trace bytes.Buffer
	receiver := exec.CommandContext(t.Context(), program, "-instance", "q", "-peers", "p=127.0.0.1:0,q="+address)
	receiver.Stdout, receiver.Stderr = &trace, &trace
	if err := receiver.Start(); err != nil {
		t.Fatal(err)
	}
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
	for tries := 0; err != nil && tries < 3000; tries++ {
		time.Sleep(10 * time.Millisecond)
		conn, err = new(net.Dialer).DialContext(t.Context(), "tcp", address)
	}
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	if _, err = conn.Write([]byte(readFile(t, released+"mail.tcp"))); err == nil {
		err = receiver.Wait()
	}
	if err != nil || !strings.Contains(trace.String(), `"kind":"receive","peer":"p","message":"letter"`) {
		t.Error(err, trace.String())
	}
}

func TestReleasedProgramTalksToANewOne(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	archive, err := exec.CommandContext(t.Context(), "git", "-C", checkout, "archive", releasedCommit).Output()
	if err != nil {
		t.Skip("the history is not here:", err)
	}
	old := t.TempDir()
	if err := os.WriteFile(old+"/old.tar", archive, 0o666); err != nil {
		t.Fatal(err)
	}
	tool(t, old, "tar", "xf", "old.tar")
	tool(t, old, "go", "build", "-o", "z120c.exe", "./cmd/z120c")
	programs := []string{
		buildProgram(t, released+"all.mpr", func(arguments ...string) { tool(t, ".", old+"/z120c.exe", arguments...) }),
		buildProgram(t, released+"all.mpr", func(arguments ...string) { succeed(t, "", arguments...) }),
	}
	for range programs {
		slices.Reverse(programs)
		flags := strings.Fields(fmt.Sprintf("-runs 20 -peers p=%s,q=%s -instance", freeAddress(t), freeAddress(t)))
		first := make(chan []byte)
		go func() {
			trace, _ := exec.CommandContext(t.Context(), programs[0], append(slices.Clip(flags), "p")...).CombinedOutput()
			first <- trace
		}()
		second := writeFile(t, old+"/q.jsonl", tool(t, ".", programs[1], append(slices.Clip(flags), "q")...))
		if verdict := succeed(t, string(<-first), "conform", released+"all.mpr", "--trace", "-", "--trace", second); !strings.Contains(verdict, "runs: 20") {
			t.Error(verdict)
		}
	}
}

func TestGeneratedCodePassesLinters(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	need(t, "staticcheck")
	need(t, "golangci-lint")
	module := newModule(t)
	for folder, flags := range map[string]string{"a": "--coordinate --transport tcp --env-payloads", "b": "--coordinate --main --transport tcp", "c": "--plain --cover", "d": "--plain --main"} {
		succeed(t, "", append([]string{"gen", released + "all.mpr", "-o", filepath.Join(module, folder)}, strings.Fields(flags)...)...)
	}
	tool(t, module, "staticcheck", "./...")
	tool(t, module, "golangci-lint", "run", "--allow-parallel-runners", "--no-config", "./...")
}
