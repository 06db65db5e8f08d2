package lsp

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

// A look is how an editor shows a kind of text.
type look struct {
	kind       editor.Kind
	token      string
	symbol     protocol.SymbolKind
	completion protocol.CompletionItemKind
}

var looks = []look{
	{editor.Document, "namespace", protocol.SymbolKindNamespace, protocol.CompletionItemKindModule},
	{editor.Chart, "class", protocol.SymbolKindClass, protocol.CompletionItemKindClass},
	{editor.Instance, "variable", protocol.SymbolKindVariable, protocol.CompletionItemKindVariable},
	{editor.Message, "function", protocol.SymbolKindEvent, protocol.CompletionItemKindEvent},
	{editor.Timer, "property", protocol.SymbolKindProperty, protocol.CompletionItemKindProperty},
	{editor.Label, "enumMember", protocol.SymbolKindEnumMember, protocol.CompletionItemKindEnumMember},
	{editor.Condition, "type", protocol.SymbolKindConstant, protocol.CompletionItemKindConstant},
	{editor.Substituted, "parameter", protocol.SymbolKindVariable, protocol.CompletionItemKindVariable},
	{kind: editor.Keyword, token: "keyword", completion: protocol.CompletionItemKindKeyword},
	{kind: editor.String, token: "string"},
	{kind: editor.Number, token: "number"},
	{kind: editor.Note, token: "comment"},
	{editor.Variable, "parameter", protocol.SymbolKindField, protocol.CompletionItemKindField},
	{editor.Constant, "enumMember", protocol.SymbolKindConstant, protocol.CompletionItemKindConstant},
}

func lookOf(kind editor.Kind) int {
	return slices.IndexFunc(looks, func(l look) bool { return l.kind == kind })
}

// symbolKind keeps to the kinds of the protocol's first version, unless the editor takes any.
func symbolKind(kind editor.Kind, takesAny bool) protocol.SymbolKind {
	symbol := looks[lookOf(kind)].symbol
	switch {
	case takesAny || symbol <= protocol.SymbolKindArray:
		return symbol
	case kind == editor.Message:
		return protocol.SymbolKindFunction
	}
	return protocol.SymbolKindConstant
}

// completionKind is like symbolKind.
func (s *server) completionKind(kind editor.Kind) protocol.CompletionItemKind {
	completion := looks[lookOf(kind)].completion
	switch {
	case s.abilities.anyCompletionKind || completion <= protocol.CompletionItemKindReference:
		return completion
	case kind == editor.Message:
		return protocol.CompletionItemKindFunction
	}
	return protocol.CompletionItemKindValue
}

func legend() protocol.SemanticTokensLegend {
	legend := protocol.SemanticTokensLegend{TokenModifiers: []string{"declaration"}}
	for _, l := range looks {
		legend.TokenTypes = append(legend.TokenTypes, l.token)
	}
	return legend
}

// SemanticTokensFull cuts a token at the ends of lines, for few editors take one of several lines.
func (*server) SemanticTokensFull(
	ctx context.Context, _ *protocol.SemanticTokensParams,
) (*protocol.SemanticTokens, error) {
	snapshot, f, err := fileOf(ctx)
	if err != nil {
		return nil, err
	}
	data := []uint32{}
	var previous protocol.Position
	for _, token := range f.SemanticTokens() {
		var modifiers uint32
		if token.Defines {
			modifiers = 1
		}
		start := int(token.Start)
		for line := range strings.SplitSeq(token.Text(), "\n") {
			r := rangeOf(snapshot, f.Span(start, start+len(line)))
			start += len(line) + 1
			if line == "" {
				continue
			}
			if r.Start.Line > previous.Line {
				previous.Character = 0
			}
			data = append(data,
				r.Start.Line-previous.Line,
				r.Start.Character-previous.Character,
				r.End.Character-r.Start.Character,
				uint32(lookOf(token.Kind)),
				modifiers)
			previous = r.Start
		}
	}
	return &protocol.SemanticTokens{Data: data}, nil
}

func (*server) FoldingRanges(
	ctx context.Context, _ *protocol.FoldingRangeParams,
) (ranges []protocol.FoldingRange, _ error) {
	snapshot, f, err := fileOf(ctx)
	if err != nil {
		return nil, err
	}
	for _, fold := range f.Folds() {
		r := rangeOf(snapshot, fold.Span)
		kind := protocol.FoldingRangeKindRegion
		if fold.IsNote {
			kind = protocol.FoldingRangeKindComment
		}
		ranges = append(ranges, protocol.FoldingRange{StartLine: r.Start.Line, EndLine: r.End.Line, Kind: kind})
	}
	return ranges, nil
}

func (s *server) DocumentSymbol(
	ctx context.Context, _ *protocol.DocumentSymbolParams,
) (protocol.DocumentSymbolResult, error) {
	snapshot, f, err := fileOf(ctx)
	switch {
	case err != nil:
		return nil, err
	case s.abilities.nestedSymbols:
		return s.nestedSymbols(snapshot, f.Symbols()), nil
	}
	return s.flatSymbols(snapshot, f.Symbols(), nil, "", s.abilities.anyDocumentSymbolKind), nil
}

// Symbols puts those first whose names begin with the query, and of them the charts.
func (s *server) Symbols(
	ctx context.Context, params *protocol.WorkspaceSymbolParams,
) (protocol.WorkspaceSymbolResult, error) {
	const most = 2000 // an editor asks again at each key, and a longer query finds the rest
	snapshot := snapshotOf(ctx)
	query := strings.ToLower(params.Query)
	var found protocol.SymbolInformationSlice
	for f := range snapshot.Files() {
		if ctx.Err() == nil {
			symbols := s.flatSymbols(snapshot, f.Symbols(), nil, query, s.abilities.anyWorkspaceSymbolKind)
			found = append(found, symbols...)
		}
	}
	matchAt := func(name string) int { return strings.Index(strings.ToLower(name), query) }
	slices.SortStableFunc(found, func(a, b protocol.SymbolInformation) int {
		return cmp.Or(
			cmp.Compare(matchAt(a.Name), matchAt(b.Name)),
			cmp.Compare(a.Kind, b.Kind),
			cmp.Compare(len(a.Name), len(b.Name)))
	})
	if len(found) > most {
		s.log(protocol.MessageTypeInfo, "of %d symbols, the first %d are listed; type more of the name",
			len(found), most)
		found = found[:most]
	}
	return found, nil
}

func (s *server) nestedSymbols(
	snapshot *editor.Snapshot, symbols []editor.Symbol,
) (nested protocol.DocumentSymbolSlice) {
	for _, symbol := range symbols {
		nested = append(nested, protocol.DocumentSymbol{
			Name:           symbol.Text,
			Detail:         new(string(symbol.Kind)),
			Kind:           symbolKind(symbol.Kind, s.abilities.anyDocumentSymbolKind),
			Range:          rangeOf(snapshot, symbol.Extent),
			SelectionRange: rangeOf(snapshot, symbol.Span),
			Children:       s.nestedSymbols(snapshot, symbol.Parts),
		})
	}
	return nested
}

func (s *server) flatSymbols(
	snapshot *editor.Snapshot, symbols []editor.Symbol, container *string, query string, anyKind bool,
) (flat protocol.SymbolInformationSlice) {
	for _, symbol := range symbols {
		if strings.Contains(strings.ToLower(symbol.Text), query) {
			flat = append(flat, protocol.SymbolInformation{
				BaseSymbolInformation: protocol.BaseSymbolInformation{
					Name: symbol.Text, Kind: symbolKind(symbol.Kind, anyKind), ContainerName: container,
				},
				Location: s.locationOf(snapshot, symbol.Span),
			})
		}
		flat = append(flat, s.flatSymbols(snapshot, symbol.Parts, &symbol.Text, query, anyKind)...)
	}
	return flat
}
