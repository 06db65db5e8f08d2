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
	// readSize is how much of the file is read at a time.
	readSize = 32 * BlockSize
	// unreadable is the size that tells the machine to send an error.
	unreadable = -1
)

// toNetascii ends each line with CR LF, and marks any other CR with a NUL (RFC 764).
var toNetascii = strings.NewReplacer("\n", "\r\n", "\r", "\r\x00")

// A transfer is the handler for one request. It reads the file, and knows nothing of the order of packets.
type transfer struct {
	ServerBase
	server
	request *request

	file     *os.File
	netascii bool
	// unacknowledged is what has been read and converted, from the start of the current block.
	unacknowledged []byte
	// failure says why the file cannot be read, if it cannot.
	failure *ErrorMessage
}

func (t *transfer) DefineTries(context.Context, ServerVariables) (int, error) {
	return t.tries, nil
}

func (t *transfer) DefineFirstWait(context.Context, ServerVariables) (time.Duration, error) {
	return t.timeout, nil
}

// Unexpected ends the transfer with an error packet (RFC 1350, section 7).
func (*transfer) Unexpected(_ context.Context, _ ServerVariables, _ ServerState, m Message) (Message, error) {
	if m, ok := m.(illegal); ok {
		return ErrorMessage(m), ErrProtocol
	}
	return ErrorMessage{illegalOperation, "illegal operation"}, ErrProtocol
}

func (*transfer) ReceiveErrorFromClient(_ context.Context, _ ServerVariables, m ErrorMessage) error {
	return fmt.Errorf("the client gave up: %q", m.Text)
}

func (t *transfer) ReceiveRequestFromClient(_ context.Context, _ ServerVariables, m RequestMessage) error {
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

// DefineSize moves on to the next block.
func (t *transfer) DefineSize(context.Context, ServerVariables) (int, error) {
	if t.failure == nil {
		t.nextBlock()
	}
	if t.failure != nil {
		return unreadable, nil
	}
	return len(t.currentBlock()), nil
}

func (t *transfer) currentBlock() []byte {
	return t.unacknowledged[:min(BlockSize, len(t.unacknowledged))]
}

// nextBlock reads enough for a full block, if the file has that much left.
func (t *transfer) nextBlock() {
	t.unacknowledged = t.unacknowledged[len(t.currentBlock()):]
	if len(t.unacknowledged) >= BlockSize {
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

func (t *transfer) SendDataToClient(_ context.Context, v ServerVariables, m DataMessage) (DataMessage, error) {
	isStalled := v.IsAnswered && v.Sent > 1
	t.request.noteBlock(isStalled)
	m.Bytes = t.currentBlock()
	return m, nil
}

func (t *transfer) SendErrorToClient(context.Context, ServerVariables) (ErrorMessage, error) {
	return *t.failure, nil
}
