// Package preview serves the site of a specification that is being edited, to this machine alone.
package preview

import (
	"cmp"
	"context"
	"crypto/rand"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

// A Server has a site for each file that has been asked for. It reads no file for a request:
// all its pages are in memory.
type Server struct {
	current editor.Current
	listen  func() (host string, err error)

	mu sync.Mutex
	// sites are known by a secret, which keeps out the machine's other users.
	sites map[string]*liveSite
}

// NewServer returns one that listens from the first call of Address until the context ends.
func NewServer(life context.Context, current editor.Current) *Server {
	s := &Server{current: current, sites: map[string]*liveSite{}}
	s.listen = sync.OnceValues(func() (string, error) {
		listener, err := new(net.ListenConfig).Listen(life, "tcp", "127.0.0.1:0")
		if err != nil {
			return "", err
		}
		// The timeout only drops a connection that sends no request.
		server := &http.Server{
			Handler:                      http.HandlerFunc(s.serve),
			ReadHeaderTimeout:            10 * time.Second,
			DisableGeneralOptionsHandler: true,
		}
		context.AfterFunc(life, func() { _ = server.Close() })
		go func() { _ = server.Serve(listener) }()
		return listener.Addr().String(), nil
	})
	return s
}

// Address returns that of the site of a file's specification.
func (s *Server) Address(path string) (string, error) {
	host, err := s.listen()
	if err != nil {
		return "", err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	secret := rand.Text()
	for earlier, site := range s.sites {
		if site.path == path {
			secret = earlier
		}
	}
	if s.sites[secret] == nil {
		s.sites[secret] = &liveSite{path: path, current: s.current}
	}
	return "http://" + host + "/" + secret + "/", nil
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	secret, name, inFolder := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	s.mu.Lock()
	site := s.sites[secret]
	s.mu.Unlock()
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Referrer-Policy", "no-referrer")
	host, _ := s.listen() // which has succeeded, or no request would come
	switch {
	case r.Host != host: // or any web page could read the site, by making its own name mean this machine
		http.Error(w, "this server answers only for "+host, http.StatusForbidden)
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		http.Error(w, "this site can only be read", http.StatusMethodNotAllowed)
	case site == nil || !inFolder:
		http.NotFound(w, r)
	case name == "events":
		site.serveEvents(w, r)
	default:
		site.servePage(w, r, cmp.Or(name, "index.html"))
	}
}
