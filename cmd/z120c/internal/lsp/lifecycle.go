package lsp

import (
	"context"
	"path/filepath"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

func (s *server) Initialize(
	ctx context.Context, params *protocol.InitializeParams,
) (*protocol.InitializeResult, error) {
	s.abilities = abilitiesOf(params)
	s.roots = s.uris.learnFolders(rootsOf(givenIn(ctx)))
	options := *s.commandLine
	options.LineEnds = s.abilities.lineEnds
	s.update(func(*editor.Snapshot) *editor.Snapshot { return editor.NewSnapshot(&options) })
	s.firstFlags = s.configure(params.InitializationOptions)
	s.phase.Store(int32(running))
	go s.atEachSnapshot(s.lowerUnits)
	go s.atEachSnapshot(s.checkUnits)
	go s.publish()
	go s.watchDisk()
	// An editor whose process cannot be seen even while it asks is outside this container, or on another machine.
	if pid := int(orZero(params.ProcessID)); pid > 0 && isRunning(pid) {
		go s.exitWith(pid)
	}
	return &protocol.InitializeResult{
		Capabilities: capabilities(s.abilities),
		ServerInfo:   protocol.ServerInfo{Name: "z120c", Version: protocol.NewOptional(s.config.Version)},
	}, nil
}

// rootsOf falls back on the older ways to name a root folder, for some editors send nothing else.
func rootsOf(given *givenURIs) []givenURI {
	switch {
	case len(given.WorkspaceFolders) > 0:
		return given.WorkspaceFolders
	case given.RootURI != "":
		return []givenURI{{given.RootURI}}
	case filepath.IsAbs(given.RootPath):
		return []givenURI{{string(uri.File(given.RootPath))}}
	}
	return nil
}

// capabilities has the options of renames and code actions only for an editor that has said it knows them.
func capabilities(of abilities) protocol.ServerCapabilities {
	const yes = protocol.Boolean(true)
	offered := protocol.ServerCapabilities{
		PositionEncoding: protocol.PositionEncodingKindUTF16,
		TextDocumentSync: &protocol.TextDocumentSyncOptions{
			OpenClose: new(true),
			Change:    new(protocol.TextDocumentSyncKindIncremental),
			Save:      yes,
		},
		DeclarationProvider:        yes,
		DefinitionProvider:         yes,
		ImplementationProvider:     yes,
		ReferencesProvider:         yes,
		DocumentHighlightProvider:  yes,
		DocumentSymbolProvider:     yes,
		WorkspaceSymbolProvider:    yes,
		HoverProvider:              yes,
		DocumentFormattingProvider: yes,
		FoldingRangeProvider:       yes,
		CompletionProvider:         &protocol.CompletionOptions{},
		RenameProvider:             yes,
		CodeActionProvider:         yes,
		ExecuteCommandProvider:     protocol.ExecuteCommandOptions{Commands: []string{previewCommand, fixCommand}},
		SemanticTokensProvider:     &protocol.SemanticTokensOptions{Legend: legend(), Full: yes},
		Workspace: &protocol.WorkspaceOptions{
			WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{
				Supported:           new(true),
				ChangeNotifications: yes,
			},
		},
	}
	if of.prepareRename {
		offered.RenameProvider = &protocol.RenameOptions{PrepareProvider: new(true)}
	}
	if of.actionLiterals {
		kinds := []protocol.CodeActionKind{protocol.CodeActionKindQuickFix, protocol.CodeActionKindSource}
		offered.CodeActionProvider = &protocol.CodeActionOptions{CodeActionKinds: kinds}
	}
	return offered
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
