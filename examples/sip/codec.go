package main

// This file turns packets into the chart's messages, and finds the call of each.

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// A dialogID is the key of a call (RFC 3261, section 12).
type dialogID struct{ callID, callerTag, ownTag string }

// A request is a packet with a method.
type request struct {
	*packet
	method string
	// number is that of its CSeq.
	number uint32
	via    via
	// replyTo is where responses go.
	replyTo *net.UDPAddr
	dialog  dialogID
	// isInDialog says that its To has a tag. Otherwise it is given one in dialog.
	isInDialog bool
	// fault is the status that its form deserves, or 0.
	fault int
}

// otherRequest is no message of the chart. It is answered at once, and changes no call.
type otherRequest struct{ *request }

func (r otherRequest) MessageName() string { return r.method }

// otherResponse is the answer to a request that no call takes.
type otherResponse struct{ *packet }

func (otherResponse) MessageName() string { return "response" }

// decode returns no message for a packet that needs no answer and means nothing to a call.
func (s *server) decode(datagram []byte, from netip.AddrPort) (dialogID, Message, error) {
	p, err := parsePacket(datagram)
	if err != nil {
		return dialogID{}, nil, err
	}
	v, err := topVia(p)
	if err != nil {
		return dialogID{}, nil, err
	}
	if strings.EqualFold(p.start[0], version) {
		id, message := decodeResponse(p, v)
		return id, message, nil
	}
	if !isToken(p.start[0]) || !strings.HasPrefix(strings.ToUpper(p.start[2]), "SIP/") {
		return dialogID{}, nil, errNotSIP
	}
	r := s.newRequest(p, v, v.replyAddress(from))
	return r.dialog, messageOf(r), nil
}

// decodeResponse looks for a final response to the server's BYE (section 17.1.3).
func decodeResponse(p *packet, v via) (dialogID, Message) {
	id := dialogID{callID: p.get("Call-ID"), callerTag: tagOf(p.get("To")), ownTag: tagOf(p.get("From"))}
	status, _ := strconv.Atoi(p.start[1])
	_, method := sequenceOf(p)
	if status < statusOK || method != "BYE" || v.branch != hangupBranch(id) {
		return id, nil
	}
	return id, HangupOkMessage{}
}

// sequenceOf returns the parts of the CSeq. The method is empty if that is malformed.
func sequenceOf(p *packet) (number uint32, method string) {
	words := strings.Fields(p.get("CSeq"))
	if len(words) != 2 {
		return 0, ""
	}
	parsed, err := strconv.ParseUint(words[0], 10, 32)
	if err != nil {
		return 0, ""
	}
	return uint32(parsed), words[1]
}

func (s *server) newRequest(p *packet, v via, replyTo *net.UDPAddr) *request {
	r := &request{packet: p, method: p.start[0], via: v, replyTo: replyTo}
	r.dialog = dialogID{callID: p.get("Call-ID"), callerTag: tagOf(p.get("From")), ownTag: tagOf(p.get("To"))}
	number, numberedMethod := sequenceOf(p)
	r.number = number
	r.isInDialog = r.dialog.ownTag != ""
	if !r.isInDialog {
		r.dialog.ownTag = s.tagFor(r)
	}

	hasWholeBody := p.trimBody()
	lacksHeader := p.get("From") == "" || p.get("To") == "" || r.dialog.callID == ""
	switch {
	case !strings.EqualFold(p.start[2], version):
		r.fault = statusVersionNotSupported
	case !hasWholeBody || lacksHeader || numberedMethod != r.method:
		r.fault = statusBadRequest
	}
	return r
}

// tagFor returns the To tag for a request that has none. It is a keyed hash of what identifies the transaction
// (section 17.2.3), but for the method. So an INVITE, its duplicates and its CANCEL get the same tag, and with it the
// key of the dialog that the INVITE begins. No table is needed, and nobody can guess a tag (section 19.3).
func (s *server) tagFor(r *request) string {
	const tagBytes = 8
	hash := hmac.New(sha256.New, s.secret)
	_, _ = fmt.Fprintf(hash, "%q %q %d ", r.dialog.callID, r.dialog.callerTag, r.number)
	_, _ = fmt.Fprintf(hash, "%q %q %d", r.via.branch, strings.ToLower(r.via.host), r.via.port)
	return hex.EncodeToString(hash.Sum(nil)[:tagBytes])
}

func messageOf(r *request) Message {
	switch {
	case r.fault != 0:
	case r.method == "INVITE" && !r.isInDialog:
		return InviteEnvelope{Payload: r}
	case r.method == "CANCEL" && !r.isInDialog:
		return CancelEnvelope{Payload: r}
	case r.method == "ACK":
		return AckMessage{Number: r.number}
	case r.method == "BYE" && r.isInDialog && r.refusal() == 0:
		return ByeEnvelope{Payload: r}
	}
	return otherRequest{r}
}

// answerable returns the request in a message. It is nil for an ACK and for a response, which are never answered.
func answerable(m Message) *request {
	switch m := m.(type) {
	case InviteEnvelope:
		return m.Payload
	case CancelEnvelope:
		return m.Payload
	case ByeEnvelope:
		return m.Payload
	case otherRequest:
		if m.method != "ACK" {
			return m.request
		}
	}
	return nil
}

// packetOf returns the packet in a message of the server.
func packetOf(m Message) (*packet, error) {
	switch m := m.(type) {
	case RingingEnvelope:
		return m.Payload, nil
	case OKEnvelope:
		return m.Payload, nil
	case FailureEnvelope:
		return m.Payload, nil
	case CancelOkEnvelope:
		return m.Payload, nil
	case ByeOkEnvelope:
		return m.Payload, nil
	case HangupEnvelope:
		return m.Payload, nil
	case otherResponse:
		return m.packet, nil
	}
	return nil, fmt.Errorf("a server does not send %s", m.MessageName())
}
