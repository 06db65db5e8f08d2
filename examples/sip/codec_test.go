package main

import (
	"net/netip"
	"slices"
	"testing"
)

// FuzzCodec checks that whatever the server sends for a packet is one message, with the packet's own Call-ID and Vias.
func FuzzCodec(f *testing.F) {
	const headers = "v: SIP/2.0/UDP [::1]:5;rport,\r\n SIP/2.0/UDP b\r\nf: \"a\\\"\" <sip:a>;tag=1\r\nt: b\r\ni: c\r\n"
	f.Add("INVITE sip:b SIP/2.0\r\n" + headers + "CSeq: 1 INVITE\r\nRecord-Route: <sip:r>\r\n\r\nv=0\nm=audio 1 RTP/AVP 0")
	f.Add("BYE sip:b SIP/2.0\n" + headers + "l: 9\n\n")
	f.Add("SIP/2.0 200 OK\r\n" + headers + "CSeq: 1 BYE\r\n\r\n")
	f.Add("OPTIONS sip:b SIP/2.0\r\nVia: SIP/2.0/UDP a\r\nCall-ID: a\rInjected: yes\r\n\r\n")
	own := netip.MustParseAddrPort("127.0.0.1:1")
	f.Fuzz(func(t *testing.T, datagram string) {
		_, m, err := new(server).decode([]byte(datagram), own)
		r := answerable(m)
		if err != nil || r == nil {
			return
		}
		response := r.dialogResponse(r.statusOutsideChart(true), own)
		response.body, _ = describeSession(r.body, own.Addr())
		for _, p := range []*packet{response, r.hangup(own)} {
			text := p.bytes()
			again, err := parsePacket(text)
			if err != nil || len(again.headers) != len(p.headers)+1 || again.get("Call-ID") != r.get("Call-ID") ||
				!again.trimBody() || again.body != p.body {
				t.Fatalf("%q gives %q", datagram, text)
			}
		}
		if !slices.Equal(reply(response.bytes()).values("Via")[1:], r.list("Via")[1:]) {
			t.Errorf("%q gives the Vias %q", datagram, response.list("Via"))
		}
	})
}
