package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

const (
	previewCommand = "z120c.preview"
	fixCommand     = "z120c.fix"
)

// CodeAction gives plain commands to an editor that does not know code actions as literals.
func (s *server) CodeAction(
	ctx context.Context, params *protocol.CodeActionParams,
) ([]protocol.CommandOrCodeAction, error) {
	snapshot, f, err := fileOf(ctx)
	if err != nil {
		return nil, err
	}
	var actions []protocol.CommandOrCodeAction
	only := params.Context.Only
	if len(only) == 0 || slices.Contains(only, protocol.CodeActionKindQuickFix) {
		for i, fix := range fixesIn(ctx, f, params.Range) {
			choice := fixChoice{documentIn(ctx), f.Version, params.Range, i, fix.Title}
			if action := s.offerFix(snapshot, fix, choice); action != nil {
				actions = append(actions, action)
			}
		}
	}
	if len(only) == 0 && f.OpensChart(spanOf(f, params.Range)) || slices.Contains(only, protocol.CodeActionKindSource) {
		actions = append(actions, s.offerPicture(documentIn(ctx)))
	}
	return actions, nil
}

func fixesIn(ctx context.Context, f *editor.File, r protocol.Range) []editor.Fix {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return snapshotOf(ctx).Fixes(ctx, spanOf(f, r))
}

// A fixChoice is the argument of fixCommand. It holds no edits: they are worked out again when the command
// comes, so that they fit the files as they are then.
type fixChoice struct {
	URI     string         `json:"uri"`
	Version int32          `json:"version"`
	Range   protocol.Range `json:"range"`
	Index   int            `json:"index"`
	Title   string         `json:"title"`
}

// offerFix returns nil if the editor has no way to make the fix.
// One that could damage a closed file is offered as a command, which tells the user why it is refused.
func (s *server) offerFix(snapshot *editor.Snapshot, fix editor.Fix, choice fixChoice) protocol.CommandOrCodeAction {
	action := &protocol.CodeAction{
		Title:       fix.Title,
		Kind:        new(protocol.CodeActionKindQuickFix),
		Diagnostics: []protocol.Diagnostic{s.diagnosticOf(snapshot, fix.Fault)},
	}
	if s.abilities.actionLiterals && snapshot.CheckClosed(fix.Edits) == nil {
		action.Edit = s.workspaceEditOf(snapshot, fix.Edits)
		return action
	}
	action.Command = commandOf(fix.Title, fixCommand, choice)
	switch {
	case s.abilities.actionLiterals:
		return action
	case s.abilities.applyEdit:
		return &action.Command
	}
	return nil
}

func (s *server) offerPicture(document string) protocol.CommandOrCodeAction {
	command := commandOf("Show the live picture", previewCommand, document)
	if !s.abilities.actionLiterals {
		return &command
	}
	return &protocol.CodeAction{Title: command.Title, Kind: new(protocol.CodeActionKindSource), Command: command}
}

func commandOf[T string | fixChoice](title, name string, argument T) protocol.Command {
	encoded, _ := json.Marshal(argument) // which cannot fail for these types
	return protocol.Command{Title: title, Command: name, Arguments: []protocol.LSPAny{encoded}}
}

func (s *server) ExecuteCommand(ctx context.Context, params *protocol.ExecuteCommandParams) (protocol.LSPAny, error) {
	switch params.Command {
	case previewCommand:
		return s.showPicture(ctx, params.Arguments)
	case fixCommand:
		return protocol.LSPAny("null"), s.makeFix(ctx, params.Arguments)
	}
	return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "the commands are %s and %s", previewCommand, fixCommand)
}

func (s *server) makeFix(ctx context.Context, arguments []protocol.LSPAny) error {
	var choice fixChoice
	if len(arguments) != 1 || json.Unmarshal(arguments[0], &choice) != nil {
		return jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%s takes the argument that came with the quick fix", fixCommand)
	}
	snapshot, f, err := fileNamed(ctx, choice.URI)
	if err != nil {
		return err
	}
	fixes := fixesIn(ctx, f, choice.Range)
	isThere := choice.Index >= 0 && choice.Index < len(fixes) && fixes[choice.Index].Title == choice.Title
	if f.Version != choice.Version || !isThere {
		return failed(errors.New("the text has changed since this fix was offered; ask for it again"))
	}
	edits := fixes[choice.Index].Edits
	if err := snapshot.CheckClosed(edits); err != nil {
		return failed(err)
	}
	if latest, _ := s.current(); latest.File(f.Path) != f {
		return failed(errors.New("the text has changed while this fix was worked out; ask for it again"))
	}
	if !s.abilities.applyEdit {
		return failed(errors.New("this editor takes no edits from a command; ask for the fix again"))
	}
	// Some editors answer nothing while they wait for a command.
	go s.apply(choice.Title, s.workspaceEditOf(snapshot, edits))
	return nil
}

func (s *server) apply(title string, edit *protocol.WorkspaceEdit) {
	result, err := s.client.ApplyEdit(s.life, &protocol.ApplyWorkspaceEditParams{Label: &title, Edit: *edit})
	if err != nil || !orZero(result).Applied {
		s.tell(protocol.MessageTypeWarning, "the editor has not made the fix: %s", title)
	}
}
