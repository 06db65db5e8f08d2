package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
)

// maxLine is the size of the longest line, with its end.
// Section 4.5.3.1 asks for at least 512 for a command, and 1,000 for text.
const maxLine = 4096

const crlf = "\r\n"

// A codec is the port to one client. It embeds the connection, so that the driver can drain and close that.
type codec struct {
	net.Conn
	activity *activityReader
	input    *bufio.Reader
	maxMail  int
	// inText says that the text of a mail comes next.
	// It needs no lock, since the driver does not read between a command and its reply.
	inText bool
}

func newCodec(conn net.Conn, maxMail int) *codec {
	activity := &activityReader{source: conn}
	return &codec{Conn: conn, activity: activity, input: bufio.NewReaderSize(activity, maxLine), maxMail: maxMail}
}

// An activityReader calls a function whenever bytes have come.
type activityReader struct {
	source io.Reader
	onRead func()
}

func (r *activityReader) Read(buffer []byte) (int, error) {
	n, err := r.source.Read(buffer)
	if n > 0 {
		r.onRead()
	}
	return n, err
}

// Send writes a reply (section 4.2).
func (c *codec) Send(_ context.Context, m Message) error {
	switch m := m.(type) {
	case GreetingMessage:
		return c.reply(220, hostName+" ready")
	case OKMessage:
		return c.reply(250, m.Text)
	case ProceedMessage:
		c.inText = true
		return c.reply(354, "End with a line that holds only a dot")
	case ByeMessage:
		return c.reply(221, "Bye")
	case ClosingMessage:
		return c.reply(421, "Idle for too long, closing")
	case RefusedMessage:
		return c.reply(m.Code, m.Reason)
	}
	return fmt.Errorf("%q is no reply", m.MessageName())
}

func (c *codec) reply(code int, text string) error {
	_, err := fmt.Fprintf(c.Conn, "%d %s\r\n", code, text)
	return err
}

// Receive reads a command, or the whole text of a mail.
func (c *codec) Receive(ctx context.Context) (Message, error) {
	// The timeout is for a client that is silent, not for one that is slow or wrong (section 4.5.3.2).
	// The chart sees neither a part of a mail nor a line that goes to Unexpected, so the port tells the timer.
	c.activity.onRead = func() { RestartTimer(ctx, TimeoutIdle) }
	if c.inText {
		c.inText = false
		return c.readText()
	}
	return c.readCommand()
}

func (c *codec) readCommand() (Message, error) {
	line, tooLong, err := c.readLine()
	if err != nil {
		return nil, err
	}
	if tooLong {
		return notInChart{500, "Line too long"}, nil
	}
	command, endsWell := bytes.CutSuffix(line, []byte(crlf))
	if !endsWell {
		return notInChart{500, "A line must end with CRLF"}, nil // section 2.3.8
	}
	return parseCommand(string(command)), nil
}

// readText reads up to the line that holds only a dot. It reads on past a limit, to find the next command.
//
// Only CRLF ends a line, and a bare LF is kept as text (section 4.1.1.4).
// Any looser reading would let a second mail be smuggled in the first.
func (c *codec) readText() (Message, error) {
	var content ContentMessage
	atLineStart := true
	for {
		line, tooLong, err := c.readLine()
		if err != nil {
			return nil, err
		}
		if atLineStart && !tooLong {
			if string(line) == "."+crlf {
				return content, nil
			}
			line = bytes.TrimPrefix(line, []byte(".")) // the client has doubled it (section 4.5.2)
		}
		atLineStart = bytes.HasSuffix(line, []byte(crlf))

		if content.TooLarge || tooLong || len(content.Text)+len(line) > c.maxMail {
			content = ContentMessage{TooLarge: true}
		} else {
			content.Text = append(content.Text, line...)
		}
	}
}

// readLine reads up to the next LF. Of a line that is too long it returns only the end.
// The bytes are valid until the next read.
func (c *codec) readLine() (line []byte, tooLong bool, err error) {
	for {
		line, err = c.input.ReadSlice('\n')
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, tooLong, err
		}
		tooLong = true
		_ = c.input.UnreadByte() // it may be the CR of the line's end
	}
}
