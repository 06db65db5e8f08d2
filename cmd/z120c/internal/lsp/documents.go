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
		s.tell(protocol.MessageTypeWarning, "%s is already open as %s, and only that is checked",
			document, s.uris.of(path))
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
			start := text.Offset(change.Range.Start.Line, change.Range.Start.Character)
			end := text.Offset(change.Range.End.Line, change.Range.End.Character)
			text = text.Replace(start, end, change.Text)
		}
	}
	s.update(func(snapshot *editor.Snapshot) *editor.Snapshot {
		return s.takeText(snapshot, path, params.TextDocument.Version, text)
	})
	return nil
}

// takeText shows at once that a syntax error has come or gone. Anything else waits for the analyses,
// or the marks would flicker.
func (s *server) takeText(snapshot *editor.Snapshot, path string, version int32, text *editor.Text) *editor.Snapshot {
	next := snapshot.WithText(path, version, text)
	f := next.File(path)
	earlier := s.shown[path].file
	wasBroken := earlier != nil && earlier.Broken()
	if f.Broken() || wasBroken {
		s.show(s.present(next, f, f.Syntax()))
	}
	s.edited = path
	return next
}

func (s *server) DidSave(ctx context.Context, _ *protocol.DidSaveTextDocumentParams) error {
	noChange := func(snapshot *editor.Snapshot, _ string) *editor.Snapshot { return snapshot }
	s.rescanBeside(pathOf(documentIn(ctx)), noChange)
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
		s.roots = slices.DeleteFunc(s.roots, func(root string) bool { return root == pathOf(removed.URI) })
	}
	s.roots = append(s.roots, s.uris.learnFolders(event.Added)...)
	s.scanning.Unlock()
	s.rescan()
	return nil
}

// rescanBeside reads a file's folder and makes a change in one step, so that no analysis sees the one
// without the other.
func (s *server) rescanBeside(path string, change func(snapshot *editor.Snapshot, path string) *editor.Snapshot) {
	s.scanning.Lock()
	defer s.scanning.Unlock()
	snapshot, _ := s.current()
	disk := snapshot.ScanBeside(path)
	s.update(func(snapshot *editor.Snapshot) *editor.Snapshot { return change(snapshot.WithDisk(disk), path) })
}

func (s *server) rescan() { s.rescanWith((*editor.Snapshot).Scan) }

func (s *server) rescanWith(scan func(snapshot *editor.Snapshot, roots []string) *editor.Disk) {
	s.scanning.Lock()
	defer s.scanning.Unlock()
	snapshot, _ := s.current()
	disk := scan(snapshot, s.roots)
	s.update(func(snapshot *editor.Snapshot) *editor.Snapshot { return snapshot.WithDisk(disk) })
}

// watchDisk polls, since not every editor can watch files. A large workspace is polled less often.
func (s *server) watchDisk() {
	const least = time.Second
	const idleShare = 50 // the pause is so many times as long as the scan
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
