package main

// This file says where responses go (RFC 3261, section 18.2, and RFC 3581).

import (
	"errors"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

const usualPort = 5060

// A via is the first Via of a packet, such as "SIP/2.0/UDP example.com:5060;branch=z9hG4bK1".
type via struct {
	text       string
	host       string
	port       uint16
	branch     string
	wantsRport bool
}

var errNoVia = errors.New("the packet has no Via that says where it is from")

func topVia(p *packet) (via, error) {
	v := via{text: split(p.get("Via"), ',')[0], port: usualPort}
	v.branch, _ = parameter(v.text, "branch")
	_, v.wantsRport = parameter(v.text, "rport")

	// Blanks may stand around each slash, and around the colon.
	protocol := strings.Split(split(v.text, ';')[0], "/")
	words := strings.Fields(protocol[len(protocol)-1])
	if len(protocol) != 3 || len(words) < 2 {
		return via{}, errNoVia
	}
	sentBy := strings.Join(words[1:], "")
	host, port, err := net.SplitHostPort(sentBy)
	if err != nil {
		v.host = strings.Trim(sentBy, "[]")
		return v, nil //nolint:nilerr // the port may be left out
	}
	number, err := strconv.ParseUint(port, 10, 16)
	if err != nil {
		return via{}, errNoVia
	}
	v.host = host
	v.port = uint16(number)
	return v, nil
}

// stamped returns the Via as responses have it, with the source of the packet where that is news to its sender.
func (v via) stamped(source netip.AddrPort) string {
	address := source.Addr().Unmap().WithZone("")
	pieces := slices.DeleteFunc(split(v.text, ';'), func(piece string) bool {
		return isParameter(piece, "received") || isParameter(piece, "rport")
	})
	if v.wantsRport {
		pieces = append(pieces, "rport="+strconv.Itoa(int(source.Port())))
	}
	if written, _ := netip.ParseAddr(v.host); v.wantsRport || written != address {
		pieces = append(pieces, "received="+address.String())
	}
	return strings.Join(pieces, ";")
}

// replyAddress returns where the responses to a request go. That is its source, but at the port of its Via unless
// that asks for rport. A maddr is not heeded, so answers go to no third host.
func (v via) replyAddress(source netip.AddrPort) *net.UDPAddr {
	address := net.UDPAddrFromAddrPort(source)
	if !v.wantsRport {
		address.Port = int(v.port)
	}
	return address
}
