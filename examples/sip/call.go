package main

import (
	"context"
	"net/netip"
	"time"
)

// A call is the handler of one session. It makes the texts; the machine says when each is sent.
type call struct {
	UasBase
	*server

	invite  *request
	contact netip.AddrPort
	// session is the body of the 200.
	session string
	// cancel and bye are the latest of their kinds.
	cancel, bye *request
	// callerNumber is the highest CSeq that the caller has used in the dialog.
	callerNumber uint32
}

func (c *call) ReceiveInviteFromUac(_ context.Context, _ UasVariables, r *request) error {
	if c.invite == nil {
		c.invite = r
		c.contact = c.contactFor(r.replyTo)
		c.callerNumber = r.number
	}
	return nil
}

func (c *call) DefineT1(context.Context, UasVariables) (time.Duration, error) {
	return c.t1, nil
}

func (c *call) DefineRingTime(context.Context, UasVariables) (time.Duration, error) {
	return c.ring, nil
}

func (c *call) DefineInviteNumber(context.Context, UasVariables) (uint32, error) {
	return c.invite.number, nil
}

// DefineRefusal returns the status that refuses the INVITE, or else 0 with the session described.
func (c *call) DefineRefusal(context.Context, UasVariables) (int, error) {
	if !c.claim(c.invite) {
		return statusLoopDetected, nil
	}
	if status := c.invite.refusal(); status != 0 {
		return status, nil
	}
	session, ok := describeSession(c.invite.body, c.contact.Addr())
	if !ok {
		return statusNotAcceptableHere, nil
	}
	c.session = session
	return 0, nil
}

func (c *call) SendRingingToUac(context.Context, UasVariables) (*packet, error) {
	return c.invite.dialogResponse(statusRinging, c.contact), nil
}

func (c *call) SendOKToUac(context.Context, UasVariables) (*packet, error) {
	ok := c.invite.dialogResponse(statusOK, c.contact)
	ok.add("Content-Type", sdpType)
	ok.body = c.session
	return ok, nil
}

func (c *call) SendFailureToUac(_ context.Context, v UasVariables) (*packet, error) {
	return c.invite.response(v.Refusal), nil
}

func (c *call) SendHangupToUac(context.Context, UasVariables) (*packet, error) {
	return c.invite.hangup(c.contact), nil
}

func (c *call) ReceiveCancelFromUac(_ context.Context, _ UasVariables, r *request) error {
	c.cancel = r
	return nil
}

func (c *call) SendCancelOkToUac(context.Context, UasVariables) (*packet, error) {
	return c.cancel.response(statusOK), nil
}

// ReceiveByeFromUac takes the BYE that ends the dialog, and its duplicates. It refuses any other (section 12.2.2).
func (c *call) ReceiveByeFromUac(_ context.Context, v UasVariables, r *request) error {
	isDuplicate := c.bye != nil && r.number == c.bye.number && r.via.branch == c.bye.via.branch
	switch {
	case !isDuplicate && !c.hasDialog(v):
		c.write(r.response(statusNoSuchCall))
		return ErrIgnore
	case r.number < c.callerNumber:
		c.write(r.response(statusInternalError))
		return ErrIgnore
	}
	c.bye = r
	return nil
}

func (c *call) SendByeOkToUac(context.Context, UasVariables) (*packet, error) {
	return c.bye.response(statusOK), nil
}

func (c *call) hasDialog(v UasVariables) bool { return c.bye == nil && v.Refusal == 0 }

// Unexpected gets only the requests that the chart does not have, since the machine is receptive.
func (c *call) Unexpected(_ context.Context, v UasVariables, _ UasState, m Message) (Message, error) {
	r := answerable(m)
	if r == nil {
		return nil, ErrIgnore
	}
	return otherResponse{c.answerOther(v, r)}, nil
}

// answerOther holds the requests of a dialog to the order of their numbers. None of them changes the call.
func (c *call) answerOther(v UasVariables, r *request) *packet {
	hasDialog := c.hasDialog(v) && v.Phase != HangingUp
	// A CANCEL has the number of the request that it cancels.
	isSequenced := hasDialog && r.isInDialog && r.fault == 0 && r.method != "CANCEL"
	if !isSequenced {
		return r.response(r.statusOutsideChart(hasDialog))
	}
	if r.number < c.callerNumber {
		return r.response(statusInternalError) // section 12.2.2
	}
	c.callerNumber = r.number
	if r.method == "INVITE" && v.Phase == Early {
		return r.retryLater()
	}
	return r.response(r.statusOutsideChart(hasDialog))
}
