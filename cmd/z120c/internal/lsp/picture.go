package lsp

import (
	"context"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

const previewCommand = "z120c.preview"

// ExecuteCommand returns the address of the live picture of a file, by default the one that was edited last, and has the editor open it.
func (s *server) ExecuteCommand(ctx context.Context, params *protocol.ExecuteCommandParams) (protocol.LSPAny, error) {
	if params.Command != previewCommand {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "the only command is %s", previewCommand)
	}
	s.mu.Lock()
	document := protocol.TextDocumentIdentifier{URI: uriOf(s.edited)}
	s.mu.Unlock()
	if len(params.Arguments) > 0 && protocol.Unmarshal(params.Arguments[0], &document.URI) != nil && protocol.Unmarshal(params.Arguments[0], &document) != nil || document.URI == "" {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%s takes the URI of an open file", previewCommand)
	}
	_, f, err := fileOf(ctx, document)
	if err != nil {
		return nil, err
	}
	address, err := s.previews.Address(f.Path)
	if err != nil {
		return nil, failed(err)
	}
	go s.open(address) // for some editors answer nothing while they wait for a command
	return protocol.Marshal(address)
}

func (s *server) open(address string) {
	if s.abilities.showDocument {
		if result, err := s.client.ShowDocument(s.life, &protocol.ShowDocumentParams{URI: uri.URI(address), External: new(true)}); err == nil && result != nil && result.Success {
			return
		}
	}
	s.tell(protocol.MessageTypeInfo, "the live picture is at %s", address)
}
