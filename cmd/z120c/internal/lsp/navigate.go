package lsp

import (
	"context"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

func (s *server) locate(
	ctx context.Context,
	params protocol.TextDocumentPositionParams,
	find func(*editor.Snapshot, source.Span) []source.Span,
) (protocol.LocationSlice, error) {
	return atCursor(ctx, params, func(snapshot *editor.Snapshot, at source.Span) (locations protocol.LocationSlice) {
		for _, span := range find(snapshot, at) {
			locations = append(locations, s.locationOf(snapshot, span))
		}
		return locations
	})
}

func (s *server) Definition(ctx context.Context, params *protocol.DefinitionParams) (protocol.DefinitionResult, error) {
	return s.locate(ctx, params.TextDocumentPositionParams, (*editor.Snapshot).Definition)
}

func (s *server) Declaration(
	ctx context.Context, params *protocol.DeclarationParams,
) (protocol.DeclarationResult, error) {
	return s.locate(ctx, params.TextDocumentPositionParams, (*editor.Snapshot).Declaration)
}

func (s *server) Implementation(
	ctx context.Context, params *protocol.ImplementationParams,
) (protocol.DefinitionResult, error) {
	return s.locate(ctx, params.TextDocumentPositionParams, (*editor.Snapshot).OtherEnds)
}

func occurrencesAt(snapshot *editor.Snapshot, at source.Span) []editor.Name {
	if n, found := snapshot.FileOf(at).NameAt(at); found {
		return snapshot.Occurrences(n)
	}
	return nil
}

func (s *server) References(ctx context.Context, params *protocol.ReferenceParams) ([]protocol.Location, error) {
	references := func(snapshot *editor.Snapshot, at source.Span) (spans []source.Span) {
		for _, n := range occurrencesAt(snapshot, at) {
			if !n.Defines || params.Context.IncludeDeclaration {
				spans = append(spans, n.Span)
			}
		}
		return spans
	}
	return s.locate(ctx, params.TextDocumentPositionParams, references)
}

func (*server) DocumentHighlight(
	ctx context.Context, params *protocol.DocumentHighlightParams,
) ([]protocol.DocumentHighlight, error) {
	return atCursor(ctx, params.TextDocumentPositionParams, highlightsAt)
}

func highlightsAt(snapshot *editor.Snapshot, at source.Span) []protocol.DocumentHighlight {
	var highlights []protocol.DocumentHighlight
	for _, n := range occurrencesAt(snapshot, at) {
		if n.Span.File == at.File {
			highlights = append(highlights, protocol.DocumentHighlight{
				Range: rangeOf(snapshot, n.Span),
				Kind:  protocol.DocumentHighlightKindText,
			})
		}
	}
	return highlights
}

// Hover is plain text where the editor takes that, so that no name can be taken for markup.
func (s *server) Hover(ctx context.Context, params *protocol.HoverParams) (*protocol.Hover, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	hoverAt := func(snapshot *editor.Snapshot, at source.Span) *protocol.Hover {
		text, about := snapshot.Hover(ctx, at)
		if text == "" {
			return nil
		}
		contents := &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: text}
		if s.abilities.onlyMarkdownHover {
			contents = &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: asMarkdown(text)}
		}
		return &protocol.Hover{Contents: contents, Range: new(rangeOf(snapshot, about))}
	}
	return atCursor(ctx, params.TextDocumentPositionParams, hoverAt)
}

// asMarkdown escapes all that could be markup, and keeps the line breaks.
func asMarkdown(text string) string {
	const punctuation = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"
	var b strings.Builder
	for _, r := range text {
		if strings.ContainsRune(punctuation, r) {
			b.WriteByte('\\')
		}
		if r == '\n' {
			b.WriteString("  ")
		}
		b.WriteRune(r)
	}
	return b.String()
}
