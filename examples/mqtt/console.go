package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

// A console is the machine's environment: it has the lines that come in and go out, and words the errors.
type console struct {
	ClientBase
	settings settings
	// lines has no buffer, so that badInput cannot overtake a line. Neither is closed at the end of the input.
	lines    chan LineMessage
	badInput chan BadInputMessage
	// inputErr is set before the send on badInput, and failure once the machine has taken that.
	inputErr, failure error

	output *batchWriter
	line   []byte // room for the next that is printed
}

func newConsole(s settings, output io.Writer) *console {
	return &console{
		settings: s,
		lines:    make(chan LineMessage),
		badInput: make(chan BadInputMessage),
		output:   newBatchWriter(output),
	}
}

// readLines gives the machine the lines of the input, until that ends or fails.
func (c *console) readLines(ctx context.Context, input io.Reader, longest int) {
	reader := bufio.NewReaderSize(input, chunk)
	for {
		line, err := readLine(reader, longest)
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			c.inputErr = fmt.Errorf("reading the input: %w", err)
			offer(ctx, c.badInput, BadInputMessage{})
			return
		}
		if !offer(ctx, c.lines, LineMessage{Text: line}) {
			return
		}
	}
}

// offer reports whether the machine has taken an input before its run ended.
func offer[M Message](ctx context.Context, inputs chan<- M, m M) bool {
	select {
	case inputs <- m:
		return true
	case <-ctx.Done():
		return false
	}
}

// readLine returns a line without its line feed, which the last need not have. A carriage return is part of the text.
func readLine(reader *bufio.Reader, longest int) (string, error) {
	var line strings.Builder
	for {
		part, err := reader.ReadSlice('\n')
		line.Write(bytes.TrimSuffix(part, []byte("\n")))
		switch {
		case line.Len() > longest:
			return "", fmt.Errorf("a line has more than the %d bytes that fit in a packet", longest)
		case errors.Is(err, io.EOF) && line.Len() > 0:
			return line.String(), nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return line.String(), err
		}
	}
}

func (c *console) AwaitStartFromEnv(context.Context, ClientVariables) (<-chan StartMessage, error) {
	start := make(chan StartMessage, 1)
	start <- StartMessage{Count: c.settings.count, KeepAlive: c.settings.keepAlive}
	return start, nil
}

func (c *console) AwaitLineFromEnv(context.Context, ClientVariables) (<-chan LineMessage, error) {
	return c.lines, nil
}

func (c *console) AwaitBadInputFromEnv(context.Context, ClientVariables) (<-chan BadInputMessage, error) {
	return c.badInput, nil
}

// ReceiveBadInputFromEnv keeps the error until the machine has finished what is in flight.
func (c *console) ReceiveBadInputFromEnv(context.Context, ClientVariables, BadInputMessage) error {
	c.failure = c.inputErr
	return nil
}

// refusals has the meanings of the codes of a CONNACK (3.2.2.3).
var refusals = map[uint8]string{
	1: "it does not speak MQTT 3.1.1",
	2: "it does not allow the client's identifier",
	3: "the service is unavailable",
	4: "the user name or the password is bad",
	5: "the client is not authorized",
}

// report takes what the machine sends to its environment. After all but a print, its run ends.
func (c *console) report(_ context.Context, m Message) error {
	switch m := m.(type) {
	case PrintMessage:
		return c.print(m.Text)
	case RefusedMessage:
		reason := cmp.Or(refusals[m.Code], "it gives no known reason")
		c.failure = fmt.Errorf("the broker has refused the connection: %s (code %d)", reason, m.Code)
	case DeniedMessage:
		c.failure = fmt.Errorf("the broker has refused the subscription to %q", c.settings.topic)
	case SilentMessage:
		c.failure = fmt.Errorf("%w: it has sent nothing for %v", errSilent, c.settings.keepAlive)
	case UnansweredMessage:
		missing := "the subscription"
		if m.Publications > 0 {
			missing = fmt.Sprintf("%d of the publications", m.Publications)
		}
		c.failure = fmt.Errorf("the broker has not acknowledged %s", missing)
	}
	return nil
}

// print keeps a message to one line, by writing each line feed in it as \n.
func (c *console) print(text string) error {
	c.line = append(c.line[:0], strings.ReplaceAll(text, "\n", `\n`)...)
	c.line = append(c.line, '\n')
	return c.output.add(c.line)
}

// close waits until all is printed, and returns the failure that the machine has reported, if any.
func (c *console) close() error {
	return errors.Join(c.failure, c.output.Close())
}
