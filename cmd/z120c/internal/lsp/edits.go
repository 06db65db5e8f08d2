package lsp

import (
	"context"
	"fmt"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

func (s *server) Completion(ctx context.Context, params *protocol.CompletionParams) (protocol.CompletionResult, error) {
	return atCursor(ctx, params.TextDocumentPositionParams, s.completionsAt)
}

func (s *server) completionsAt(snapshot *editor.Snapshot, at source.Span) *protocol.CompletionList {
	completions, typed := snapshot.Complete(at)
	list := &protocol.CompletionList{Items: []protocol.CompletionItem{}}
	for i, c := range completions {
		list.Items = append(list.Items, protocol.CompletionItem{
			Label:      c.Text,
			Kind:       s.completionKind(c.Kind),
			Detail:     protocol.NewOptional(string(c.Kind)),
			SortText:   protocol.NewOptional(fmt.Sprintf("%06d", i)),
			FilterText: protocol.NewOptional(strings.Trim(c.Text, "'")),
			TextEdit:   new(textEditOf(snapshot, editor.Edit{Span: typed, Text: c.Text})),
		})
	}
	return list
}

func (*server) Formatting(
	ctx context.Context, _ *protocol.DocumentFormattingParams,
) (edits []protocol.TextEdit, _ error) {
	snapshot, f, err := fileOf(ctx)
	if err != nil {
		return nil, err
	}
	formatting := snapshot.Format(f)
	if err := snapshot.CheckClosed(formatting); err != nil {
		return nil, failed(err)
	}
	for _, e := range formatting {
		edits = append(edits, textEditOf(snapshot, e))
	}
	return edits, nil
}

func (*server) PrepareRename(
	ctx context.Context, params *protocol.PrepareRenameParams,
) (protocol.PrepareRenameResult, error) {
	return atCursor(ctx, params.TextDocumentPositionParams, nameToRename)
}

func nameToRename(snapshot *editor.Snapshot, at source.Span) protocol.PrepareRenameResult {
	if n, found := snapshot.FileOf(at).NameAt(at); found {
		return &protocol.PrepareRenamePlaceholder{Range: rangeOf(snapshot, n.Span), Placeholder: n.Text}
	}
	return nil
}

func (s *server) Rename(ctx context.Context, params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	snapshot, f, err := fileOf(ctx)
	if err != nil {
		return nil, err
	}
	edits, err := snapshot.Rename(cursorOf(f, params.Position), params.NewName)
	if err != nil {
		return nil, failed(err)
	}
	if unread := snapshot.Unread(); unread != nil {
		s.tell(protocol.MessageTypeWarning, "the rename leaves out any uses in what cannot be read: %s",
			source.Printable(strings.Join(unread, ", ")))
	}
	return s.workspaceEditOf(snapshot, edits), nil
}
