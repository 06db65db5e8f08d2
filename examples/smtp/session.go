package main

import (
	"context"
	"log/slog"
	"net"
	"strings"
	"time"
)

// maxRecipients is the least that section 4.5.3.1.8 allows.
const maxRecipients = 100

// A session is the handler for one client. It knows nothing of the order of commands.
// The events that need nothing done are left to ServerBase.
type session struct {
	ServerBase
	server
	clientAddress net.Addr

	hello      HelloMessage
	sender     string
	recipients []string

	// These say how the latest command is to be answered. Sending the reply clears them.
	answersHello bool
	refusal      *RefusedMessage
}

// ShuttingDown is optional, so without this a mistake in its signature would go unnoticed.
var _ ShutdownHook[ServerState] = (*session)(nil)

func (s *session) DurationOfIdle() time.Duration { return s.idle }

// Unexpected answers what the chart does not have in this state. The session goes on as it was (section 4.1.4).
func (*session) Unexpected(_ context.Context, _ ServerState, m Message) (Message, error) {
	if reply, ok := m.(notInChart); ok {
		return RefusedMessage(reply), nil
	}
	return RefusedMessage{503, "Bad sequence of commands"}, nil
}

// ShuttingDown says goodbye as section 3.8 asks. A mail that is cut short has had no 250, so its client keeps it.
func (*session) ShuttingDown(context.Context, ServerState) (Message, error) {
	return RefusedMessage{421, "Shutting down, closing"}, nil
}

func (s *session) ReceiveHelloFromClient(_ context.Context, m HelloMessage) error {
	s.hello = m
	s.answersHello = true
	return nil
}

// ReceiveMailFromClient begins a transaction. The sender of a bounce is empty (section 4.5.5).
func (s *session) ReceiveMailFromClient(_ context.Context, m MailMessage) error {
	s.sender = m.Sender
	s.recipients = nil
	if m.Sender != "" && !mailboxPattern.MatchString(m.Sender) {
		s.refusal = &RefusedMessage{553, "The sender is no address"}
	}
	return nil
}

func (s *session) ReceiveRcptFromClient(_ context.Context, m RcptMessage) error {
	isPostmaster := strings.EqualFold(m.Recipient, "postmaster") // who needs no domain (section 4.5.1)
	switch {
	case !isPostmaster && !mailboxPattern.MatchString(m.Recipient):
		s.refusal = &RefusedMessage{553, "The recipient is no address"}
	case len(s.recipients) == maxRecipients:
		s.refusal = &RefusedMessage{452, "Too many recipients"} // section 4.5.3.1.10
	default:
		s.recipients = append(s.recipients, m.Recipient)
	}
	return nil
}

// ReceiveContentFromClient stores the mail before the reply, since a 250 takes responsibility for it (section 6.1).
func (s *session) ReceiveContentFromClient(_ context.Context, m ContentMessage) error {
	if m.TooLarge {
		s.refusal = &RefusedMessage{552, "The mail or one of its lines is too large"}
		return nil
	}
	if err := s.store(m.Text); err != nil {
		slog.Error("a mail could not be stored", "error", err)
		s.refusal = &RefusedMessage{451, "The mail could not be stored"}
	}
	return nil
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

// answer makes the same decision for each state, though each has a type of its own for it.
func answer[Choice ~int](s *session, ok, refused Choice) Choice {
	if s.refusal != nil {
		return refused
	}
	return ok
}

// SendOKToClient names the server in the reply to HELO and EHLO (section 4.1.1.1).
func (s *session) SendOKToClient(context.Context) (OKMessage, error) {
	if s.answersHello {
		s.answersHello = false
		return OKMessage{Text: hostName}, nil
	}
	return OKMessage{Text: "OK"}, nil
}

func (s *session) SendRefusedToClient(context.Context) (RefusedMessage, error) {
	refusal := *s.refusal
	s.refusal = nil
	return refusal, nil
}
