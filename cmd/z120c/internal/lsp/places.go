package lsp

import (
	"context"
	"maps"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

// fileOf returns the file that a request is about.
func fileOf(ctx context.Context) (*editor.Snapshot, *editor.File, error) {
	return fileNamed(ctx, documentIn(ctx))
}

// fileNamed takes any name of a closed file. An open text belongs to its own name alone, for a position under
// another name is one in the text on disk.
func fileNamed(ctx context.Context, document string) (*editor.Snapshot, *editor.File, error) {
	snapshot := snapshotOf(ctx)
	path := pathOf(document)
	if f := snapshot.File(path); f != nil && (!f.Open || f.Path == path) {
		return snapshot, f, nil
	}
	return nil, nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%s is not open", document)
}

func spanOf(f *editor.File, r protocol.Range) source.Span {
	return f.Span(f.Offset(r.Start.Line, r.Start.Character), f.Offset(r.End.Line, r.End.Character))
}

func cursorOf(f *editor.File, at protocol.Position) source.Span {
	return spanOf(f, protocol.Range{Start: at, End: at})
}

// atCursor answers a request about a position.
func atCursor[T any](
	ctx context.Context, params protocol.TextDocumentPositionParams, answer func(*editor.Snapshot, source.Span) T,
) (none T, _ error) {
	snapshot, f, err := fileOf(ctx)
	if err != nil {
		return none, err
	}
	return answer(snapshot, cursorOf(f, params.Position)), nil
}

func rangeOf(snapshot *editor.Snapshot, span source.Span) (r protocol.Range) {
	f := snapshot.FileOf(span)
	r.Start.Line, r.Start.Character = f.Locate(span.Start)
	r.End.Line, r.End.Character = f.Locate(span.End)
	return r
}

func (s *server) locationOf(snapshot *editor.Snapshot, span source.Span) protocol.Location {
	return protocol.Location{URI: s.uris.of(span.File.Name), Range: rangeOf(snapshot, span)}
}

func textEditOf(snapshot *editor.Snapshot, e editor.Edit) protocol.TextEdit {
	return protocol.TextEdit{Range: rangeOf(snapshot, e.Span), NewText: snapshot.FileOf(e.Span).WithLineEnds(e.Text)}
}

// workspaceEditOf joins edits at one place, since not every editor keeps their order.
// With versions, an editor refuses edits to a text that has changed.
func (s *server) workspaceEditOf(snapshot *editor.Snapshot, edits []editor.Edit) *protocol.WorkspaceEdit {
	changes := map[string][]protocol.TextEdit{}
	for i, e := range edits {
		path := e.Span.File.Name
		edit := textEditOf(snapshot, e)
		if i > 0 && edits[i-1].Span == e.Span {
			changes[path][len(changes[path])-1].NewText += edit.NewText
		} else {
			changes[path] = append(changes[path], edit)
		}
	}
	if !s.abilities.versionedEdits {
		byURI := map[uri.URI][]protocol.TextEdit{}
		for path, edits := range changes {
			byURI[s.uris.of(path)] = edits
		}
		return &protocol.WorkspaceEdit{Changes: byURI}
	}
	versioned := new(protocol.WorkspaceEdit)
	for _, path := range slices.Sorted(maps.Keys(changes)) {
		change := new(protocol.TextDocumentEdit)
		change.TextDocument.URI = s.uris.of(path)
		if f := snapshot.File(path); f.Open {
			change.TextDocument.Version = new(f.Version)
		}
		for i := range changes[path] {
			change.Edits = append(change.Edits, &changes[path][i])
		}
		versioned.DocumentChanges = append(versioned.DocumentChanges, change)
	}
	return versioned
}
