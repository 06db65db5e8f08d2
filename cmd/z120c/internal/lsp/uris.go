package lsp

import (
	"context"
	"encoding/json"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"go.lsp.dev/uri"
)

// The protocol's library rewrites every URI that it decodes: it changes escapes, and garbles those that are not
// UTF-8. But an editor may compare URIs as strings. So they are taken from a message's own JSON instead, and
// are given back as they came.

// givenURIs are those in the parameters of a message.
type givenURIs struct {
	TextDocument     givenURI
	RootURI          string
	RootPath         string
	WorkspaceFolders []givenURI
	Event            struct{ Added, Removed []givenURI }
}

type givenURI struct{ URI string }

type givenKey struct{}

func withGivenURIs(ctx context.Context, params []byte) context.Context {
	given := new(givenURIs)
	_ = json.Unmarshal(params, given) // the library reports parameters of the wrong type
	return context.WithValue(ctx, givenKey{}, given)
}

func givenIn(ctx context.Context) *givenURIs { return ctx.Value(givenKey{}).(*givenURIs) }

// documentIn returns the URI of the document that a message is about.
func documentIn(ctx context.Context) string { return givenIn(ctx).TextDocument.URI }

// pathOf returns the URI itself for a text that is in no file of this machine.
func pathOf(u string) string {
	scheme, rest, _ := strings.Cut(u, ":")
	if !strings.EqualFold(scheme, "file") {
		return u
	}
	if end := strings.IndexAny(rest, "?#"); end >= 0 {
		rest = rest[:end]
	}
	host := ""
	if after, hasHost := strings.CutPrefix(rest, "//"); hasHost {
		host, rest, _ = strings.Cut(after, "/")
	}
	path := "/" + strings.TrimPrefix(rest, "/")
	if unescaped, err := url.PathUnescape(path); err == nil { // otherwise the editor has escaped nothing
		path = unescaped
	}

	const isWindows = runtime.GOOS == "windows"
	switch {
	case !isThisMachine(host) && isWindows:
		path = "//" + host + path
	case !isThisMachine(host):
		return u
	case isWindows && filepath.VolumeName(path[1:]) != "":
		path = strings.ToLower(path[1:2]) + path[2:] // editors differ in the case of a drive letter
	}
	return filepath.Clean(path)
}

func isThisMachine(host string) bool {
	if host == "" || strings.EqualFold(host, "localhost") {
		return true
	}
	name, _ := os.Hostname()
	return strings.EqualFold(host, name)
}

// spellings remembers the URI by which the editor last named each open file and each folder.
type spellings struct {
	mu     sync.RWMutex
	byPath map[string]string
}

// learn returns the path of a URI.
func (s *spellings) learn(u string) string {
	path := pathOf(u)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byPath == nil {
		s.byPath = map[string]string{}
	}
	s.byPath[path] = u
	if slash := strings.LastIndex(u, "/"); slash >= 0 && filepath.IsAbs(path) {
		folder := u[:slash+1]
		if pathOf(folder) == filepath.Dir(path) && !strings.ContainsAny(folder, "?#") {
			s.byPath[filepath.Dir(path)] = folder
		}
	}
	return path
}

// learnFolders returns the paths of those that are on this machine.
func (s *spellings) learnFolders(folders []givenURI) (paths []string) {
	for _, folder := range folders {
		if path := s.learn(folder.URI); filepath.IsAbs(path) {
			paths = append(paths, path)
		}
	}
	return paths
}

// of spells a file that the editor has not named as it spells the nearest folder above it.
func (s *spellings) of(path string) uri.URI {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if u, known := s.byPath[path]; known {
		return uri.URI(u)
	}
	if !filepath.IsAbs(path) {
		return uri.URI(path)
	}
	below := ""
	for folder := path; folder != filepath.Dir(folder); {
		below = "/" + url.PathEscape(filepath.Base(folder)) + below
		folder = filepath.Dir(folder)
		if u, known := s.byPath[folder]; known {
			return uri.URI(strings.TrimSuffix(u, "/") + below)
		}
	}
	return uri.File(path)
}
