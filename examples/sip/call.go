package main

import (
	"context"
	"net/netip"
	"time"
)

// The times of RFC 3261 (its table 4), as multiples of T1.
const (
	t2InT1      = 8
	timeoutInT1 = 64
)

// A call is the handler of one session. It makes the texts; the machine says when each is sent.
type call struct {
	UasBase
	*server

	invite  *request
	contact netip.AddrPort
	// session is the body of the 200.
	session string
	// failure is the status with which the INVITE fails, if it does.
	failure int
	// latest is the response that a duplicate of the INVITE gets, or nil.
	latest []byte

	// cancel and bye are the latest of their kinds.
	cancel, bye *request
	// resendAfter is the next duration of the timer resend.
	resendAfter time.Duration
	isHangingUp bool
}

func (c *call) ReceiveInviteFromUac(_ context.Context, r *request) error {
	if c.invite == nil {
		c.invite = r
		c.contact = c.contactFor(r.replyTo)
		c.resendAfter = c.t1
	}
	return nil
}

func (c *call) DecideCallStart(context.Context) (UasCallStartChoice, error) {
	c.failure = c.examineInvite()
	if c.failure != 0 {
		return UasCallStartSendFailure, nil
	}
	return UasCallStartSendRinging, nil
}

// examineInvite returns the status that refuses the INVITE, or else 0 with the session described.
func (c *call) examineInvite() int {
	if !c.claim(c.invite) {
		return statusLoopDetected
	}
	if status := c.invite.refusal(); status != 0 {
		return status
	}
	session, ok := describeSession(c.invite.body, c.contact.Addr())
	if !ok {
		return statusNotAcceptableHere
	}
	c.session = session
	return 0
}

func (c *call) SendRingingToUac(context.Context) (RingingMessage, error) {
	c.latest = c.invite.dialogResponse(statusRinging, c.contact).bytes()
	return RingingMessage{Text: c.latest}, nil
}

func (c *call) SendOKToUac(context.Context) (OKMessage, error) {
	c.latest = nil
	ok := c.invite.dialogResponse(statusOK, c.contact)
	ok.add("Content-Type", sdpType)
	ok.body = c.session
	return OKMessage{Text: ok.bytes()}, nil
}

func (c *call) SendFailureToUac(context.Context) (FailureMessage, error) {
	if c.failure == 0 {
		c.failure = statusTerminated
	}
	c.latest = c.invite.response(c.failure).bytes()
	return FailureMessage{Text: c.latest}, nil
}

func (c *call) DecideOtherInviteAfterInvite(context.Context) (UasOtherInviteAfterInviteChoice, error) {
	if c.latest == nil {
		return UasOtherInviteAfterInviteDoAbsorb, nil
	}
	return UasOtherInviteAfterInviteSendLatest, nil
}

func (c *call) SendLatestToUac(context.Context) (LatestMessage, error) {
	return LatestMessage{Text: c.latest}, nil
}

func (c *call) ReceiveAckFromUac(_ context.Context, r *request) error {
	if r.number != c.invite.number {
		return ErrIgnore // it is for a later INVITE, which was refused
	}
	if c.failure != 0 {
		c.latest = nil
	}
	return nil
}

func (c *call) ReceiveCancelFromUac(_ context.Context, r *request) error {
	c.cancel = r
	return nil
}

func (c *call) SendCancelOkToUac(context.Context) (CancelOkMessage, error) {
	return CancelOkMessage{Text: c.cancel.response(statusOK).bytes()}, nil
}

// ReceiveByeFromUac takes the BYE that ends the dialog, and its duplicates. It refuses any other (section 12.2.2).
func (c *call) ReceiveByeFromUac(_ context.Context, r *request) error {
	isDuplicate := c.bye != nil && r.number == c.bye.number && r.via.branch == c.bye.via.branch
	switch {
	case !isDuplicate && !c.hasDialog():
		return c.refuse(r, statusNoSuchCall)
	case r.number < c.invite.number:
		return c.refuse(r, statusInternalError)
	}
	c.bye = r
	return nil
}

func (c *call) hasDialog() bool { return c.bye == nil && c.failure == 0 }

// refuse answers a request, and has the machine ignore it.
func (c *call) refuse(r *request, status int) error {
	_, _ = c.socket.WriteToUDP(r.response(status).bytes(), r.replyTo) // if it is lost, the request comes again
	return ErrIgnore
}

func (c *call) SendByeOkToUac(context.Context) (ByeOkMessage, error) {
	return ByeOkMessage{Text: c.bye.response(statusOK).bytes()}, nil
}

func (c *call) SendHangupToUac(context.Context) (HangupMessage, error) {
	if !c.isHangingUp {
		c.isHangingUp = true
		c.resendAfter = c.t1
	}
	return HangupMessage{Text: c.invite.hangup(c.contact).bytes()}, nil
}

// Unexpected gets only the requests that the chart does not have, since the machine is receptive.
func (c *call) Unexpected(_ context.Context, _ UasState, m Message) (Message, error) {
	r := answerable(m)
	if r == nil {
		return nil, ErrIgnore
	}
	return otherResponse{r.response(r.statusOutsideChart(c.hasDialog() && !c.isHangingUp)).bytes()}, nil
}

func (c *call) TimeoutResend(context.Context) error {
	c.resendAfter = min(2*c.resendAfter, t2InT1*c.t1)
	return nil
}

// DurationOfRing is never 0, which a machine takes for a missing duration.
func (c *call) DurationOfRing() time.Duration { return max(c.ring, time.Nanosecond) }

func (c *call) DurationOfResend() time.Duration { return c.resendAfter }
func (c *call) DurationOfLimit() time.Duration  { return timeoutInT1 * c.t1 }
func (c *call) DurationOfLinger() time.Duration { return timeoutInT1 * c.t1 }
