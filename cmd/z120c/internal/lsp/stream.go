package lsp

import (
	"bufio"
	"context"
	"io"
	"strconv"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// A stream answers a malformed message and goes on with the next, where the library's would end.
type stream struct {
	jsonrpc2.Stream
	in *bufio.Reader
}

type pipes struct {
	io.Reader
	io.Writer
}

func (pipes) Close() error { return nil }

func newStream(in io.Reader, out io.Writer) stream {
	return stream{jsonrpc2.NewHeaderStream(pipes{Writer: out}), bufio.NewReader(in)}
}

func (s stream) Read(ctx context.Context) (jsonrpc2.Message, int64, error) {
	for {
		body, err := s.frame()
		if err != nil {
			return nil, 0, err
		}
		message, err := jsonrpc2.DecodeMessage(body)
		if err == nil {
			return message, int64(len(body)), nil
		}
		if _, err := s.Write(ctx, jsonrpc2.NewResponse(jsonrpc2.ID{}, nil, err)); err != nil {
			return nil, 0, err
		}
	}
}

// frame finds a header even at the end of a line of rubbish, and takes memory only for bytes that do come.
func (s stream) frame() ([]byte, error) {
	const header = "content-length:"
	for length := int64(-1); ; {
		line, err := s.in.ReadString('\n')
		if err != nil {
			return nil, err
		}
		line = strings.ToLower(strings.TrimSpace(line))
		if at := strings.LastIndex(line, header); at >= 0 {
			length, _ = strconv.ParseInt(strings.TrimSpace(line[at+len(header):]), 10, 32)
		} else if line == "" && length >= 0 {
			return io.ReadAll(io.LimitReader(s.in, length))
		}
	}
}

// codec is the protocol's JSON, which knows its unions.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error)      { return protocol.Marshal(v) }
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }
