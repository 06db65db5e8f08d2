package preview

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

// A session is a server with the site of one text, which a test edits. Requests go straight to its handler.
type session struct {
	server  *Server
	address string

	mu       sync.Mutex
	snapshot *editor.Snapshot
	replaced chan struct{}
	// nextText, if it is set, is typed right after the server has next looked at the snapshot.
	nextText string
}

func newSession(t *testing.T, text string, options z120c.Options) *session {
	t.Helper()
	s := &session{snapshot: editor.NewSnapshot(&editor.Options{Options: options}), replaced: make(chan struct{})}
	s.edit(text)
	s.server = NewServer(t.Context(), s.current)
	var err error
	s.address, err = s.server.Address("a")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *session) edit(text string) {
	s.snapshot = s.snapshot.WithText("a", 1, editor.NewText(text, editor.AnyLineEnd))
	close(s.replaced)
	s.replaced = make(chan struct{})
}

func (s *session) current() (*editor.Snapshot, <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	snapshot, replaced := s.snapshot, s.replaced
	if s.nextText != "" {
		s.edit(s.nextText)
		s.nextText = ""
	}
	return snapshot, replaced
}

func (s *session) expect(t *testing.T, method, address string, status int, text string) {
	t.Helper()
	w := httptest.NewRecorder()
	s.server.serve(w, httptest.NewRequestWithContext(t.Context(), method, address, nil))
	if w.Code != status || !strings.Contains(w.Body.String(), text) {
		t.Errorf("%s %s gives %d, want %d with %q:\n%.500s", method, address, w.Code, status, text, w.Body)
	}
}

func TestOnlyThePagesOfASiteAreServed(t *testing.T) {
	s := newSession(t, "msc First; endmsc;", z120c.Options{})
	s.expect(t, http.MethodGet, s.address, http.StatusOK, "First")
	s.expect(t, http.MethodHead, s.address, http.StatusOK, "")
	s.expect(t, http.MethodGet, s.address+"nothing.html", http.StatusNotFound, "no such page")
	s.expect(t, http.MethodPost, s.address, http.StatusMethodNotAllowed, "only be read")
	s.expect(t, http.MethodGet, strings.TrimSuffix(s.address, "/"), http.StatusNotFound, "")
	s.expect(t, http.MethodGet, strings.TrimSuffix(s.address, "/")+"x/", http.StatusNotFound, "")
	s.expect(t, http.MethodGet, strings.Replace(s.address, "127.0.0.1", "localhost", 1), http.StatusForbidden, "")
	if again, _ := s.server.Address("a"); again != s.address {
		t.Errorf("the file has a second address, %s", again)
	}
}

func TestASyntaxErrorKeepsTheLastPages(t *testing.T) {
	s := newSession(t, "msc First; endmsc;", z120c.Options{})
	s.expect(t, http.MethodGet, s.address, http.StatusOK, "version=1")
	s.mu.Lock()
	s.edit("msc Second; acton;")
	s.mu.Unlock()
	s.expect(t, http.MethodGet, s.address+"events?version=1", http.StatusOK, "data: changed")
	for _, text := range []string{"First", "out of date", "version=2"} {
		s.expect(t, http.MethodGet, s.address, http.StatusOK, text)
	}
}

func TestAnEditCancelsThePagesOfTheOldText(t *testing.T) {
	// Its queues grow without bound, so the search for its verdict does not end.
	const endless = `msc A; a: instance; b: instance; c: instance;
		all: loop <inf> begin; a: out x to b; c: out y to b; b: concurrent; in x from a; in y from c; endconcurrent;
		a: opt begin; a: action 'p'; opt end; loop end; all: endinstance; endmsc;`
	s := newSession(t, endless, z120c.Options{Plain: true, Limits: source.Limits{States: 2_000_000_000}})
	s.nextText = "msc Second; endmsc;"
	s.expect(t, http.MethodGet, s.address, http.StatusOK, "Second")
}
