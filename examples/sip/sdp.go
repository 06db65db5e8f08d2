package main

// This file describes the session (RFC 3264). The server carries no sound, so each stream that it accepts is inactive.

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"
)

const sdpType = "application/sdp"

// inactivePort is the discard port. The port 0 would refuse the stream.
const inactivePort = "9"

// describeSession returns the answer to an offer, or an offer if there is none. It fails for a malformed one.
func describeSession(offer string, own netip.Addr) (description string, ok bool) {
	address := "IN IP4 " + own.String()
	if own.Is6() {
		address = "IN IP6 " + own.String()
	}
	lines := []string{"v=0", fmt.Sprintf("o=- %d 1 %s", rand.Uint32(), address), "s=-", "c=" + address}
	if offer == "" {
		lines = append(lines, "t=0 0", "m=audio "+inactivePort+" RTP/AVP 0", "a=rtpmap:0 PCMU/8000", "a=inactive")
	} else {
		answer, ok := answerLines(offer)
		if !ok {
			return "", false
		}
		lines = append(lines, answer...)
	}
	return strings.Join(lines, "\r\n") + "\r\n", true
}

// answerLines keeps the offer's times, and has a stream for each of its streams, in the same order (section 6).
// It accepts plain audio in the first format that is offered, and refuses the rest.
func answerLines(offer string) (lines []string, ok bool) {
	offered := strings.FieldsFunc(offer, func(c rune) bool { return c == '\r' || c == '\n' })
	if len(offered) == 0 || offered[0] != "v=0" {
		return nil, false
	}
	var acceptedFormat string // of the latest stream, unless that is refused
	for _, line := range offered {
		switch {
		case strings.HasPrefix(line, "t="),
			acceptedFormat != "" && strings.HasPrefix(line, "a=rtpmap:"+acceptedFormat+" "),
			acceptedFormat != "" && strings.HasPrefix(line, "a=fmtp:"+acceptedFormat+" "):
			lines = append(lines, line)
		case strings.HasPrefix(line, "m="):
			words := strings.Fields(line)
			if len(words) < 4 {
				return nil, false
			}
			var stream []string
			stream, acceptedFormat = answerStream(words[0], words[1], words[2], words[3])
			lines = append(lines, stream...)
		}
	}
	return lines, true
}

func answerStream(media, port, transport, format string) (lines []string, acceptedFormat string) {
	if media != "m=audio" || port == "0" || transport != "RTP/AVP" {
		return []string{strings.Join([]string{media, "0", transport, format}, " ")}, ""
	}
	return []string{strings.Join([]string{media, inactivePort, transport, format}, " "), "a=inactive"}, format
}
