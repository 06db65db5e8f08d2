package lsp

import (
	"context"
	"fmt"
	"slices"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

func (s *server) DidOpen(_ context.Context, params *protocol.DidOpenTextDocumentParams) error {
	document := params.TextDocument
	s.rescanBeside(document.URI, func(snapshot *editor.Snapshot, path string) *editor.Snapshot {
		delete(s.shown, path)
		return s.takeText(snapshot, path, document.Version, editor.NewText(document.Text))
	})
	return nil
}

func (s *server) DidChange(_ context.Context, params *protocol.DidChangeTextDocumentParams) error {
	path := pathOf(params.TextDocument.URI)
	snapshot, _ := s.current()
	f := snapshot.File(path)
	if f == nil || !f.Open {
		return fmt.Errorf("%s is not open", path)
	}
	text := f.Text
	for _, change := range params.ContentChanges {
		switch change := change.(type) {
		case *protocol.TextDocumentContentChangeWholeDocument:
			text = editor.NewText(change.Text)
		case *protocol.TextDocumentContentChangePartial:
			start, end := change.Range.Start, change.Range.End
			text = text.Replace(text.Offset(start.Line, start.Character), text.Offset(end.Line, end.Character), change.Text)
		}
	}
	s.update(func(snapshot *editor.Snapshot) *editor.Snapshot {
		return s.takeText(snapshot, path, params.TextDocument.Version, text)
	})
	return nil
}

// takeText shows at once that a syntax error has come or gone. Anything else waits for the analyses, or the marks would flicker.
func (s *server) takeText(snapshot *editor.Snapshot, path string, version int32, text *editor.Text) *editor.Snapshot {
	next := snapshot.WithText(path, version, text)
	if earlier := s.shown[path].file; next.File(path).Broken() || earlier != nil && earlier.Broken() {
		s.show(present(next, next.File(path), next.File(path).Syntax()))
	}
	s.edited = path
	return next
}

func (s *server) DidSave(_ context.Context, params *protocol.DidSaveTextDocumentParams) error {
	s.rescanBeside(params.TextDocument.URI, func(snapshot *editor.Snapshot, _ string) *editor.Snapshot { return snapshot })
	return nil
}

func (s *server) DidClose(_ context.Context, params *protocol.DidCloseTextDocumentParams) error {
	s.rescanBeside(params.TextDocument.URI, (*editor.Snapshot).WithClosed)
	return nil
}

func (s *server) DidChangeWatchedFiles(context.Context, *protocol.DidChangeWatchedFilesParams) error {
	s.rescan()
	return nil
}

func (s *server) DidChangeWorkspaceFolders(_ context.Context, params *protocol.DidChangeWorkspaceFoldersParams) error {
	removed := pathsOf(params.Event.Removed)
	s.scanning.Lock()
	s.trees = append(slices.DeleteFunc(s.trees, func(tree string) bool { return slices.Contains(removed, tree) }), pathsOf(params.Event.Added)...)
	s.scanning.Unlock()
	s.rescan()
	return nil
}

// rescanBeside reads a file's folder and makes a change in one step, so that no analysis sees the one without the other.
func (s *server) rescanBeside(u uri.URI, change func(snapshot *editor.Snapshot, path string) *editor.Snapshot) {
	s.scanning.Lock()
	defer s.scanning.Unlock()
	snapshot, _ := s.current()
	disk := snapshot.ScanBeside(pathOf(u))
	s.update(func(snapshot *editor.Snapshot) *editor.Snapshot { return change(snapshot.WithDisk(disk), pathOf(u)) })
}

func (s *server) rescan() {
	s.scanning.Lock()
	defer s.scanning.Unlock()
	snapshot, _ := s.current()
	disk := snapshot.Scan(s.trees)
	s.update(func(snapshot *editor.Snapshot) *editor.Snapshot { return snapshot.WithDisk(disk) })
}

// watchDisk polls, since not every editor can watch files. A large tree is polled less often.
func (s *server) watchDisk() {
	const least, idleShare = time.Second, 50
	for pause := least; ; {
		select {
		case <-s.life.Done():
			return
		case <-time.After(pause):
		}
		start := time.Now()
		s.guard("reading the folder", s.rescan)
		pause = max(least, idleShare*time.Since(start))
	}
}
