package driver

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// A Coding knows the payloads of a protocol's messages, and how to write them as JSON.
type Coding struct {
	Encode func(payload any) ([]byte, error)
	Decode func(data []byte, payload any) error
	Types  map[string]MessageType // by the message's name
	// Values, if the protocol has data, returns those of a message's fields that its charts compute with.
	Values func(Message) TraceValues
}

// A MessageType is the Go type of a message.
type MessageType struct {
	zero   Message
	decode func(c *Coding, data []byte) (Message, error)
}

// TypeOf returns the entry for a Coding's Types.
func TypeOf[M Message]() MessageType {
	var zero M
	return MessageType{zero: zero, decode: func(c *Coding, data []byte) (Message, error) {
		var m M
		err := c.Decode(data, &m)
		return m, err
	}}
}

// A line is a message as JSON. One with a name that the protocol lacks is itself a message, which is unexpected.
type line struct {
	Message string          `json:"message"`
	Payload json.RawMessage `json:"payload,omitempty"`
}

func (l line) MessageName() string { return l.Message }

func (c *Coding) toLine(m Message) (line, error) {
	payload, err := c.Encode(m)
	if err != nil {
		return line{}, fmt.Errorf("message %s: %w", m.MessageName(), err)
	}
	return line{Message: m.MessageName(), Payload: payload}, nil
}

func (c *Coding) fromLine(l line) (Message, error) {
	messageType, known := c.Types[l.Message]
	if !known {
		return l, nil
	}
	if len(l.Payload) == 0 {
		l.Payload = []byte("{}")
	}
	m, err := messageType.decode(c, l.Payload)
	if err != nil {
		return m, fmt.Errorf("%w: message %s: %w", ErrProtocol, l.Message, err)
	}
	return m, nil
}

// A linesPort carries a line of JSON for each message. A context that ends closes its stream.
type linesPort struct {
	stream io.ReadWriteCloser
	coding *Coding
	input  *bufio.Scanner
	// failure is the first error of reading, other than the end of the stream.
	failure error
}

// Lines returns a port for lines of at most limit bytes.
func (c *Coding) Lines(stream io.ReadWriteCloser, limit int) Port {
	p := &linesPort{stream: stream, coding: c}
	p.input = bufio.NewScanner(readerFunc(p.read))
	p.input.Buffer(nil, limit)
	p.input.Split(p.split)
	return p
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(buffer []byte) (int, error) { return f(buffer) }

func (p *linesPort) read(buffer []byte) (int, error) {
	n, err := p.stream.Read(buffer)
	if err != nil && !errors.Is(err, io.EOF) {
		p.failure = err
	}
	return n, err
}

// split drops the half of a line that a failure has cut off. Decoding it would give an error that hides the cause.
func (p *linesPort) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if p.failure != nil && bytes.IndexByte(data, '\n') < 0 {
		return 0, nil, p.failure
	}
	return bufio.ScanLines(data, atEOF)
}

func (p *linesPort) Send(ctx context.Context, m Message) error {
	defer context.AfterFunc(ctx, p.interrupt)()
	l, err := p.coding.toLine(m)
	if err != nil {
		return err
	}
	return json.NewEncoder(p.stream).Encode(l)
}

func (p *linesPort) Receive(ctx context.Context) (Message, error) {
	defer context.AfterFunc(ctx, p.interrupt)()
	if !p.input.Scan() {
		return nil, cmp.Or(p.input.Err(), io.EOF)
	}
	var l line
	if err := json.Unmarshal(p.input.Bytes(), &l); err != nil {
		return l, err
	}
	return p.coding.fromLine(l)
}

func (p *linesPort) interrupt() { _ = p.Close() }

func (p *linesPort) Close() error { return p.stream.Close() }
