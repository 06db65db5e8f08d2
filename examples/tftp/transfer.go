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

const (
	// maxDoublings bounds the back-off, so that a client that has gone does not hold its transfer for too long.
	maxDoublings = 4
	// readSize is how much of the file is read at a time.
	readSize = 32 * blockSize
)

// toNetascii ends each line with CR LF, and marks any other CR with a NUL (RFC 764).
var toNetascii = strings.NewReplacer("\n", "\r\n", "\r", "\r\x00")

// A transfer is the handler for one request. It knows nothing of the order of packets.
type transfer struct {
	ServerDefaults
	server
	request *request

	file     *os.File
	netascii bool
	// unacknowledged is what has been read and converted, from the start of the current block.
	unacknowledged []byte
	// block is the number of the current block.
	// RFC 1350 does not say what follows 65,535. Here it is 0, which most clients expect.
	block uint16
	// timesSent is how often the current block has been sent.
	timesSent int
	// isAnswered says that the client has acknowledged a block, and so has stopped repeating its request.
	isAnswered bool
	// failure is the error to end the transfer with, if any.
	failure *ErrorMessage
}

// DurationOfResend doubles each time that a block is sent again (RFC 1123, section 4.2.3.2).
func (t *transfer) DurationOfResend() time.Duration {
	return t.timeout << min(t.timesSent-1, maxDoublings)
}

// Unexpected ends the transfer, with an error packet unless the client has sent one (RFC 1350, section 7).
func (*transfer) Unexpected(_ context.Context, _ ServerState, m Message) (Message, error) {
	switch m := m.(type) {
	case ErrorMessage:
		return nil, fmt.Errorf("the client gave up: %q", m.Text)
	case illegal:
		return ErrorMessage(m), ErrProtocol
	}
	return ErrorMessage{illegalOperation, "illegal operation"}, ErrProtocol
}

func (t *transfer) ReceiveRequestFromClient(_ context.Context, m RequestMessage) error {
	t.netascii = m.Mode == "netascii"
	if !t.netascii && m.Mode != "octet" { // the mode "mail" is obsolete (RFC 1123, section 4.2.2.1)
		t.failure = &ErrorMessage{illegalOperation, "the mode must be octet or netascii"}
		return nil
	}
	err := t.openFile(strings.TrimLeft(m.Name, "/"))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		t.failure = &ErrorMessage{fileNotFound, "file not found"}
	case err != nil:
		t.failure = &ErrorMessage{accessViolation, "access violation"}
	}
	return nil
}

// openFile relies on os.Root, which no path and no link can lead out of (RFC 1123, section 4.2.3.4).
func (t *transfer) openFile(name string) error {
	info, err := t.root.Stat(name)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return fs.ErrPermission // opening a pipe would wait
	}
	t.file, err = t.root.Open(name)
	return err
}

func (t *transfer) closeFile() {
	if t.file != nil {
		_ = t.file.Close()
	}
}

// DecideReading moves on to the next block. One that is not full is the last, even if empty (RFC 1350, section 6).
func (t *transfer) DecideReading(context.Context) (ServerReadingChoice, error) {
	if t.failure == nil {
		t.nextBlock()
	}
	switch {
	case t.failure != nil:
		return ServerReadingSendError, nil
	case len(t.currentBlock()) < blockSize:
		return ServerReadingSendLast, nil
	}
	return ServerReadingSendData, nil
}

func (t *transfer) currentBlock() []byte {
	return t.unacknowledged[:min(blockSize, len(t.unacknowledged))]
}

// nextBlock reads enough for a full block, if the file has that much left.
func (t *transfer) nextBlock() {
	t.unacknowledged = t.unacknowledged[len(t.currentBlock()):]
	t.block++
	t.timesSent = 0
	if len(t.unacknowledged) >= blockSize {
		return
	}
	more, err := io.ReadAll(io.LimitReader(t.file, readSize))
	if err != nil {
		t.failure = &ErrorMessage{notDefined, "the file could not be read"}
		return
	}
	if t.netascii {
		more = []byte(toNetascii.Replace(string(more)))
	}
	t.unacknowledged = append(t.unacknowledged, more...)
}

func (t *transfer) SendDataToClient(context.Context) (DataMessage, error) {
	t.timesSent++
	isStalled := t.isAnswered && t.timesSent > 1
	t.request.noteBlock(isStalled)
	return DataMessage{Block: t.block, Bytes: t.currentBlock()}, nil
}

func (t *transfer) SendLastToClient(ctx context.Context) (LastMessage, error) {
	m, err := t.SendDataToClient(ctx)
	return LastMessage(m), err
}

// ReceiveAckFromClient does not answer a duplicate. That would double every later packet,
// which is the Sorcerer's Apprentice Syndrome (RFC 1123, section 4.2.3.1).
func (t *transfer) ReceiveAckFromClient(_ context.Context, m AckMessage) error {
	if m.Block != t.block {
		return ErrIgnore
	}
	t.isAnswered = true
	return nil
}

func (t *transfer) TimeoutResend(context.Context) error {
	if t.timesSent >= t.tries {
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

func (t *transfer) SendErrorToClient(context.Context) (ErrorMessage, error) {
	return *t.failure, nil
}
