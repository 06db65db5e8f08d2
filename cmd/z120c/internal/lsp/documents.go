package lsp

import (
	"context"
	"fmt"
	"slices"
	"time"

	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

func (s *server) DidOpen(ctx context.Context, params *protocol.DidOpenTextDocumentParams) error {
	document := params.TextDocument
	path := s.uris.learn(documentIn(ctx))
	s.rescanBeside(path, func(snapshot *editor.Snapshot, path string) *editor.Snapshot {
		if earlier, found := s.shown[path]; found && earlier.uri != s.uris.of(path) {
			s.withdraw(path)
		}
		delete(s.shown, path)
		return s.takeText(snapshot, path, document.Version, editor.NewText(document.Text, s.abilities.lineEnds))
	})
	return nil
}

// refuseSecondSpelling returns an error for a document that was opened while its path was open under another URI.
// A path has one text here, and the changes to two would garble it.
func (s *server) refuseSecondSpelling(method, document string) error {
	if method == protocol.MethodTextDocumentDidOpen {
		path := pathOf(document)
		snapshot, _ := s.current()
		f := snapshot.File(path)
		if f == nil || !f.Open || f.Path != path || string(s.uris.of(path)) == document {
			s.secondSpellings.Delete(document)
			return nil
		}
		s.secondSpellings.Store(document, true)
		s.tell(protocol.MessageTypeWarning, "%s is already open as %s, and only that is checked", document, s.uris.of(path))
	}
	if _, refused := s.secondSpellings.Load(document); !refused {
		return nil
	}
	if method == protocol.MethodTextDocumentDidClose {
		s.secondSpellings.Delete(document)
	}
	return failed(fmt.Errorf("%s was already open under another spelling; close both, and open one", document))
}

func (s *server) DidChange(ctx context.Context, params *protocol.DidChangeTextDocumentParams) error {
	path := pathOf(documentIn(ctx))
	snapshot, _ := s.current()
	f := snapshot.File(path)
	if f == nil || !f.Open || f.Path != path {
		return fmt.Errorf("%s is not open", path)
	}
	text := f.Text
	for _, change := range params.ContentChanges {
		switch change := change.(type) {
		case *protocol.TextDocumentContentChangeWholeDocument:
			text = editor.NewText(change.Text, s.abilities.lineEnds)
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
		s.show(s.present(next, next.File(path), next.File(path).Syntax()))
	}
	s.edited = path
	return next
}

func (s *server) DidSave(ctx context.Context, _ *protocol.DidSaveTextDocumentParams) error {
	s.rescanBeside(pathOf(documentIn(ctx)), func(snapshot *editor.Snapshot, _ string) *editor.Snapshot { return snapshot })
	return nil
}

func (s *server) DidClose(ctx context.Context, _ *protocol.DidCloseTextDocumentParams) error {
	s.rescanBeside(pathOf(documentIn(ctx)), (*editor.Snapshot).WithClosed)
	return nil
}

func (s *server) DidChangeWatchedFiles(context.Context, *protocol.DidChangeWatchedFilesParams) error {
	s.rescan()
	return nil
}

func (s *server) DidChangeWorkspaceFolders(ctx context.Context, _ *protocol.DidChangeWorkspaceFoldersParams) error {
	event := givenIn(ctx).Event
	s.scanning.Lock()
	for _, removed := range event.Removed {
		s.trees = slices.DeleteFunc(s.trees, func(tree string) bool { return tree == pathOf(removed.URI) })
	}
	s.trees = append(s.trees, s.uris.learnFolders(event.Added)...)
	s.scanning.Unlock()
	s.rescan()
	return nil
}

// rescanBeside reads a file's folder and makes a change in one step, so that no analysis sees the one without the other.
func (s *server) rescanBeside(path string, change func(snapshot *editor.Snapshot, path string) *editor.Snapshot) {
	s.scanning.Lock()
	defer s.scanning.Unlock()
	snapshot, _ := s.current()
	disk := snapshot.ScanBeside(path)
	s.update(func(snapshot *editor.Snapshot) *editor.Snapshot { return change(snapshot.WithDisk(disk), path) })
}

func (s *server) rescan() { s.rescanWith((*editor.Snapshot).Scan) }

func (s *server) rescanWith(scan func(snapshot *editor.Snapshot, trees []string) *editor.Disk) {
	s.scanning.Lock()
	defer s.scanning.Unlock()
	snapshot, _ := s.current()
	disk := scan(snapshot, s.trees)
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
