package driver

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
)

// A Coding knows the payloads of a protocol's messages, by their names.
type Coding struct {
	Encode   func(payload any) ([]byte, error)
	Decode   func(data []byte, payload any) error
	Messages map[string]func(Coding, []byte) (Message, error)
}

// As decodes a message of one type.
func As[M Message](c Coding, data []byte) (_ Message, err error) {
	var m M
	if len(data) == 0 {
		data = []byte("{}")
	}
	err = c.Decode(data, &m)
	return m, err
}

type line struct {
	Message string          `json:"message"`
	Payload json.RawMessage `json:"payload,omitempty"`
}

func (l line) MessageName() string { return l.Message }

type lines struct {
	io.WriteCloser
	codec Coding
	input *bufio.Scanner
}

// Lines returns a port that carries a line of JSON for each message.
func (c Coding) Lines(stream io.ReadWriteCloser, limit int) Port {
	p := lines{stream, c, bufio.NewScanner(stream)}
	p.input.Buffer(nil, limit)
	return p
}

func (p lines) Send(ctx context.Context, m Message) error {
	defer context.AfterFunc(ctx, func() { _ = p.Close() })()
	payload, err := p.codec.Encode(m)
	if err != nil {
		return fmt.Errorf("message %s: %w", m.MessageName(), err)
	}
	return json.NewEncoder(p).Encode(line{m.MessageName(), payload})
}

func (p lines) Receive(ctx context.Context) (m Message, err error) {
	defer context.AfterFunc(ctx, func() { _ = p.Close() })()
	if !p.input.Scan() {
		return nil, cmp.Or(p.input.Err(), io.EOF)
	}
	var l line
	if err = json.Unmarshal(p.input.Bytes(), &l); err != nil || p.codec.Messages[l.Message] == nil {
		return l, err
	}
	if m, err = p.codec.Messages[l.Message](p.codec, l.Payload); err != nil {
		err = fmt.Errorf("%w: message %s: %w", ErrProtocol, l.Message, err)
	}
	return m, err
}
