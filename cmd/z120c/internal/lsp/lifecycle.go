package lsp

import (
	"context"

	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

// abilities are those of the editor that change an answer.
type abilities struct{ nestedSymbols, versionedEdits, showDocument bool }

func abilitiesOf(c protocol.ClientCapabilities) (a abilities) {
	is := func(flag *bool) bool { return flag != nil && *flag }
	a.nestedSymbols = c.TextDocument != nil && c.TextDocument.DocumentSymbol != nil && is(c.TextDocument.DocumentSymbol.HierarchicalDocumentSymbolSupport)
	a.versionedEdits = c.Workspace != nil && c.Workspace.WorkspaceEdit != nil && is(c.Workspace.WorkspaceEdit.DocumentChanges)
	a.showDocument = c.Window != nil && c.Window.ShowDocument != nil && c.Window.ShowDocument.Support
	return a
}

func (s *server) Initialize(_ context.Context, params *protocol.InitializeParams) (*protocol.InitializeResult, error) {
	folders, _ := params.WorkspaceFolders.Get()
	if root := params.RootURI; len(folders) == 0 && root != nil { //nolint:staticcheck // some editors send nothing else
		folders = []protocol.WorkspaceFolder{{URI: *root}}
	}
	s.abilities, s.trees = abilitiesOf(params.Capabilities), pathsOf(folders)
	s.firstFlags = s.configure(params.InitializationOptions)
	s.phase.Store(int32(running))
	go s.analyse((*editor.Unit).Lower, true)
	go s.analyse((*editor.Unit).Check, false)
	go s.publish()
	go s.watchDisk()
	return &protocol.InitializeResult{
		Capabilities: capabilities(), ServerInfo: protocol.ServerInfo{Name: "z120c", Version: protocol.NewOptional(s.config.Version)},
	}, nil
}

func capabilities() protocol.ServerCapabilities {
	const yes = protocol.Boolean(true)
	return protocol.ServerCapabilities{
		PositionEncoding:    protocol.PositionEncodingKindUTF16,
		TextDocumentSync:    &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental), Save: yes},
		DeclarationProvider: yes, DefinitionProvider: yes, ImplementationProvider: yes, ReferencesProvider: yes, DocumentHighlightProvider: yes,
		DocumentSymbolProvider: yes, WorkspaceSymbolProvider: yes, HoverProvider: yes, DocumentFormattingProvider: yes, FoldingRangeProvider: yes,
		CompletionProvider:     &protocol.CompletionOptions{},
		RenameProvider:         &protocol.RenameOptions{PrepareProvider: new(true)},
		CodeActionProvider:     &protocol.CodeActionOptions{CodeActionKinds: []protocol.CodeActionKind{protocol.CodeActionKindQuickFix, protocol.CodeActionKindSource}},
		ExecuteCommandProvider: protocol.ExecuteCommandOptions{Commands: []string{previewCommand}},
		SemanticTokensProvider: &protocol.SemanticTokensOptions{Legend: legend(), Full: yes},
		Workspace:              &protocol.WorkspaceOptions{WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{Supported: new(true), ChangeNotifications: yes}},
	}
}

func (s *server) Shutdown(context.Context) error {
	s.phase.Store(int32(stopping))
	return nil
}

func (s *server) Exit(context.Context) error {
	if phase(s.phase.Load()) != stopping {
		s.exit(ErrNoShutdown)
	}
	s.exit(nil)
	return nil
}
