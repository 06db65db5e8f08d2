package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const maxRecipients = 100

// A session is the handler for one client. It knows nothing of the order of commands.
type session struct {
	ServerDefaults
	server
	sender     string
	recipients []string
	// refusal is the answer to the latest command, if its Code is set.
	refusal RefusedMessage
}

func (s *session) DurationOfIdle() time.Duration { return s.idle }

func (*session) Unexpected(_ context.Context, _ ServerState, m Message) (Message, error) {
	if answer, ok := m.(notCommand); ok {
		return RefusedMessage(answer), nil
	}
	return RefusedMessage{503, "Bad sequence of commands"}, nil
}

func (s *session) ReceiveMailFromClient(_ context.Context, m MailMessage) error {
	if s.sender, s.recipients = m.Sender, nil; m.Sender != "" && !strings.Contains(m.Sender, "@") {
		s.refusal = RefusedMessage{553, "The sender is no address"}
	}
	return nil
}

func (s *session) ReceiveRcptFromClient(_ context.Context, m RcptMessage) error {
	switch {
	case !strings.Contains(m.Recipient, "@") && !strings.EqualFold(m.Recipient, "postmaster"):
		s.refusal = RefusedMessage{553, "The recipient is no address"}
	case len(s.recipients) == maxRecipients:
		s.refusal = RefusedMessage{452, "Too many recipients"}
	default:
		s.recipients = append(s.recipients, m.Recipient)
	}
	return nil
}

func (s *session) ReceiveContentFromClient(_ context.Context, m ContentMessage) error {
	if m.TooLarge {
		s.refusal = RefusedMessage{552, "The mail or one of its lines is too large"}
	} else if err := s.store(m.Text); err != nil {
		slog.Error("a mail could not be stored", "error", err)
		s.refusal = RefusedMessage{451, "The mail could not be stored"}
	}
	return nil
}

// store puts the envelope in front of the text. The file has its name only when it is whole.
func (s *session) store(text []byte) error {
	mail := fmt.Appendf(nil, "Return-Path: <%s>\r\n", s.sender)
	for _, recipient := range s.recipients {
		mail = fmt.Appendf(mail, "Delivered-To: %s\r\n", recipient)
	}
	name := time.Now().UTC().Format("20060102T150405-") + rand.Text() + ".eml"
	draft := filepath.Join(s.dir, "."+name)
	if err := os.WriteFile(draft, append(mail, text...), 0o600); err != nil {
		return errors.Join(err, os.RemoveAll(draft))
	}
	return os.Rename(draft, filepath.Join(s.dir, name))
}

func answer[Choice any](s *session, ok, refused Choice) Choice {
	if s.refusal.Code != 0 {
		return refused
	}
	return ok
}

func (s *session) DecideAfterMail(context.Context) (ServerAfterMailChoice, error) {
	return answer(s, ServerAfterMailSendOK, ServerAfterMailSendRefused), nil
}

func (s *session) DecideAfterRcptInNoRecipient(context.Context) (ServerAfterRcptInNoRecipientChoice, error) {
	return answer(s, ServerAfterRcptInNoRecipientSendOK, ServerAfterRcptInNoRecipientSendRefused), nil
}

func (s *session) DecideAfterRcptInReady(context.Context) (ServerAfterRcptInReadyChoice, error) {
	return answer(s, ServerAfterRcptInReadySendOK, ServerAfterRcptInReadySendRefused), nil
}

func (s *session) DecideAfterContent(context.Context) (ServerAfterContentChoice, error) {
	return answer(s, ServerAfterContentSendOK, ServerAfterContentSendRefused), nil
}

func (s *session) SendRefusedToClient(context.Context) (m RefusedMessage, _ error) {
	m, s.refusal = s.refusal, RefusedMessage{}
	return m, nil
}

// The rest carry nothing, and need nothing done.

func (*session) ReceiveHelloFromClient(context.Context, HelloMessage) error { return nil }
func (*session) ReceiveDataFromClient(context.Context, DataMessage) error   { return nil }
func (*session) ReceiveRsetFromClient(context.Context, RsetMessage) error   { return nil }
func (*session) ReceiveNoopFromClient(context.Context, NoopMessage) error   { return nil }
func (*session) ReceiveQuitFromClient(context.Context, QuitMessage) error   { return nil }
func (*session) TimeoutIdle(context.Context) error                          { return nil }

func (*session) SendGreetingToClient(context.Context) (m GreetingMessage, _ error) { return m, nil }
func (*session) SendOKToClient(context.Context) (m OKMessage, _ error)             { return m, nil }
func (*session) SendProceedToClient(context.Context) (m ProceedMessage, _ error)   { return m, nil }
func (*session) SendByeToClient(context.Context) (m ByeMessage, _ error)           { return m, nil }
func (*session) SendClosingToClient(context.Context) (m ClosingMessage, _ error)   { return m, nil }
