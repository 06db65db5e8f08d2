package preview

import (
	"context"
	"crypto/rand"
	"errors"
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
	current editor.Current

	mu      sync.Mutex
	unit    *editor.Unit // that was built last, with or without success
	version int          // counts the builds, so that a page can ask whether it is out of date
	pages   []site.File  // the latest that could be built
	notice  string       // why they are not those of the unit
}

// unitIn returns the unit of the site's file, or nil if the file is gone.
func (l *liveSite) unitIn(snapshot *editor.Snapshot) *editor.Unit {
	if f := snapshot.File(l.path); f != nil {
		return snapshot.UnitOf(f)
	}
	return nil
}

// refresh brings the site up to date, unless the context ends first. It needs the lock.
func (l *liveSite) refresh(ctx context.Context) {
	for ctx.Err() == nil {
		snapshot, _ := l.current()
		unit := l.unitIn(snapshot)
		if unit == l.unit && l.version > 0 {
			return
		}
		pages, err := l.build(ctx, unit)
		if errors.Is(err, context.Canceled) {
			continue
		}
		if err != nil {
			l.notice = err.Error()
		} else {
			l.pages = pages
			l.notice = ""
		}
		l.unit = unit
		l.version++
		return
	}
}

// build returns the pages of a unit, or why there are none. It is cancelled when an edit makes the unit stale.
func (l *liveSite) build(ctx context.Context, unit *editor.Unit) ([]site.File, error) {
	if unit == nil {
		return nil, errors.New("the file is gone")
	}
	if fault := unit.SyntaxError(); fault != nil {
		return nil, errors.New(fault.String())
	}
	ctx, cancel := l.current.While(ctx, func(latest *editor.Snapshot) bool { return l.unitIn(latest) == unit })
	defer cancel()
	pages, err := unit.Site(ctx)
	if ctx.Err() != nil {
		return nil, context.Canceled
	}
	return pages, err
}

const (
	policy = "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src data:; " +
		"connect-src 'self'; frame-ancestors 'none'; script-src 'nonce-%s'"
	banner = `<p class="fault error">This page is out of date: %s</p>`
	script = `<script nonce="%s">new EventSource("events?version=%d").onmessage = () => location.reload()</script>`
	// missing keeps listening, for a chart's page comes back with its name.
	missing = `<!doctype html><meta charset="utf-8"><title>No such page</title><link rel="icon" href="data:,">` +
		`<main><p>There is no such page now. <a href="index.html">Specification</a></p></main>`
)

func (l *liveSite) servePage(w http.ResponseWriter, r *http.Request, name string) {
	l.mu.Lock()
	l.refresh(r.Context())
	pages := l.pages
	notice := l.notice
	version := l.version
	l.mu.Unlock()
	page := missing
	status := http.StatusNotFound
	if at := slices.IndexFunc(pages, func(f site.File) bool { return f.Name == name }); at >= 0 {
		page = string(pages[at].Data)
		status = http.StatusOK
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
	shown := l.unit
	superseded := r.URL.Query().Get("version") != strconv.Itoa(l.version)
	l.mu.Unlock()
	for {
		var paused <-chan time.Time
		snapshot, replaced := l.current()
		if l.unitIn(snapshot) != shown || superseded {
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
