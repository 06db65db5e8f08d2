package lsp

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

func (*server) Completion(ctx context.Context, params *protocol.CompletionParams) (protocol.CompletionResult, error) {
	return atCursor(ctx, params.TextDocumentPositionParams, func(snapshot *editor.Snapshot, at source.Span) *protocol.CompletionList {
		completions, typed := snapshot.Complete(at)
		list := &protocol.CompletionList{Items: []protocol.CompletionItem{}}
		for i, c := range completions {
			list.Items = append(list.Items, protocol.CompletionItem{
				Label: c.Text, Kind: looks[lookOf(c.Kind)].completion, Detail: protocol.NewOptional(string(c.Kind)),
				SortText: protocol.NewOptional(fmt.Sprintf("%06d", i)), FilterText: protocol.NewOptional(strings.Trim(c.Text, "'")),
				TextEdit: new(textEditOf(snapshot, editor.Edit{Span: typed, Text: c.Text})),
			})
		}
		return list
	})
}

func (*server) Formatting(ctx context.Context, params *protocol.DocumentFormattingParams) (edits []protocol.TextEdit, _ error) {
	snapshot, f, err := fileOf(ctx, params.TextDocument)
	if err != nil {
		return nil, err
	}
	for _, e := range snapshot.Format(f) {
		edits = append(edits, textEditOf(snapshot, e))
	}
	return edits, nil
}

func (*server) PrepareRename(ctx context.Context, params *protocol.PrepareRenameParams) (protocol.PrepareRenameResult, error) {
	return atCursor(ctx, params.TextDocumentPositionParams, func(snapshot *editor.Snapshot, at source.Span) protocol.PrepareRenameResult {
		if n, found := snapshot.FileOf(at).NameAt(at); found {
			return &protocol.PrepareRenamePlaceholder{Range: rangeOf(snapshot, n.Span), Placeholder: n.Text}
		}
		return nil
	})
}

func (s *server) Rename(ctx context.Context, params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	snapshot, f, err := fileOf(ctx, params.TextDocument)
	if err != nil {
		return nil, err
	}
	edits, err := snapshot.Rename(spanOf(f, protocol.Range{Start: params.Position, End: params.Position}), params.NewName)
	if err != nil {
		return nil, failed(err)
	}
	return s.workspaceEditOf(snapshot, edits), nil
}

func (s *server) CodeAction(ctx context.Context, params *protocol.CodeActionParams) (actions []protocol.CommandOrCodeAction, _ error) {
	snapshot, f, err := fileOf(ctx, params.TextDocument)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	at, only := spanOf(f, params.Range), params.Context.Only
	if len(only) == 0 || slices.Contains(only, protocol.CodeActionKindQuickFix) {
		for _, fix := range snapshot.Fixes(ctx, at) {
			actions = append(actions, &protocol.CodeAction{
				Title: fix.Title, Kind: new(protocol.CodeActionKindQuickFix),
				Diagnostics: []protocol.Diagnostic{diagnosticOf(snapshot, fix.Fault)}, Edit: s.workspaceEditOf(snapshot, fix.Edits),
			})
		}
	}
	if len(only) == 0 && f.OpensChart(at) || slices.Contains(only, protocol.CodeActionKindSource) {
		const title = "Show the live picture"
		argument, err := protocol.Marshal(params.TextDocument.URI)
		command := protocol.Command{Title: title, Command: previewCommand, Arguments: []protocol.LSPAny{argument}}
		return append(actions, &protocol.CodeAction{Title: title, Kind: new(protocol.CodeActionKindSource), Command: command}), err
	}
	return actions, nil
}
