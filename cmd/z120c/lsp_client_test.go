package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/textproto"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// An lspClient speaks the protocol with nothing but encoding/json, so it shares no mistake with the server's library.
type lspClient struct {
	testing.TB
	folder   string
	out      io.WriteCloser
	incoming chan rpcMessage
	held     []rpcMessage
	status   chan int
	lastID   int
	versions map[string]int
}

type rpcMessage struct {
	ID             json.RawMessage
	Method         string
	Params, Result json.RawMessage
	Error          *struct {
		Code    int
		Message string
	}
}

type lspRange struct {
	Start, End struct{ Line, Character int }
}

func (r lspRange) String() string {
	return fmt.Sprintf("%d:%d-%d:%d", r.Start.Line, r.Start.Character, r.End.Line, r.End.Character)
}

type lspLocation struct {
	URI   string
	Range lspRange
}

type published struct {
	URI         string
	Version     int
	Diagnostics []struct {
		Range              lspRange
		Severity           int
		Code, Message      string
		RelatedInformation []struct{ Location lspLocation }
	}
}

func (p published) codes() string {
	var codes []string
	for _, d := range p.Diagnostics {
		codes = append(codes, d.Code)
	}
	return strings.Join(codes, " ")
}

func connect(t testing.TB, folder string, flags ...string) *lspClient {
	t.Helper()
	serverIn, out := io.Pipe()
	in, serverOut := io.Pipe()
	c := newLSPClient(t, folder, in, out)
	go func() {
		c.status <- runInProcess(append([]string{"lsp"}, flags...), serverIn, serverOut, io.Discard)
		_ = serverOut.Close()
	}()
	return c
}

func newLSPClient(t testing.TB, folder string, in io.Reader, out io.WriteCloser) *lspClient {
	t.Helper()
	c := &lspClient{TB: t, folder: folder, out: out, incoming: make(chan rpcMessage, 4096), status: make(chan int, 1), versions: map[string]int{}}
	t.Cleanup(func() { _ = out.Close() })
	go func() {
		defer close(c.incoming)
		for reader := textproto.NewReader(bufio.NewReader(in)); ; {
			header, _ := reader.ReadMIMEHeader()
			length, _ := strconv.ParseInt(header.Get("Content-Length"), 10, 64)
			body, _ := io.ReadAll(io.LimitReader(reader.R, length))
			var m rpcMessage
			if json.Unmarshal(body, &m) != nil {
				return
			}
			c.incoming <- m
		}
	}()
	return c
}

func (c *lspClient) initialize(more string) *lspClient {
	c.Helper()
	c.result("initialize", `{"processId":null,"rootUri":%s,"capabilities":{}%s}`, c.uri(""), more)
	c.notify("initialized", "{}")
	return c
}

func jsonText(text string) string {
	data, _ := json.Marshal(text)
	return string(data)
}

// uri returns JSON.
func (c *lspClient) uri(name string) string {
	return jsonText((&url.URL{Scheme: "file", Path: filepath.Join(c.folder, name)}).String())
}

func (c *lspClient) frame(body string) {
	_, _ = fmt.Fprintf(c.out, "Content-Length: %d\r\n\r\n%s", len(body), body)
}

func (c *lspClient) notify(method, params string, args ...any) {
	c.frame(fmt.Sprintf(`{"jsonrpc":"2.0","method":%q,"params":%s}`, method, fmt.Sprintf(params, args...)))
}

func (c *lspClient) send(method, params string, args ...any) (id string) {
	c.lastID++
	c.frame(fmt.Sprintf(`{"jsonrpc":"2.0","id":%d,"method":%q,"params":%s}`, c.lastID, method, fmt.Sprintf(params, args...)))
	return strconv.Itoa(c.lastID)
}

// await returns the first message that fits, and holds the others for later.
func (c *lspClient) await(what string, fits func(rpcMessage) bool) rpcMessage {
	c.Helper()
	if at := slices.IndexFunc(c.held, fits); at >= 0 {
		m := c.held[at]
		c.held = slices.Delete(c.held, at, at+1)
		return m
	}
	for hung := time.After(2 * time.Minute); ; {
		select {
		case m, open := <-c.incoming:
			if !open || bytes.Contains(m.Params, []byte("internal error")) {
				c.Fatalf("waiting for %s, the server fails: %s", what, m.Params)
			} else if fits(m) {
				return m
			}
			c.held = append(c.held, m)
		case <-hung:
			c.Fatalf("no %s comes, only %.2000s", what, fmt.Sprint(c.held))
		}
	}
}

func (c *lspClient) answer(id string) rpcMessage {
	c.Helper()
	return c.await("answer "+id, func(m rpcMessage) bool { return m.Method == "" && string(m.ID) == id })
}

func (c *lspClient) result(method, params string, args ...any) string {
	c.Helper()
	m := c.answer(c.send(method, params, args...))
	if m.Error != nil {
		c.Fatalf("%s: %s", method, m.Error.Message)
	}
	return string(m.Result)
}

// at returns the fields that name a position.
func (c *lspClient) at(name string, line, character int) string {
	return fmt.Sprintf(`"textDocument":{"uri":%s},"position":{"line":%d,"character":%d}`, c.uri(name), line, character)
}

func (c *lspClient) open(name, text string) {
	c.versions[name]++
	c.notify("textDocument/didOpen", `{"textDocument":{"uri":%s,"languageId":"z120","version":%d,"text":%s}}`, c.uri(name), c.versions[name], jsonText(text))
}

func (c *lspClient) change(name, changes string) {
	c.versions[name]++
	c.notify("textDocument/didChange", `{"textDocument":{"uri":%s,"version":%d},"contentChanges":[%s]}`, c.uri(name), c.versions[name], changes)
}

func (c *lspClient) replace(name, text string) { c.change(name, `{"text":`+jsonText(text)+"}") }

func (c *lspClient) publication(m rpcMessage, name string) (p published, is bool) {
	is = m.Method == "textDocument/publishDiagnostics" && json.Unmarshal(m.Params, &p) == nil && jsonText(p.URI) == c.uri(name)
	return p, is
}

// expect waits for just these diagnostics on the latest version.
func (c *lspClient) expect(name, codes string) (p published) {
	c.Helper()
	c.await(name+" with "+codes, func(m rpcMessage) (is bool) {
		p, is = c.publication(m, name)
		return is && p.Version == c.versions[name] && p.codes() == codes
	})
	return p
}
