package lsp

import (
	"context"
	"maps"
	"path/filepath"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

// pathOf returns the URI itself for a text that is in no file.
func pathOf(u uri.URI) string {
	if u.IsFile() {
		return filepath.Clean(u.FsPath())
	}
	return string(u)
}

func pathsOf(folders []protocol.WorkspaceFolder) (paths []string) {
	for _, folder := range folders {
		if folder.URI.IsFile() {
			paths = append(paths, pathOf(folder.URI))
		}
	}
	return paths
}

func uriOf(path string) uri.URI {
	if filepath.IsAbs(path) {
		return uri.File(path)
	}
	return uri.URI(path)
}

func fileOf(ctx context.Context, document protocol.TextDocumentIdentifier) (*editor.Snapshot, *editor.File, error) {
	snapshot := snapshotOf(ctx)
	if f := snapshot.File(pathOf(document.URI)); f != nil {
		return snapshot, f, nil
	}
	return nil, nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%s is not open", document.URI)
}

func spanOf(f *editor.File, r protocol.Range) source.Span {
	return f.Span(f.Offset(r.Start.Line, r.Start.Character), f.Offset(r.End.Line, r.End.Character))
}

// atCursor answers a request about a position.
func atCursor[T any](ctx context.Context, params protocol.TextDocumentPositionParams, answer func(*editor.Snapshot, source.Span) T) (none T, _ error) {
	snapshot, f, err := fileOf(ctx, params.TextDocument)
	if err != nil {
		return none, err
	}
	return answer(snapshot, spanOf(f, protocol.Range{Start: params.Position, End: params.Position})), nil
}

func rangeOf(snapshot *editor.Snapshot, span source.Span) (r protocol.Range) {
	f := snapshot.FileOf(span)
	r.Start.Line, r.Start.Character = f.Locate(span.Start)
	r.End.Line, r.End.Character = f.Locate(span.End)
	return r
}

func locationOf(snapshot *editor.Snapshot, span source.Span) protocol.Location {
	return protocol.Location{URI: uriOf(span.File.Name), Range: rangeOf(snapshot, span)}
}

func textEditOf(snapshot *editor.Snapshot, e editor.Edit) protocol.TextEdit {
	return protocol.TextEdit{Range: rangeOf(snapshot, e.Span), NewText: snapshot.FileOf(e.Span).WithLineEnds(e.Text)}
}

// workspaceEditOf joins edits at one place, since not every editor keeps their order. With versions, an editor refuses edits to a text that has changed.
func (s *server) workspaceEditOf(snapshot *editor.Snapshot, edits []editor.Edit) *protocol.WorkspaceEdit {
	changes := map[uri.URI][]protocol.TextEdit{}
	for i, e := range edits {
		u, edit := uriOf(e.Span.File.Name), textEditOf(snapshot, e)
		if i > 0 && edits[i-1].Span == e.Span {
			changes[u][len(changes[u])-1].NewText += edit.NewText
		} else {
			changes[u] = append(changes[u], edit)
		}
	}
	if !s.abilities.versionedEdits {
		return &protocol.WorkspaceEdit{Changes: changes}
	}
	versioned := new(protocol.WorkspaceEdit)
	for _, u := range slices.Sorted(maps.Keys(changes)) {
		change := new(protocol.TextDocumentEdit)
		if change.TextDocument.URI = u; snapshot.File(pathOf(u)).Open {
			change.TextDocument.Version = new(snapshot.File(pathOf(u)).Version)
		}
		for i := range changes[u] {
			change.Edits = append(change.Edits, &changes[u][i])
		}
		versioned.DocumentChanges = append(versioned.DocumentChanges, change)
	}
	return versioned
}
