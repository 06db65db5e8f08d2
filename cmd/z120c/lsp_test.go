package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestEditorSeesTheFolder(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(t.TempDir(), "größe 1")
	library := writeFile(t, filepath.Join(folder, "old", "hello.MPR"), "/* gr\xF6\xDFe \x80 */ msc Hello;\r\na: instance; out m to b; endinstance;\r\nb: instance; endinstance;\r\nendmsc;\r\n")
	writeFile(t, filepath.Join(folder, "other.mpr"), msgtest.Chart("Main", "a b m"))
	c := connectWith(t, folder, takesRelated)
	c.open("main.mpr", "\uFEFF/* 𝔪€ */ msc Main;\r\n/* 𝔪𝔪 */ reference Helo;\r\nendmsc;")
	if d := c.expect("main.mpr", "undefined-chart").Diagnostics[0]; d.Range.String() != "1:21-1:25" || !strings.Contains(d.Message, "did you mean `Hello`") {
		t.Errorf("got %v", d)
	}
	c.change("main.mpr", `{"range":{"start":{"line":1,"character":24},"end":{"line":1,"character":24}},"text":"l"},
		{"range":{"start":{"line":0,"character":4},"end":{"line":0,"character":6}},"text":"\r\n"}`)
	c.expect("main.mpr", "")
	if d := c.expect("old/hello.MPR", "unpaired-send").Diagnostics[0]; d.Range.String() != "1:13-1:23" || d.RelatedInformation[0].Location.Range.String() != "2:0-2:1" {
		t.Errorf("got %v", d)
	}
	if got := decode[[]lspLocation](t, c.result("textDocument/definition", "{%s}", c.at("main.mpr", 2, 21))); len(got) != 1 || got[0].Range.String() != "0:18-0:23" {
		t.Errorf("the definition is at %v", got)
	}
	if got := c.result("textDocument/formatting", `{"textDocument":{"uri":%s},"options":{"tabSize":8,"insertSpaces":false}}`, c.uri("main.mpr")); !strings.Contains(got, `\r\n`) {
		t.Errorf("formatting gives %s", got)
	}
	writeFile(t, library, msgtest.Chart("Goodbye", "a b m"))
	c.expect("main.mpr", "undefined-chart")
	c.expect("old/hello.MPR", "")
	c.held, c.versions["main.mpr"] = nil, 0
	c.notify("textDocument/didClose", `{"textDocument":{"uri":%s}}`, c.uri("main.mpr"))
	c.expect("main.mpr", "")
}

// faultsOfForgotten are those of the protocol forgotten, with plain machines.
const faultsOfForgotten = "implied-scenario hole stall hole stall"

func TestEditorSettings(t *testing.T) {
	t.Parallel()
	c := connect(t, t.TempDir(), "--stdio", "--max-errors", "50").initialize(`,"initializationOptions":{"plain":true}`)
	c.open("a.mpr", readFile(t, protocol("forgotten")))
	if d := c.expect("a.mpr", faultsOfForgotten).Diagnostics[0]; d.Severity != 2 {
		t.Errorf("got %v", d)
	}
	c.notify("workspace/didChangeConfiguration", `{"settings":{"gopls":{"x":1},"z120c":{"properties":["exact"]}}}`)
	if d := c.expect("a.mpr", faultsOfForgotten).Diagnostics[0]; d.Severity != 1 {
		t.Errorf("got %v", d)
	}
	c.notify("workspace/didChangeConfiguration", `{"settings":{"no-warn":["implied-scenario","hole","stall"]}}`)
	c.expect("a.mpr", "")
	for settings, want := range map[string]string{`{"property":["fifi"]}`: "did you mean fifo", `{"plian":true}`: "plian", `7`: "must be an object", `{"help":true}`: "no setting"} {
		c.notify("workspace/didChangeConfiguration", `{"settings":%s}`, settings)
		if told := c.await("a complaint", func(m rpcMessage) bool { return m.Method == "window/showMessage" }); !strings.Contains(string(told.Params), want) {
			t.Errorf("%s gives %s", settings, told.Params)
		}
	}
}

func TestEditorCountsTheHolesOfOneInstance(t *testing.T) {
	t.Parallel()
	c := connect(t, t.TempDir()).initialize("")
	c.open("a.mpr", readFile(t, protocol("socket-forgotten")))
	c.expect("a.mpr", "not-msg")
	c.notify("workspace/didChangeConfiguration", `{"settings":{"plain":true,"instance":["server"]}}`)
	c.expect("a.mpr", "hole stall")
	c.replace("a.mpr", readFile(t, protocol("socket")))
	c.expect("a.mpr", "")
}

func TestAnEditCancelsTheSearchForHoles(t *testing.T) {
	var operands []string
	for i := range 40 { // so many that no search of their product ends
		operands = append(operands, fmt.Sprintf(`all: loop <0,inf> begin; a: in go%[1]d from env; out ask%[1]d to b;
			b: in ask%[1]d from a; out answer%[1]d to a; a: in answer%[1]d from b; loop end;`, i))
	}
	c := connect(t, t.TempDir(), "--plain", "--max-states", "2000000000").initialize("")
	c.open("a.mpr", "msc A; a: instance; b: instance; all: par begin;"+strings.Join(operands, "par;")+
		"par end; all: endinstance; endmsc;")
	c.expect("a.mpr", "") // which is sent without the verdict, when that is late
	c.replace("a.mpr", readFile(t, protocol("socket-forgotten")))
	c.expect("a.mpr", "hole stall hole stall")
	c.expectNoneUndecided("a.mpr")
}

// Neovim 0.7 has no client for these.
func TestTokensAndFolds(t *testing.T) {
	t.Parallel()
	c := connect(t, t.TempDir())
	types := decode[struct {
		Capabilities struct {
			SemanticTokensProvider struct{ Legend struct{ TokenTypes []string } }
		}
	}](t, c.result("initialize", `{"capabilities":{}}`)).Capabilities.SemanticTokensProvider.Legend.TokenTypes
	c.open("a.mpr", "/* 𝔪\r\n*/ msc 𝔪;\r\nendmsc;")
	var got []string
	for token := range slices.Chunk(decode[struct{ Data []int }](t, c.result("textDocument/semanticTokens/full", `{"textDocument":{"uri":%s}}`, c.uri("a.mpr"))).Data, 5) {
		got = append(got, fmt.Sprint(token[:3], types[token[3]], token[4]))
	}
	if want := "[0 0 5]comment0 [1 0 2]comment0 [0 3 3]keyword0 [0 4 2]class1 [1 0 6]keyword0"; strings.Join(got, " ") != want {
		t.Errorf("the tokens are %v", got)
	}
	folds := decode[[]struct{ StartLine, EndLine int }](t, c.result("textDocument/foldingRange", `{"textDocument":{"uri":%s}}`, c.uri("a.mpr")))
	if fmt.Sprint(folds) != "[{0 1} {1 2}]" {
		t.Errorf("the folds are %v", folds)
	}
}

var positionRequests = strings.Fields("hover completion definition declaration implementation references documentHighlight prepareRename rename codeAction " +
	"documentSymbol formatting foldingRange semanticTokens/full")

func (c *lspClient) ask(request, name string, line, character int) (id string) {
	return c.send("textDocument/"+request, `{%s,"newName":"x9","context":{"includeDeclaration":true,"diagnostics":[],"triggerKind":1},"options":{"tabSize":2,"insertSpaces":true},
		"range":{"start":{"line":%d,"character":%d},"end":{"line":0,"character":0}}}`, c.at(name, line, character), line, character)
}

func TestServerSurvivesEveryPrefix(t *testing.T) {
	t.Parallel()
	c := connect(t, t.TempDir(), "--property", "all", "--max-states", "20000").initialize("")
	c.open("a.mpr", "")
	sent, skip := 0, 0
	for _, text := range msgtest.Fixtures(t, checkout+"/testdata/z120") {
		for ; skip <= len(text); skip += msgtest.Trials(199, 1) {
			c.replace("a.mpr", text[:skip])
			sent++
			request := positionRequests[sent%len(positionRequests)]
			if m := c.answer(c.ask(request, "a.mpr", strings.Count(text[:skip], "\n"), sent%50)); m.Error != nil && request != "rename" {
				t.Fatalf("%s: %s, in\n%s", request, m.Error.Message, text[:skip])
			}
			c.held = nil
		}
		skip -= len(text) + 1
	}
}

func TestServerSurvivesMalformedRequests(t *testing.T) {
	t.Parallel()
	const parse, invalid, noMethod, badParams, tooEarly = -32700, -32600, -32601, -32602, -32002
	c := connect(t, t.TempDir())
	refused := func(id string, want int) {
		t.Helper()
		if m := c.answer(id); m.Error == nil || m.Error.Code != want {
			t.Errorf("request %s gives %+v %s, want %d", id, m.Error, m.Result, want)
		}
	}
	c.open("early.mpr", "")
	refused(c.ask("hover", "a.mpr", 0, 0), tooEarly)
	c.initialize("").open("a.mpr", msgtest.Chart("A", "a b m"))
	for body, want := range map[string]int{`{"id":1,"method":`: parse, "\xff": parse, `[]`: invalid, `{"jsonrpc":"2.0"}`: invalid} {
		c.frame(body)
		refused("null", want)
	}
	_, _ = io.WriteString(c.out, "rubbish\r\n\r\nContent-Length: -1\r\n\r\n{}")
	refused(c.send("no/such", "{}"), noMethod)
	refused(c.send("initialize", "{}"), invalid)
	refused(c.send("workspace/executeCommand", `{"command":"rm"}`), badParams)
	for _, request := range positionRequests {
		for _, params := range []string{"null", "[]", "{}", `{"textDocument":7}`, `{"textDocument":{"uri":"%"}}`} {
			refused(c.send("textDocument/"+request, "%s", params), badParams)
		}
		refused(c.ask(request, "unknown.mpr", 0, 0), badParams)
		c.answer(c.ask(request, "a.mpr", -1, 0))
		c.answer(c.ask(request, "a.mpr", math.MaxUint32, math.MaxUint32))
	}
	for _, method := range strings.Fields("textDocument/didOpen textDocument/didChange textDocument/didClose textDocument/didSave workspace/didChangeWorkspaceFolders $/cancelRequest $/other") {
		for _, params := range []string{"null", "[]", "{}", `{"textDocument":7,"id":{}}`} {
			c.notify(method, "%s", params)
		}
	}
	c.change("a.mpr", `{"range":{"start":{"line":99,"character":0},"end":{"line":0,"character":0}},"text":"\ud800;"}`)
	c.expect("a.mpr", "syntax")
	c.result("shutdown", "null")
	refused(c.ask("hover", "a.mpr", 0, 0), invalid)
	if c.notify("exit", "null"); <-c.status != exitDone {
		t.Error("the exit status is not 0")
	}
	abrupt := connect(t, t.TempDir()).initialize("")
	if abrupt.notify("exit", "null"); <-abrupt.status != exitFault {
		t.Error("without a shutdown, the exit status is not 1")
	}
}

// endless has plain machines whose search stops only at the limit on states.
const endless = `msc A; a: instance; b: instance; c: instance;
all: loop <inf> begin; a: out x to b; c: out y to b; b: concurrent; in x from a; in y from c; endconcurrent;
a: opt begin; a: action 'p'; opt end; loop end; all: endinstance; endmsc;`

// startEndlessSearch opens a.mpr, whose check goes on until it is cancelled: its queues grow without bound.
func startEndlessSearch(t *testing.T) *lspClient {
	t.Helper()
	c := connect(t, t.TempDir(), "--plain", "--max-states", "2000000000").initialize("")
	c.open("a.mpr", endless)
	c.expect("a.mpr", "") // which is sent without the verdict, when that is late
	return c
}

func (c *lspClient) expectNoneUndecided(name string) {
	c.Helper()
	for _, m := range c.held {
		if p, _ := c.publication(m, name); strings.Contains(p.codes(), "undecided") {
			c.Errorf("a cancelled search is published for version %d", p.Version)
		}
	}
}

func TestAnEditCancelsTheSearchOfTheOldText(t *testing.T) {
	const cancelled = -32800
	c := startEndlessSearch(t)
	hover := c.ask("hover", "a.mpr", 2, 4)
	c.notify("$/cancelRequest", `{"id":%s}`, hover)
	// On a loaded machine, the hover may give up waiting before it is cancelled.
	if m := c.answer(hover); m.Error == nil && !strings.Contains(string(m.Result), "still being analysed") {
		t.Fatalf("the hover knows the verdict: %s", m.Result)
	} else if m.Error != nil && m.Error.Code != cancelled {
		t.Fatal(m.Error.Message)
	}
	c.replace("a.mpr", readFile(t, protocol("forgotten")))
	c.expect("a.mpr", faultsOfForgotten)
	c.expectNoneUndecided("a.mpr")
}

func TestTheVerdictOnAnEditDoesNotWaitForAnotherSpecification(t *testing.T) {
	c := startEndlessSearch(t)
	c.open("b.mpr", readFile(t, protocol("forgotten")))
	c.expect("b.mpr", faultsOfForgotten)
	c.expectNoneUndecided("a.mpr")
}

const refersToNothing = "msc A; reference Nothing; endmsc;"

func TestDiagnosticsAreThoseOfTheirVersion(t *testing.T) {
	t.Parallel()
	c := connect(t, t.TempDir()).initialize("")
	texts, codes := []string{refersToNothing, "msc A;; endmsc;", readFile(t, examples+"glare/glare.mpr")}, []string{"undefined-chart", "syntax", "uncontrollable-choice"}
	c.open("a.mpr", texts[1])
	for version := 2; version <= 302; version++ {
		c.replace("a.mpr", texts[version%3])
		if version%7 == 0 {
			c.result("textDocument/hover", "{%s}", c.at("a.mpr", 5, 3))
		}
	}
	c.expect("a.mpr", codes[2])
	latest := 0
	for _, m := range c.held {
		p, _ := c.publication(m, "a.mpr")
		if p.Version < latest || p.codes() != "" && p.codes() != codes[p.Version%3] {
			t.Errorf("after version %d comes %d with %s", latest, p.Version, p.codes())
		}
		latest = p.Version
	}
}

func TestEditsLeaveNothingBehind(t *testing.T) {
	c := connect(t, t.TempDir()).initialize("")
	c.open("a.mpr", "")
	edits, live := msgtest.Trials(400, 10_000), []int64{}
	for edit := 1; edit <= edits; edit++ {
		c.replace("a.mpr", msgtest.ManyCharts(5)+refersToNothing+fmt.Sprint("/*", edit, "*/"))
		c.result("textDocument/references", `{%s,"context":{"includeDeclaration":true}}`, c.at("a.mpr", 0, 4))
		if edit%(edits/2) == 0 {
			// The last stage must be over, or its garbage would count as live.
			c.expect("a.mpr", strings.Repeat("uncontrollable-choice ", 4)+"undefined-chart")
			c.held = nil
			live = append(live, msgtest.LiveBytes())
		}
	}
	if t.Log(live); live[1]-live[0] > 200_000 {
		t.Errorf("the heap grows from %d to %d bytes", live[0], live[1])
	}
}

func (c *lspClient) preview(name string) string {
	c.Helper()
	var address string
	_ = json.Unmarshal([]byte(c.result("workspace/executeCommand", `{"command":"z120c.preview","arguments":[%s]}`, c.uri(name))), &address)
	return address
}

// fetch returns the status and the body as one text.
func fetch(t *testing.T, method, address, host string) string {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, address, nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Host = host
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	body, _ := io.ReadAll(response.Body)
	return fmt.Sprint(response.StatusCode, " ", string(body))
}

func TestLivePictureServesOnlyItsSite(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	writeFile(t, filepath.Join(folder, "secret.mpr"), msgtest.Chart("Secret", "a b m"))
	c := connect(t, folder).initialize("")
	c.open("a.mpr", msgtest.Chart("A", "a b first"))
	address := c.preview("a.mpr")
	site, err := url.Parse(address)
	if err != nil || site.Hostname() != "127.0.0.1" || c.preview("a.mpr") != address {
		t.Fatal(address, err)
	}
	root := "http://" + site.Host
	for _, r := range []struct{ method, address, host, want string }{
		{"GET", address, "", "200"}, {"GET", address + "style.css", "", "200"}, {"POST", address, "", "405"},
		{"GET", address, "example.com", "403"}, {"GET", address, "example.com:" + site.Port(), "403"}, {"GET", address + "events", "127.0.0.1", "403"},
		{"GET", root + "/", "", "404"}, {"GET", root + "/x/index.html", "", "404"}, {"GET", address + "secret.mpr", "", "404"},
		{"GET", address + "../secret.mpr", "", "404"}, {"GET", address + "%2e%2e/secret.mpr", "", "404"}, {"GET", address + filepath.Join(folder, "secret.mpr"), "", "404"},
	} {
		if got := fetch(t, r.method, r.address, r.host); !strings.HasPrefix(got, r.want) || strings.Contains(got, "Secret") {
			t.Errorf("%v gives %s", r, got)
		}
	}
	for _, step := range [][2]string{{msgtest.Chart("A", "a b second"), "second"}, {"msc A; <b>; endmsc;", "(?s)out of date.*&lt;.*second"}} {
		events := regexp.MustCompile(`events\?version=\d+`).FindString(fetch(t, "GET", address+"chart-A.html", ""))
		c.replace("a.mpr", step[0])
		if event, page := fetch(t, "GET", address+events, ""), fetch(t, "GET", address+"chart-A.html", ""); !strings.Contains(event, "data:") || !regexp.MustCompile(step[1]).MatchString(page) {
			t.Errorf("after %s the page is %s", event, page)
		}
	}
}

func TestInNeovim(t *testing.T) {
	need(t, "nvim")
	t.Parallel()
	folder := t.TempDir()
	for name, text := range map[string]string{
		"main.mpr":  "/* 𝔪 */ msc Main;\r\n  initial connect idle;\r\n  /* 𝔪 */ idle: reference Helo connect done;\r\n  done:   final;\r\nendmsc;\r\n",
		"hello.mpr": "/* gr\xF6\xDFe */ msc Hello;\n  a: instance;\n    out ping to b;\n  endinstance;\n  b: instance;\n  endinstance;\nendmsc;\n",
		"glare.mpr": readFile(t, examples+"glare/glare.mpr"), "forgotten.mpr": readFile(t, protocol("forgotten")),
		"init.lua": fencesOf(t, "docs/editors.md")[0].text, "drive.lua": readFile(t, "testdata/neovim.lua"),
	} {
		writeFile(t, filepath.Join(folder, name), text)
	}
	if output := tool(t, folder, "env", "XDG_CACHE_HOME="+t.TempDir(), "nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile drive.lua"); !strings.Contains(output, "all is well") {
		t.Error(output)
	}
}
