package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// errMalformed ends the connection, as a violation of the protocol must (4.8).
var errMalformed = errors.New("the broker has sent a malformed packet")

func malformed(format string, arguments ...any) error {
	return fmt.Errorf("%w: %s", errMalformed, fmt.Sprintf(format, arguments...))
}

// fixedLengths has the remaining length of each of the broker's packets but PUBLISH. There is only one subscription.
var fixedLengths = map[byte]int{connackHeader: 2, pubackHeader: 2, subackHeader: 3, pingrespHeader: 0}

// A decoder reads the broker's packets. It judges only their form: whether one fits is for the machine to say.
type decoder struct {
	input *bufio.Reader
	body  bytes.Buffer
}

// readMessage reads what follows the first byte of a packet. It returns io.EOF if the input ends too soon.
func (d *decoder) readMessage(first byte) (Message, error) {
	fixedLength, isFixed := fixedLengths[first]
	if !isFixed && first&typeMask != publishHeader {
		return nil, malformed("it begins with %#02x, as no packet for this client does", first)
	}
	length, err := d.readLength()
	if err != nil {
		return nil, err
	}
	if isFixed && length != fixedLength {
		return nil, malformed("it begins with %#02x, so its length must be %d, not %d", first, fixedLength, length)
	}
	// The buffer grows as the bytes come, so that a length alone takes no memory.
	d.body.Reset()
	if _, err := io.CopyN(&d.body, d.input, int64(length)); err != nil {
		return nil, err
	}
	return parse(first, d.body.Bytes())
}

func (d *decoder) readLength() (int, error) {
	const hasMore = 0x80
	length := 0
	for i := range mostLengthBytes {
		digit, err := d.input.ReadByte()
		if err != nil {
			return 0, err
		}
		length |= int(digit&^hasMore) << (7 * i)
		if digit&hasMore == 0 {
			return length, nil
		}
	}
	return 0, malformed("its length has more than %d bytes", mostLengthBytes)
}

// parse relies on the lengths of fixedLengths.
func parse(first byte, body []byte) (Message, error) {
	switch first {
	case connackHeader:
		if body[0] != 0 { // a clean session is never present (3.2.2.2), and the other flags are reserved
			return nil, malformed("a CONNACK has the flags %#02x", body[0])
		}
		return ConnackMessage{Code: body[1]}, nil
	case subackHeader:
		return SubackMessage{ID: binary.BigEndian.Uint16(body), Code: body[2]}, nil
	case pubackHeader:
		return PubackMessage{ID: binary.BigEndian.Uint16(body)}, nil
	case pingrespHeader:
		return PingrespMessage{}, nil
	}
	return parsePublish(first, body)
}

func parsePublish(first byte, body []byte) (Message, error) {
	m := PublishMessage{Qos: (first & qosMask) >> qosShift}
	if m.Qos > 2 || m.Qos == 0 && first&duplicateFlag != 0 {
		return nil, malformed("a PUBLISH has the flags %04b", first&^typeMask)
	}
	topicLength, body, ok := cutNumber(body)
	if !ok || int(topicLength) > len(body) {
		return nil, malformed("a PUBLISH ends within its topic")
	}
	if topic := string(body[:topicLength]); !isTopicName(topic) {
		return nil, malformed("a PUBLISH has the topic %.40q", topic)
	}
	body = body[topicLength:]
	if m.Qos > 0 {
		m.ID, body, ok = cutNumber(body)
		if !ok || m.ID == 0 {
			return nil, malformed("a PUBLISH at QoS %d has no identifier", m.Qos)
		}
	}
	m.Text = string(body)
	return m, nil
}

// cutNumber takes a number of two bytes from the front, if there is one.
func cutNumber(body []byte) (number uint16, rest []byte, ok bool) {
	if len(body) < 2 {
		return 0, body, false
	}
	return binary.BigEndian.Uint16(body), body[2:], true
}
