package lsp

import (
	"context"
	"encoding/json"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// showPicture returns the address of the live picture of a file, by default the one that was edited last,
// and has the editor open it.
func (s *server) showPicture(ctx context.Context, arguments []protocol.LSPAny) (protocol.LSPAny, error) {
	document := givenURI{string(s.uris.of(s.lastEdited()))}
	isMalformed := len(arguments) > 0 &&
		json.Unmarshal(arguments[0], &document.URI) != nil &&
		json.Unmarshal(arguments[0], &document) != nil
	if isMalformed || document.URI == "" {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%s takes the URI of an open file", previewCommand)
	}
	_, f, err := fileNamed(ctx, document.URI)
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
		params := &protocol.ShowDocumentParams{URI: uri.URI(address), External: new(true)}
		result, err := s.client.ShowDocument(s.life, params)
		if err == nil && orZero(result).Success {
			return
		}
	}
	s.tell(protocol.MessageTypeInfo, "the live picture is at %s", address)
}
