package lsp

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"go.lsp.dev/uri"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/explain"
)

// explanations has the addresses that the codes of diagnostics link to.
//
// Each is a Markdown file in the user's cache folder, written when its code first comes up. So the link works
// without a network, and its text is that of this release. Only if the file cannot be written does the link lead
// to the published manual.
type explanations struct {
	mu        sync.Mutex
	addresses map[source.Code]uri.URI
}

func (e *explanations) addressOf(code source.Code) uri.URI {
	e.mu.Lock()
	defer e.mu.Unlock()
	if address, ok := e.addresses[code]; ok {
		return address
	}
	address := uri.URI(explain.URL(code))
	if path, err := cacheExplanation(code); err == nil {
		address = uri.File(path)
	}
	if e.addresses == nil {
		e.addresses = map[source.Code]uri.URI{}
	}
	e.addresses[code] = address
	return address
}

// cacheExplanation returns the path of a file that explains a code. Its folder is named by a digest of the text,
// so that servers of different releases do not replace each other's files.
func cacheExplanation(code source.Code) (string, error) {
	explanation, ok := explain.Of(code)
	if !ok {
		return "", errors.New("the code has no explanation")
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	text := explanation.Markdown()
	digest := sha256.Sum256([]byte(text))
	path := filepath.Join(cache, "z120c", "explain", fmt.Sprintf("%x", digest[:4]), string(code)+".md")
	if found, err := os.ReadFile(path); err == nil && string(found) == text {
		return path, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	return path, os.WriteFile(path, []byte(text), 0o666)
}
