package preview

import (
	"context"
	"crypto/rand"
	"fmt"
	"html/template"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
	"github.com/z120c/z120c/codegen/site"
)

// A liveSite is built when a page is asked for, so it costs nothing while no browser shows it.
type liveSite struct {
	path    string
	current Current

	mu      sync.Mutex
	unit    *editor.Unit
	version int
	pages   []site.File // the latest that could be built
	notice  string      // why they are not those of the unit
}

// latest returns nil if the file is gone.
func (l *liveSite) latest() (*editor.Unit, <-chan struct{}) {
	snapshot, replaced := l.current()
	if f := snapshot.File(l.path); f != nil {
		return snapshot.UnitOf(f), replaced
	}
	return nil, replaced
}

// refresh needs the lock.
func (l *liveSite) refresh(ctx context.Context) {
	unit, _ := l.latest()
	switch {
	case unit == l.unit && l.version > 0:
		return
	case unit == nil:
		l.notice = "the file is gone"
	case unit.SyntaxError() != nil:
		l.notice = unit.SyntaxError().String()
	default:
		pages, err := unit.Site(ctx)
		if ctx.Err() != nil {
			return
		}
		if err != nil {
			l.notice = err.Error()
		} else {
			l.pages, l.notice = pages, ""
		}
	}
	l.unit = unit
	l.version++
}

const (
	policy = "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src data:; connect-src 'self'; frame-ancestors 'none'; script-src 'nonce-%s'"
	banner = `<p class="fault error">This page is out of date: %s</p>`
	script = `<script nonce="%s">new EventSource("events?version=%d").onmessage = () => location.reload()</script>`
	// missing keeps listening, for a chart's page comes back with its name.
	missing = `<!doctype html><meta charset="utf-8"><title>No such page</title><link rel="icon" href="data:,"><main><p>There is no such page now. <a href="index.html">Specification</a></p></main>`
)

func (l *liveSite) servePage(w http.ResponseWriter, r *http.Request, name string) {
	l.mu.Lock()
	l.refresh(r.Context())
	pages, notice, version := l.pages, l.notice, l.version
	l.mu.Unlock()
	page, status := missing, http.StatusNotFound
	if at := slices.IndexFunc(pages, func(f site.File) bool { return f.Name == name }); at >= 0 {
		page, status = string(pages[at].Data), http.StatusOK
	} else if name == "index.html" {
		status = http.StatusOK
	}
	if strings.HasSuffix(name, ".css") && status == http.StatusOK {
		w.Header().Set("Content-Type", "text/css; charset=utf-8")
		_, _ = io.WriteString(w, page)
		return
	}
	nonce := rand.Text()
	extra := fmt.Sprintf(script, nonce, version)
	if notice != "" {
		extra += fmt.Sprintf(banner, template.HTMLEscapeString(notice))
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", fmt.Sprintf(policy, nonce))
	w.WriteHeader(status)
	_, _ = io.WriteString(w, strings.Replace(page, "<main>", "<main>"+extra, 1))
}

// serveEvents sends one event, when a page's version is out of date and the typing has paused.
func (l *liveSite) serveEvents(w http.ResponseWriter, r *http.Request) {
	const pause = 150 * time.Millisecond
	w.Header().Set("Content-Type", "text/event-stream")
	_ = http.NewResponseController(w).Flush()
	l.mu.Lock()
	shown, superseded := l.unit, r.URL.Query().Get("version") != strconv.Itoa(l.version)
	l.mu.Unlock()
	for {
		var paused <-chan time.Time
		unit, replaced := l.latest()
		if unit != shown || superseded {
			paused = time.After(pause)
		}
		select {
		case <-replaced:
		case <-paused:
			_, _ = io.WriteString(w, "data: changed\n\n")
			return
		case <-r.Context().Done():
			return
		}
	}
}
