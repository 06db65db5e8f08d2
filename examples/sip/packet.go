package main

// This file has the syntax of SIP (RFC 3261, sections 7 and 25), as far as a user agent server needs it.

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
)

const version = "SIP/2.0"

// A packet is a request or a response.
type packet struct {
	// start has the three words of the first line. The last may have blanks, as "Busy Here" does.
	start   [3]string
	headers []header
	body    string
	// to is where it goes, if it is the server's.
	to *net.UDPAddr
}

// A header has its long name, whichever was written, and a value on one line.
type header struct{ name, value string }

// longNames has the compact forms of section 7.3.3.
var longNames = map[string]string{
	"c": "Content-Type", "e": "Content-Encoding", "f": "From", "i": "Call-ID", "k": "Supported",
	"l": "Content-Length", "m": "Contact", "s": "Subject", "t": "To", "v": "Via",
}

var errNotSIP = errors.New("the packet is no SIP message")

// parsePacket takes all that follows the headers as the body. trimBody compares that with its declared length.
func parsePacket(datagram []byte) (*packet, error) {
	line, rest, _ := cutLine(strings.TrimLeft(string(datagram), "\r\n"))
	words := strings.SplitN(line, " ", 3)
	if len(words) < 3 || strings.Contains(line, "\r") {
		return nil, errNotSIP
	}
	p := &packet{start: [3]string(words)}
	for {
		var isWhole bool
		line, rest, isWhole = cutFoldedLine(rest)
		if !isWhole || strings.Contains(line, "\r") {
			return nil, errNotSIP
		}
		if line == "" {
			p.body = rest
			return p, nil
		}
		name, value, hasColon := strings.Cut(line, ":")
		name = strings.TrimRight(name, blanks)
		if !hasColon || !isToken(name) {
			return nil, errNotSIP
		}
		if long, isCompact := longNames[strings.ToLower(name)]; isCompact {
			name = long
		}
		p.add(name, trim(value))
	}
}

const blanks = " \t"

func trim(text string) string { return strings.Trim(text, blanks) }

func cutLine(text string) (line, rest string, isWhole bool) {
	line, rest, isWhole = strings.Cut(text, "\n")
	return strings.TrimSuffix(line, "\r"), rest, isWhole
}

// cutFoldedLine joins a line with those after it that begin with a blank.
func cutFoldedLine(text string) (line, rest string, isWhole bool) {
	line, rest, isWhole = cutLine(text)
	if line == "" {
		return "", rest, isWhole
	}
	pieces := []string{line}
	for rest != "" && strings.Contains(blanks, rest[:1]) {
		line, rest, isWhole = cutLine(rest)
		pieces = append(pieces, trim(line))
	}
	return strings.Join(pieces, " "), rest, isWhole
}

func isToken(text string) bool {
	isForeign := func(c rune) bool {
		isAlphanumeric := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
		return !isAlphanumeric && !strings.ContainsRune("-.!%*_+`'~", c)
	}
	return text != "" && !strings.ContainsFunc(text, isForeign)
}

// trimBody drops what follows the declared length, and reports whether the body has that length (section 18.3).
func (p *packet) trimBody() bool {
	declared := p.get("Content-Length")
	if declared == "" {
		return true
	}
	length, err := strconv.ParseUint(declared, 10, 16)
	if err != nil || int(length) > len(p.body) {
		return false
	}
	p.body = p.body[:length]
	return true
}

func (p *packet) add(name string, values ...string) {
	for _, value := range values {
		p.headers = append(p.headers, header{name: name, value: value})
	}
}

// get returns the value of the first header with a name, or "".
func (p *packet) get(name string) string {
	for _, h := range p.headers {
		if strings.EqualFold(h.name, name) {
			return h.value
		}
	}
	return ""
}

// list returns the values of a header in their order, whether they stand on several lines or between commas.
func (p *packet) list(name string) (values []string) {
	for _, h := range p.headers {
		if strings.EqualFold(h.name, name) && h.value != "" {
			values = append(values, split(h.value, ',')...)
		}
	}
	return values
}

// bytes returns the packet as a datagram. It adds the Content-Length.
func (p *packet) bytes() []byte {
	var text bytes.Buffer
	fmt.Fprintf(&text, "%s %s %s\r\n", p.start[0], p.start[1], p.start[2])
	for _, h := range p.headers {
		fmt.Fprintf(&text, "%s: %s\r\n", h.name, h.value)
	}
	fmt.Fprintf(&text, "Content-Length: %d\r\n\r\n%s", len(p.body), p.body)
	return text.Bytes()
}

// split cuts a value at each separator that is neither in quotes nor in angle brackets, and trims the pieces.
func split(value string, separator byte) (pieces []string) {
	var closer byte // of the quotes or brackets that are open
	start := 0
	for i := 0; i < len(value); i++ {
		switch c := value[i]; {
		case closer == '"' && c == '\\':
			i++
		case closer != 0:
			if c == closer {
				closer = 0
			}
		case c == '"':
			closer = '"'
		case c == '<':
			closer = '>'
		case c == separator:
			pieces = append(pieces, trim(value[start:i]))
			start = i + 1
		}
	}
	return append(pieces, trim(value[start:]))
}

// parameter returns what a header's value has after ";name=", and whether it has that name at all.
func parameter(value, name string) (string, bool) {
	for _, piece := range split(value, ';')[1:] {
		if isParameter(piece, name) {
			_, text, _ := strings.Cut(piece, "=")
			return trim(text), true
		}
	}
	return "", false
}

func isParameter(piece, name string) bool {
	written, _, _ := strings.Cut(piece, "=")
	return strings.EqualFold(trim(written), name)
}

func tagOf(address string) string {
	tag, _ := parameter(address, "tag")
	return tag
}

// uriOf returns the URI of an address such as `"Ann" <sip:ann@example.com>;tag=1`.
func uriOf(address string) string {
	uri := split(address, ';')[0]
	if open := strings.LastIndexByte(uri, '<'); open >= 0 {
		return strings.TrimSuffix(uri[open+1:], ">")
	}
	return uri
}
