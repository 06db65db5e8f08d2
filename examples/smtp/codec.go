package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"
)

// maxLine is the size of the longest line, with its end. RFC 5321 asks for 512 for a command and 1,000 for text.
const maxLine = 4096

// A notCommand is a line that is in no chart, with the answer that it gets.
type notCommand RefusedMessage

func (notCommand) MessageName() string { return "something else" }

// A codec is the port to one client.
type codec struct {
	net.Conn
	input    *bufio.Reader
	maxMail  int
	patience time.Duration
	// inText needs no lock: the machine does not read between a command and its reply.
	inText bool
}

func newCodec(conn net.Conn, maxMail int, patience time.Duration) *codec {
	return &codec{Conn: conn, input: bufio.NewReaderSize(conn, maxLine), maxMail: maxMail, patience: patience}
}

func (c *codec) Send(_ context.Context, m Message) error {
	code, text := 250, "OK"
	switch m := m.(type) {
	case GreetingMessage:
		code, text = 220, "localhost ready"
	case ProceedMessage:
		code, text, c.inText = 354, "End with a line that holds only a dot", true
	case ByeMessage:
		code, text = 221, "Bye"
	case ClosingMessage:
		code, text = 421, "Idle for too long, closing"
	case RefusedMessage:
		code, text = m.Code, m.Reason
	}
	_ = c.SetWriteDeadline(time.Now().Add(c.patience)) // for a client that never reads
	_, err := fmt.Fprintf(c.Conn, "%d %s\r\n", code, text)
	return err
}

func (c *codec) Receive(context.Context) (Message, error) {
	if c.inText {
		c.inText = false
		return c.readText()
	}
	line, whole, err := c.readLine()
	if !whole {
		return notCommand{500, "Line too long"}, err
	}
	return parseCommand(strings.TrimRight(string(line), " \r\n")), err
}

// readLine skips a line that is too long, but for its end.
func (c *codec) readLine() (line []byte, whole bool, err error) {
	line, err = c.input.ReadSlice('\n')
	for whole = true; errors.Is(err, bufio.ErrBufferFull); whole = false {
		_ = c.input.UnreadByte() // it may be the first half of the line's end
		line, err = c.input.ReadSlice('\n')
	}
	return line, whole, err
}

// readText ends only at CRLF, dot, CRLF. Any looser reading would let a second mail be smuggled in the first.
func (c *codec) readText() (m ContentMessage, err error) {
	for atStart := true; ; {
		line, whole, err := c.readLine()
		if err != nil || atStart && whole && string(line) == ".\r\n" {
			return m, err
		}
		if m.TooLarge = m.TooLarge || !whole || len(m.Text)+len(line) > c.maxMail; m.TooLarge {
			m.Text = nil
		} else if atStart {
			m.Text = append(m.Text, bytes.TrimPrefix(line, []byte("."))...)
		} else {
			m.Text = append(m.Text, line...)
		}
		atStart = bytes.HasSuffix(line, []byte("\r\n"))
	}
}

func parseCommand(line string) Message {
	verb, argument, _ := strings.Cut(line, " ")
	if strings.ContainsFunc(line, func(r rune) bool { return r < ' ' }) {
		verb = ""
	}
	switch verb = strings.ToUpper(verb); {
	case (verb == "HELO" || verb == "EHLO") && argument != "":
		return HelloMessage{Domain: argument}
	case verb == "MAIL" && hasPath(argument, "FROM:"):
		return MailMessage{Sender: pathIn(argument)}
	case verb == "RCPT" && hasPath(argument, "TO:"):
		return RcptMessage{Recipient: pathIn(argument)}
	case verb == "HELO", verb == "EHLO", verb == "MAIL", verb == "RCPT":
		return notCommand{501, "Syntax error in the arguments"}
	case verb == "DATA":
		return DataMessage{}
	case verb == "RSET":
		return RsetMessage{}
	case verb == "NOOP":
		return NoopMessage{}
	case verb == "QUIT":
		return QuitMessage{}
	case verb == "VRFY":
		return notCommand{252, "Cannot verify, but will accept mail"}
	}
	return notCommand{500, "Command not recognized"}
}

func hasPath(argument, keyword string) bool {
	if len(argument) < len(keyword) || !strings.EqualFold(argument[:len(keyword)], keyword) {
		return false
	}
	path := strings.TrimSpace(argument[len(keyword):])
	return strings.HasPrefix(path, "<") && strings.Contains(path, ">")
}

func pathIn(argument string) string {
	_, path, _ := strings.Cut(argument, "<")
	path, _, _ = strings.Cut(path, ">")
	return path
}
