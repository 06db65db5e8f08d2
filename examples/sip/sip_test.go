package main

// These tests see the server only as a caller does.

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestACall(t *testing.T) {
	address := start(t, &server{t1: never})
	c := dial(t, address, "one")
	c.send(c.invite())
	ringing := c.expect("180 INVITE")
	ok := c.expect("200 INVITE")
	if ok.toTag() == "" {
		t.Errorf("no To tag in\n%s", ok)
	}
	for _, r := range []reply{ringing, ok} {
		want(t, r.toTag(), ok.toTag())
		want(t, r.value("Contact"), "<sip:"+address.String()+">")
		for _, name := range []string{"Via", "From", "Call-ID", "CSeq"} {
			want(t, r.value(name), reply(c.invite()).value(name))
		}
	}
	c.send(c.ackOK(), c.bye())
	want(t, c.expect("200 BYE").value("To"), ok.value("To"))
	c.expectNothing()
}

func TestACancel(t *testing.T) {
	c := ringingCall(t)
	tag := c.toTag
	c.send(c.cancel())
	want(t, c.expect("200 CANCEL").toTag(), tag)
	want(t, c.expect("487 INVITE").toTag(), tag)

	c.send(c.invite(), c.cancel(), c.bye())
	c.expect("487 INVITE", "200 CANCEL", "481 BYE")
	c.send(c.ackFailure(), c.ackFailure(), c.invite(), c.cancel())
	c.expect("200 CANCEL")
	c.expectNothing()
}

func TestACancelThatCrossesThe200(t *testing.T) {
	c := answeredCall(t)
	c.send(c.cancel(), c.ackOK(), c.cancel(), c.bye())
	c.expect("200 CANCEL", "200 CANCEL", "200 BYE")
	c.expectNothing()
}

func TestAByeBeforeTheAck(t *testing.T) {
	c := answeredCall(t)
	c.send(c.bye(), c.ackOK())
	c.expect("200 BYE")
	c.expectNothing()
}

func TestAByeDuringRinging(t *testing.T) {
	c := ringingCall(t)
	c.send(c.bye(), c.bye())
	c.expect("200 BYE", "487 INVITE", "200 BYE")
	c.send(c.ackFailure())
	c.expectNothing()
}

func TestEachResponseGoesToItsOwnRequestsAddress(t *testing.T) {
	inviter := ringingCall(t)
	other := dial(t, inviter.server, inviter.callID)
	other.toTag = inviter.toTag
	other.send(other.bye())
	other.expect("200 BYE")
	inviter.expect("487 INVITE")
	other.expectNothing()
	inviter.expectNothing()
}

func TestARequestOutOfOrderIsRefused(t *testing.T) {
	c := answeredCall(t)
	for _, test := range []struct {
		method string
		number int
		status string
	}{
		{"OPTIONS", 6, "500"},
		{"OPTIONS", 9, "200"},
		{"OPTIONS", 9, "200"}, // a duplicate
		{"INFO", 8, "500"},
		{"INVITE", 8, "500"},
		{"INVITE", 11, "488"},
		{"CANCEL", 20, "481"},
		{"BYE", 10, "500"},
		{"BYE", 12, "200"},
	} {
		c.send(c.request(test.method, test.number, fmt.Sprint(test.number), c.toTag))
		want(t, c.expect(test.status+" "+test.method).value("Retry-After"), "")
	}
}

func TestASecondInviteDuringRingingIsToldToRetry(t *testing.T) {
	c := ringingCall(t)
	c.send(c.request("INVITE", 8, "second", c.toTag))
	after := c.expect("500 INVITE").value("Retry-After")
	if seconds, err := strconv.Atoi(after); err != nil || seconds < 0 || seconds > 10 {
		t.Errorf("Retry-After is %q", after)
	}
	c.send(c.request("ACK", 8, "second", c.toTag), c.cancel())
	c.expect("200 CANCEL", "487 INVITE")
}

func TestARepeatedInviteRingsAgain(t *testing.T) {
	c := ringingCall(t)
	tag := c.toTag
	c.send(c.ackOK(), c.invite())
	want(t, c.expect("180 INVITE").toTag(), tag)
}

func TestDuplicatesAfterThe200(t *testing.T) {
	c := answeredCall(t)
	c.send(c.invite(), c.ackOK(), c.ackOK(), c.invite(), c.bye(), c.bye(), c.invite(), c.ackOK())
	first := c.expect("200 BYE")
	want(t, string(c.expect("200 BYE")), string(first))
	c.expectNothing()
}

func TestRequestsThatMissTheCall(t *testing.T) {
	c := ringingCall(t)
	tag := c.toTag
	for _, test := range []struct{ request, want string }{
		{c.request("CANCEL", 7, "other", ""), "481 CANCEL"},
		{c.request("CANCEL", 8, "invite", ""), "481 CANCEL"},
		{c.request("BYE", 8, "bye", "other"), "481 BYE"},
		{c.request("BYE", 8, "bye", ""), "481 BYE"},
		{c.request("BYE", 6, "bye", tag), "500 BYE"},
		{c.request("BYE", 8, "bye", tag, "Require: x"), "420 BYE"},
		{strings.Replace(c.bye(), "tag=ann", "tag=eve", 1), "481 BYE"},
		{strings.Replace(c.bye(), "Call-ID: one", "Call-ID: two", 1), "481 BYE"},
		{c.request("INVITE", 8, "again", "other"), "481 INVITE"},
		{c.request("OPTIONS", 8, "options", "other"), "481 OPTIONS"},
		{c.request("INVITE", 7, "forked", ""), "482 INVITE"},
	} {
		c.send(test.request)
		c.expect(test.want)
	}
	c.send(c.cancel())
	c.expect("200 CANCEL", "487 INVITE")
}

func TestASecondByeFindsNoCall(t *testing.T) {
	c := answeredCall(t)
	c.send(c.bye(), c.request("BYE", 9, "second", c.toTag), c.request("OPTIONS", 10, "options", c.toTag))
	c.expect("200 BYE", "481 BYE", "481 OPTIONS")
}

func TestOtherMethods(t *testing.T) {
	c := answeredCall(t)
	const allowed = "INVITE, ACK, CANCEL, BYE, OPTIONS"
	for _, tag := range []string{"", c.toTag} {
		c.send(c.request("OPTIONS", 8, "a", tag), c.request("INFO", 9, "b", tag), c.request("invite", 10, "c", tag))
		want(t, c.expect("200 OPTIONS").value("Allow"), allowed)
		want(t, c.expect("405 INFO").value("Allow"), allowed)
		c.expect("501 invite")
	}
	c.send(c.request("INVITE", 11, "d", c.toTag), c.request("BYE", 12, "e", c.toTag))
	c.expect("488 INVITE", "200 BYE")
}

func TestInvitesThatAreRefused(t *testing.T) {
	address := start(t, &server{t1: never})
	for i, test := range []struct{ old, new, body, want string }{
		{old: "sip:bob", new: "tel:bob", want: "416 INVITE"},
		{old: "Contact", new: "Require: 100rel\r\nContact", want: "420 INVITE"},
		{old: "Contact", new: "c: text/plain\r\nContact", body: "hello", want: "415 INVITE"},
		{old: "Contact", new: "c: application/sdp\r\ne: gzip\r\nContact", body: "v=0", want: "415 INVITE"},
		{old: "Contact", new: "c: application/sdp\r\nContact", body: "v=0\r\nm=audio", want: "488 INVITE"},
		{old: "Contact", new: "l: 6\r\nContact", body: "short", want: "400 INVITE"},
		{old: "7 INVITE", new: "7 BYE", want: "400 BYE"},
		{old: "From", new: "Fro", want: "400 INVITE"},
		{old: "SIP/2.0\r", new: "SIP/3.0\r", want: "505 INVITE"},
	} {
		c := dial(t, address, fmt.Sprint(i))
		c.send(strings.Replace(c.invite(), test.old, test.new, 1) + test.body)
		c.expect(test.want)
		c.expectNothing()
	}
}

func TestStrayPacketsGetNoAnswerAndHoldUpNoCall(t *testing.T) {
	c := ringingCall(t)
	response := strings.Replace(c.request("BYE", 1, "x", "y"), "BYE sip:bob@127.0.0.1 SIP/2.0", "SIP/2.0 200 OK", 1)
	c.send(
		"", "\r\n\r\n", "\x00\xff garbage", "GET / HTTP/1.1\r\nVia: 1/1/1 x\r\n\r\n", response,
		c.invite()[:60],
		strings.Replace(c.invite(), "Via", "Way", 1),
		c.request("ACK", 7, "ack", "other"),
		c.request("ACK", 7, "ack", c.toTag, "Content-Length: 5"),
		c.ackOK(),
		c.cancel(),
	)
	c.expect("200 CANCEL", "487 INVITE")
}

func TestCompactAndFoldedHeaders(t *testing.T) {
	c := dial(t, start(t, &server{ring: never, t1: never}), "")
	top := "SIP / 2.0 / UDP " + c.socket.LocalAddr().String()
	c.send("\r\nINVITE sip:bob@127.0.0.1 SIP/2.0\r\n" +
		"V :" + top + "\r\n\t;branch=z9hG4bK1 ,\r\n SIP/2.0/TCP second.invalid\r\n" +
		"f: sip:ann@127.0.0.1 ;TAG = ann\r\nt:sip:bob@127.0.0.1\r\ni: one\r\n" +
		"record-route: <sip:a.invalid;lr>, \"x, y\" <sip:b,c@b.invalid;lr>\r\n" +
		"via: SIP/2.0/UDP third.invalid\r\nRecord-Route: <sip:c.invalid;lr>\r\n" +
		"cseq: 7\r\n INVITE\r\nl: 0\r\n\r\nnot the body")
	r := c.expect("180 INVITE")
	want(t, r.value("Via"), top+";branch=z9hG4bK1 | SIP/2.0/TCP second.invalid | SIP/2.0/UDP third.invalid")
	want(t, r.value("Record-Route"), `<sip:a.invalid;lr> | "x, y" <sip:b,c@b.invalid;lr> | <sip:c.invalid;lr>`)
	want(t, r.value("From"), "sip:ann@127.0.0.1 ;TAG = ann")
	want(t, r.value("Call-ID"), "one")
}

func TestAResponseGoesToThePortOfTheVia(t *testing.T) {
	address := start(t, &server{t1: never})
	sender := dial(t, address, "one")
	receiver := dial(t, address, "one")
	sender.send(strings.Replace(receiver.request("OPTIONS", 1, "1", ""), "UDP 127.0.0.1", "UDP phone.invalid", 1))
	if via := receiver.expect("200 OPTIONS").value("Via"); !strings.HasSuffix(via, "bK1;received=127.0.0.1") {
		t.Errorf("got %q", via)
	}

	sender.send(receiver.request("OPTIONS", 2, "2;rport", ""))
	_, port, _ := strings.Cut(sender.socket.LocalAddr().String(), ":")
	if via := sender.expect("200 OPTIONS").value("Via"); !strings.HasSuffix(via, "2;rport="+port+";received=127.0.0.1") {
		t.Errorf("got %q", via)
	}
}

func TestTheSessionIsOfferedOrAnswered(t *testing.T) {
	address := start(t, &server{t1: never})
	const offer = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nt=3 4\r\n" +
		"m=video 7000 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\n" +
		"m=audio 7002 RTP/AVP 96 0\r\na=rtpmap:0 PCMU/8000\r\na=rtpmap:96 opus/48000/2\r\nm=audio 0 RTP/AVP 8\r\n"
	for offer, end := range map[string]string{
		"": "t=0 0|m=audio 9 RTP/AVP 0|a=rtpmap:0 PCMU/8000|a=inactive|",
		offer: "t=3 4|m=video 0 RTP/AVP 96|m=audio 9 RTP/AVP 96|a=inactive|a=rtpmap:96 opus/48000/2|" +
			"m=audio 0 RTP/AVP 8|",
	} {
		c := dial(t, address, fmt.Sprint(len(offer)))
		c.send(c.invite("Content-Type: Application/SDP") + offer)
		ok := c.expect("180 INVITE", "200 INVITE")
		want(t, ok.value("Content-Type"), "application/sdp")
		_, streams, _ := strings.Cut(ok.body(), "c=IN IP4 127.0.0.1\r\n")
		want(t, strings.ReplaceAll(streams, "\r\n", "|"), end)
	}
}

func TestWithoutAnAckTheServerHangsUp(t *testing.T) {
	address := start(t, &server{t1: 2 * time.Millisecond})
	for _, test := range []struct{ recorded, target, route string }{
		{"<sip:a.invalid;lr>, <sip:b.invalid>", "sip:phone@PHONE", "<sip:a.invalid;lr> | <sip:b.invalid>"},
		{"<sip:a.invalid>, <sip:b.invalid>", "sip:a.invalid", "<sip:b.invalid> | <sip:phone@PHONE>"},
	} {
		c := dial(t, address, test.target)
		c.send(c.invite("Record-Route: " + test.recorded))
		ok := c.expect("180 INVITE", "200 INVITE")
		bye := reply(strings.ReplaceAll(string(c.skipTo("BYE")), c.socket.LocalAddr().String(), "PHONE"))
		want(t, strings.Fields(string(bye))[1], test.target)
		want(t, bye.value("Route"), test.route)
		want(t, bye.value("From"), ok.value("To"))
		want(t, bye.value("To"), ok.value("From"))
		want(t, bye.value("Call-ID"), c.callID)
	}
}

func TestCallsPastTheLimitAreRefused(t *testing.T) {
	address := start(t, &server{ring: never, t1: never, maxCalls: 1})
	for i, summary := range []string{"180 INVITE", "503 INVITE"} {
		c := dial(t, address, fmt.Sprint(i))
		c.send(c.invite())
		c.expect(summary)
	}
}

func TestACallIsForgotten(t *testing.T) {
	c := dial(t, start(t, &server{ring: never, t1: time.Millisecond}), "one")
	c.send(c.invite(), c.cancel())
	c.skipTo("487 INVITE")
	for summary := ""; summary != "481 CANCEL"; summary = c.read().summary() {
		time.Sleep(10 * time.Millisecond)
		c.send(c.cancel())
	}
	c.send(c.request("INVITE", 7, "forked", ""))
	c.skipTo("180 INVITE")
}
