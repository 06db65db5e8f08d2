package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"time"
)

// A transfer is the handler for one request. It knows nothing of the order of packets.
type transfer struct {
	ServerDefaults
	server
	file     *os.File
	netascii bool
	unsent   []byte // begins with the current block
	block    uint16
	sent     int // how often the current block has been
	failure  *ErrorMessage
}

func (t *transfer) DurationOfResend() time.Duration { return t.timeout }

func (t *transfer) closeFile() {
	if t.file != nil {
		_ = t.file.Close()
	}
}

func (*transfer) Unexpected(_ context.Context, _ ServerState, m Message) (Message, error) {
	switch m := m.(type) {
	case ErrorMessage:
		return nil, fmt.Errorf("the client gave up: %q", m.Text)
	case illegal:
		return ErrorMessage(m), ErrProtocol
	}
	return ErrorMessage{illegalOperation, "illegal operation"}, ErrProtocol
}

// ReceiveRequestFromClient relies on os.Root, which no path and no link can lead out of.
func (t *transfer) ReceiveRequestFromClient(_ context.Context, m RequestMessage) error {
	name := strings.TrimLeft(m.Name, "/")
	info, err := t.root.Stat(name)
	if err == nil && info.Mode().IsRegular() { // opening a pipe would wait
		t.file, err = t.root.Open(name)
	}
	switch t.netascii = m.Mode == "netascii"; {
	case !t.netascii && m.Mode != "octet":
		t.failure = &ErrorMessage{illegalOperation, "the mode must be octet or netascii"}
	case errors.Is(err, fs.ErrNotExist):
		t.failure = &ErrorMessage{fileNotFound, "file not found"}
	case t.file == nil:
		t.failure = &ErrorMessage{accessViolation, "access violation"}
	}
	return nil
}

var toNetascii = strings.NewReplacer("\n", "\r\n", "\r", "\r\x00")

// DecideReading moves on to the next block.
func (t *transfer) DecideReading(context.Context) (ServerReadingChoice, error) {
	t.unsent, t.block, t.sent = t.unsent[len(t.current()):], t.block+1, 0
	if t.failure == nil && len(t.unsent) < blockSize {
		more, err := io.ReadAll(io.LimitReader(t.file, 32*blockSize))
		if t.netascii {
			more = []byte(toNetascii.Replace(string(more)))
		}
		if t.unsent = append(t.unsent, more...); err != nil {
			t.failure = &ErrorMessage{notDefined, "the file could not be read"}
		}
	}
	switch {
	case t.failure != nil:
		return ServerReadingSendError, nil
	case len(t.unsent) < blockSize:
		return ServerReadingSendLast, nil
	}
	return ServerReadingSendData, nil
}

func (t *transfer) current() []byte { return t.unsent[:min(blockSize, len(t.unsent))] }

func (t *transfer) SendDataToClient(context.Context) (DataMessage, error) {
	t.sent++
	return DataMessage{t.block, t.current()}, nil
}

func (t *transfer) SendLastToClient(ctx context.Context) (LastMessage, error) {
	m, err := t.SendDataToClient(ctx)
	return LastMessage(m), err
}

// ReceiveAckFromClient does not answer a duplicate, which would double every later packet (RFC 1123, 4.2.3.1).
func (t *transfer) ReceiveAckFromClient(_ context.Context, m AckMessage) error {
	if m.Block != t.block {
		return ErrIgnore
	}
	return nil
}

func (t *transfer) TimeoutResend(context.Context) error {
	if t.sent >= t.tries {
		t.failure = &ErrorMessage{notDefined, "no acknowledgement came"}
	}
	return nil
}

func (t *transfer) DecideLate(context.Context) (ServerLateChoice, error) {
	if t.failure != nil {
		return ServerLateSendError, nil
	}
	return ServerLateSendData, nil
}

func (t *transfer) DecideLateAtEnd(context.Context) (ServerLateAtEndChoice, error) {
	if t.failure != nil {
		return ServerLateAtEndSendError, nil
	}
	return ServerLateAtEndSendLast, nil
}

func (t *transfer) SendErrorToClient(context.Context) (ErrorMessage, error) { return *t.failure, nil }
