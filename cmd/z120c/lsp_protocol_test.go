package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"
)

const (
	takesActionLiterals = `{"textDocument":{"codeAction":{"codeActionLiteralSupport":{"codeActionKind":{"valueSet":[]}}}}}`
	takesRelated        = `{"textDocument":{"publishDiagnostics":{"relatedInformation":true}}}`
	takesEdits          = `{"workspace":{"applyEdit":true}}`

	lacksSemicolon = "msc A; endmsc"
	lacksReceive   = "msc A;\na: instance; out m to b; endinstance;\nb: instance; endinstance;\nendmsc;\n"
)

func connectWith(t *testing.T, folder, capabilities string) *lspClient {
	t.Helper()
	c := connect(t, folder)
	c.result("initialize", `{"rootUri":%s,"capabilities":%s}`, c.uri(""), capabilities)
	return c
}

// actions returns those for the first line of a.mpr, with the cursor on the chart's name.
func (c *lspClient) actions(t *testing.T) []json.RawMessage {
	t.Helper()
	return decode[[]json.RawMessage](t, string(c.answer(c.ask("codeAction", "a.mpr", 0, 4)).Result))
}

func TestOptionsAreOfferedOnlyToAnEditorThatKnowsThem(t *testing.T) {
	t.Parallel()
	for capabilities, want := range map[string][]string{
		`{}`:                {`"codeActionProvider":true`, `"renameProvider":true`},
		takesActionLiterals: {`"codeActionKinds"`},
		`{"textDocument":{"rename":{"prepareSupport":true}}}`: {`"prepareProvider":true`},
	} {
		got := connect(t, t.TempDir()).result("initialize", `{"capabilities":%s}`, capabilities)
		for _, part := range want {
			if !strings.Contains(got, part) {
				t.Errorf("for %s, there is no %s in %s", capabilities, part, got)
			}
		}
	}
}

func TestWithoutLiteralsAFixIsACommand(t *testing.T) {
	t.Parallel()
	c := connectWith(t, t.TempDir(), takesEdits)
	c.open("a.mpr", lacksSemicolon)
	actions := c.actions(t)
	var commands []string
	for _, action := range actions {
		commands = append(commands, decode[struct{ Command string }](t, string(action)).Command)
	}
	if fmt.Sprint(commands) != "[z120c.fix z120c.preview]" {
		t.Fatalf("the actions are %s", actions)
	}

	c.result("workspace/executeCommand", "%s", actions[0])
	request := c.await("an edit", func(m rpcMessage) bool { return m.Method == "workspace/applyEdit" })
	changes := decode[struct{ Edit workspaceEdit }](t, string(request.Params)).Edit.Changes
	if got := applyEdits(lacksSemicolon, changes[decode[string](t, c.uri("a.mpr"))]); got != lacksSemicolon+";" {
		t.Errorf("the text becomes %q", got)
	}

	c.replace("a.mpr", " "+lacksSemicolon)
	if m := c.answer(c.send("workspace/executeCommand", "%s", actions[0])); m.Error == nil {
		t.Error("a fix for an older text is made")
	}
}

func TestNoFixIsOfferedToAnEditorThatCannotMakeIt(t *testing.T) {
	t.Parallel()
	c := connect(t, t.TempDir()).initialize("")
	c.open("a.mpr", lacksSemicolon)
	if got := fmt.Sprintf("%s", c.actions(t)); strings.Contains(got, "Add") || strings.Contains(got, "kind") {
		t.Errorf("the actions are %s", got)
	}
}

func TestAFixToAClosedLegacyFileIsRefusedWithAReason(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	writeFile(t, filepath.Join(folder, "a.mpr"), lacksSemicolon+" /* \xE9 */")
	c := connectWith(t, folder, takesActionLiterals)
	c.open("other.mpr", "") // a closed file has findings only beside an open one
	fix := decode[struct{ Edit, Command json.RawMessage }](t, string(c.actions(t)[0]))
	if fix.Edit != nil {
		t.Fatalf("the fix has the edit %s", fix.Edit)
	}
	m := c.answer(c.send("workspace/executeCommand", "%s", fix.Command))
	if m.Error == nil || !strings.Contains(m.Error.Message, "open it") {
		t.Errorf("the command gives %v", m.Error)
	}
}

func TestWithoutRelatedInformationThePlacesAreInTheMessage(t *testing.T) {
	t.Parallel()
	c := connect(t, t.TempDir()).initialize("")
	c.open("a.mpr", lacksReceive)
	d := c.expect("a.mpr", "unpaired-send").Diagnostics[0]
	if d.RelatedInformation != nil || !strings.Contains(d.Message, "\na.mpr:3: ") {
		t.Errorf("got %v", d)
	}
}

func TestHoverIsEscapedForAnEditorThatTakesOnlyMarkdown(t *testing.T) {
	t.Parallel()
	c := connectWith(t, t.TempDir(), `{"textDocument":{"hover":{"contentFormat":["markdown"]}}}`)
	c.open("a.mpr", "msc '<b>*x*'; endmsc;")
	hover := c.result("textDocument/hover", "{%s}", c.at("a.mpr", 0, 6))
	got := decode[struct{ Contents struct{ Kind, Value string } }](t, hover).Contents
	if got.Kind != "markdown" || !strings.Contains(got.Value, `\<b\>\*x\*`) {
		t.Errorf("got %v", got)
	}
}

func TestKindsAreOldOnesUnlessTheEditorListsItsOwn(t *testing.T) {
	t.Parallel()
	const (
		lastOldKind = 18
		listsKinds  = `{"workspace":{"symbol":{"symbolKind":{"valueSet":[1]}}},"textDocument":{
			"documentSymbol":{"symbolKind":{"valueSet":[1]}},"completion":{"completionItemKind":{"valueSet":[1]}}}}`
	)
	type kinds []struct{ Kind int }
	for _, capabilities := range []string{"{}", listsKinds} {
		c := connectWith(t, t.TempDir(), capabilities)
		c.open("a.mpr", "msc A;\ninitial connect done;\ndone: final;\nendmsc;")
		completions := c.result("textDocument/completion", "{%s}", c.at("a.mpr", 1, 16))
		for request, answer := range map[string]kinds{
			"document symbols":  decode[kinds](t, c.result("textDocument/documentSymbol", "{%s}", c.at("a.mpr", 0, 0))),
			"workspace symbols": decode[kinds](t, c.result("workspace/symbol", `{"query":""}`)),
			"completions":       decode[struct{ Items kinds }](t, completions).Items,
		} {
			highest := 0
			for _, item := range answer {
				highest = max(highest, item.Kind)
			}
			if (highest > lastOldKind) != (capabilities == listsKinds) {
				t.Errorf("for %s, the %s have the kinds %v", capabilities, request, answer)
			}
		}
	}
}

func TestURIsComeBackAsTheyWereGiven(t *testing.T) {
	t.Parallel()
	for name, row := range map[string]struct{ prefix, folder, spelt string }{
		"an authority":          {"file://localhost", "p", "p"},
		"one slash":             {"file:", "p", "p"},
		"a scheme in capitals":  {"FILE://", "p", "p"},
		"needless escapes":      {"file://", "pé", "%70%c3%a9"},
		"signs without escapes": {"file://", "a+b@c é", "a+b@c é"},
		"a name in Latin-1":     {"file://", "\xE9", "%E9"},
	} {
		t.Run(name, func(t *testing.T) {
			if row.folder == "\xE9" && runtime.GOOS != "linux" {
				t.Skip("the names of files must be Unicode here")
			}
			folder := t.TempDir()
			writeFile(t, filepath.Join(folder, row.folder, "sub", "the top.mpr"), topChart)
			root := row.prefix + folder + "/" + row.spelt
			hand := root + "/h%61nd.mpr"
			c := connect(t, folder)
			c.result("initialize", `{"rootUri":%s,"capabilities":{}}`, jsonText(root))
			c.notify("textDocument/didOpen", `{"textDocument":{"uri":%s,"languageId":"z120","version":1,"text":%s}}`,
				jsonText(hand), jsonText(handChart))

			m := c.await("diagnostics", func(m rpcMessage) bool { return m.Method == "textDocument/publishDiagnostics" })
			if got := decode[published](t, string(m.Params)).URI; got != hand {
				t.Errorf("the diagnostics are for %s", got)
			}
			edit := c.result("textDocument/rename",
				`{"textDocument":{"uri":%s},"position":{"line":0,"character":5},"newName":"X"}`, jsonText(hand))
			changes := decode[workspaceEdit](t, edit).Changes
			if len(changes) != 2 || changes[hand] == nil || changes[root+"/sub/the%20top.mpr"] == nil {
				t.Errorf("the rename is %s", edit)
			}
		})
	}
}

func TestASecondSpellingOfAnOpenPathCannotChangeItsText(t *testing.T) {
	t.Parallel()
	c := besideTop(t, topChart)
	second := strings.Replace(c.uri("hand.mpr"), "hand", "h%61nd", 1)
	c.notify("textDocument/didOpen", `{"textDocument":{"uri":%s,"languageId":"z120","version":1,"text":""}}`, second)
	c.notify("textDocument/didChange", `{"textDocument":{"uri":%s,"version":2},"contentChanges":[{"text":";"}]}`, second)
	m := c.answer(c.send("textDocument/documentSymbol", `{"textDocument":{"uri":%s}}`, second))
	if m.Error == nil || !strings.Contains(m.Error.Message, "another spelling") {
		t.Errorf("a request gives %s %v", m.Result, m.Error)
	}
	c.notify("textDocument/didClose", `{"textDocument":{"uri":%s}}`, second)
	c.expectRenameIn(t, "hand.mpr", "hand.mpr", "top.mpr")
}

func TestTheRootCanBeGivenAsAPath(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	writeFile(t, filepath.Join(folder, "sub", "top.mpr"), topChart)
	c := connect(t, folder)
	c.result("initialize", `{"rootUri":null,"rootPath":%s,"capabilities":{}}`, jsonText(folder))
	c.open("hand.mpr", handChart)
	c.expectRenameIn(t, "hand.mpr", "hand.mpr", "sub/top.mpr")
}

func TestServerEndsWithTheEditorsProcess(t *testing.T) {
	need(t, "sleep")
	t.Parallel()
	for _, row := range []struct{ flags, processID string }{
		{"--clientProcessId=PID", "null"},
		{"--stdio --clientProcessId PID", "null"},
		{"", "PID"},
	} {
		t.Run(row.flags, func(t *testing.T) {
			t.Parallel()
			editor := exec.CommandContext(t.Context(), "sleep", "600")
			if err := editor.Start(); err != nil {
				t.Fatal(err)
			}
			withPID := strings.NewReplacer("PID", strconv.Itoa(editor.Process.Pid)).Replace
			flags := strings.Fields(withPID(row.flags))
			status := runInProcess(append([]string{"lsp"}, flags...), strings.NewReader(""), io.Discard, io.Discard)
			if status != exitDone {
				t.Fatalf("with no input, the exit status is %d", status)
			}
			c := connect(t, t.TempDir(), flags...)
			c.result("initialize", `{"processId":%s,"capabilities":{}}`, withPID(row.processID))
			c.open("a.mpr", lacksSemicolon)
			c.expect("a.mpr", "syntax")

			_ = editor.Process.Kill()
			_ = editor.Wait()
			select {
			case status := <-c.status:
				if status != exitFault {
					t.Errorf("without a shutdown, the exit status is %d", status)
				}
			case <-time.After(time.Minute):
				t.Error("the server goes on")
			}
		})
	}
}

func TestOtherTransportsAreRefusedWithAWayOut(t *testing.T) {
	t.Parallel()
	requests := []string{"--pipe", "--pipe=name", "--pipe name", "--socket=1", "--socket --port=1", "--node-ipc"}
	for _, flags := range requests {
		var stderr strings.Builder
		status := runInProcess(strings.Fields("lsp "+flags), strings.NewReader(""), io.Discard, &stderr)
		if status == exitDone || !strings.Contains(stderr.String(), "transport to stdio") {
			t.Errorf("%s gives %d and %s", flags, status, &stderr)
		}
	}
}
