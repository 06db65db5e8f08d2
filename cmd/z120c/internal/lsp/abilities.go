package lsp

import (
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

// abilities are those of the editor that change an answer. The rest of what the server sends needs none:
// it uses no snippets and no dynamic registration, and counts columns in UTF-16, which every editor must take.
type abilities struct {
	actionLiterals     bool
	applyEdit          bool
	versionedEdits     bool
	prepareRename      bool
	relatedInformation bool
	codeDescription    bool
	nestedSymbols      bool
	showDocument       bool
	onlyMarkdownHover  bool

	// An editor that lists no kinds knows only those of the protocol's first version.
	// One that lists some promises to cope with any.
	anyDocumentSymbolKind  bool
	anyWorkspaceSymbolKind bool
	anyCompletionKind      bool

	lineEnds editor.LineEnds
}

func abilitiesOf(params *protocol.InitializeParams) abilities {
	document := orZero(params.Capabilities.TextDocument)
	workspace := orZero(params.Capabilities.Workspace)
	window := orZero(params.Capabilities.Window)
	symbols := orZero(document.DocumentSymbol)
	hoverFormats := orZero(document.Hover).ContentFormat
	return abilities{
		actionLiterals:     orZero(document.CodeAction).CodeActionLiteralSupport.CodeActionKind.ValueSet != nil,
		applyEdit:          orZero(workspace.ApplyEdit),
		versionedEdits:     orZero(orZero(workspace.WorkspaceEdit).DocumentChanges),
		prepareRename:      orZero(orZero(document.Rename).PrepareSupport),
		relatedInformation: orZero(orZero(document.PublishDiagnostics).RelatedInformation),
		codeDescription:    orZero(orZero(document.PublishDiagnostics).CodeDescriptionSupport),
		nestedSymbols:      orZero(symbols.HierarchicalDocumentSymbolSupport),
		showDocument:       orZero(window.ShowDocument).Support,
		onlyMarkdownHover: slices.Contains(hoverFormats, protocol.MarkupKindMarkdown) &&
			!slices.Contains(hoverFormats, protocol.MarkupKindPlainText),

		anyDocumentSymbolKind:  orZero(symbols.SymbolKind).ValueSet != nil,
		anyWorkspaceSymbolKind: orZero(orZero(workspace.Symbol).SymbolKind).ValueSet != nil,
		anyCompletionKind:      orZero(orZero(document.Completion).CompletionItemKind).ValueSet != nil,

		lineEnds: lineEndsOf(params.ClientInfo.Name),
	}
}

func orZero[T any](optional *T) (value T) {
	if optional != nil {
		value = *optional
	}
	return value
}

// lineEndsOf knows the editors that depart from the protocol, and keep a carriage return without a line feed as
// a character of its line. No capability tells of that, and they would make an edit after one in the wrong line.
func lineEndsOf(client string) editor.LineEnds {
	if slices.Contains([]string{"neovim", "eglot", "emacs", "helix"}, strings.ToLower(client)) {
		return editor.LineFeedOnly
	}
	return editor.AnyLineEnd
}
