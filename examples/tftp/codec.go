package main

import (
	"context"
	"encoding/binary"
	"net"
	"strings"
)

const (
	blockSize = 512
	maxPacket = 2048 // a request may have options, which are ignored
)

// The opcodes.
const (
	opRead = iota + 1
	opWrite
	opData
	opAck
	opError
)

// The error codes.
const (
	notDefined = iota
	fileNotFound
	accessViolation
	_
	illegalOperation
	unknownTransfer
)

// An illegal is a packet that is in no chart, with the answer that it gets.
type illegal ErrorMessage

func (illegal) MessageName() string { return "something else" }

// A codec is the port to one client. Its first message is the one that came to the server's own socket.
type codec struct {
	net.PacketConn
	client net.Addr
	first  Message
}

func (c *codec) Send(_ context.Context, m Message) error {
	_, err := c.WriteTo(format(m), c.client)
	return err
}

func (c *codec) Receive(context.Context) (m Message, err error) {
	if m, c.first = c.first, nil; m != nil {
		return m, nil
	}
	for packet := make([]byte, maxPacket); ; {
		size, from, err := c.ReadFrom(packet)
		if err != nil {
			return nil, err
		}
		if m = parse(packet[:size]); from.String() == c.client.String() {
			return m, nil
		}
		if _, isError := m.(ErrorMessage); !isError {
			_, _ = c.WriteTo(format(ErrorMessage{unknownTransfer, "unknown transfer"}), from)
		}
	}
}

func format(m Message) []byte {
	head := func(opcode, number uint16) []byte {
		return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(nil, opcode), number)
	}
	switch m := m.(type) {
	case DataMessage:
		return append(head(opData, m.Block), m.Bytes...)
	case LastMessage:
		return append(head(opData, m.Block), m.Bytes...)
	case ErrorMessage:
		return append(head(opError, m.Code), m.Text+"\x00"...)
	}
	return nil
}

func parse(packet []byte) Message {
	if len(packet) < 4 {
		return illegal{illegalOperation, "the packet is too short"}
	}
	switch binary.BigEndian.Uint16(packet) {
	case opRead:
		if fields := strings.Split(string(packet[2:]), "\x00"); len(fields) > 2 {
			return RequestMessage{Name: fields[0], Mode: strings.ToLower(fields[1])}
		}
	case opWrite:
		return illegal{accessViolation, "this server only reads"}
	case opAck:
		return AckMessage{Block: binary.BigEndian.Uint16(packet[2:])}
	case opError:
		return ErrorMessage{Code: binary.BigEndian.Uint16(packet[2:]), Text: strings.TrimRight(string(packet[4:]), "\x00")}
	}
	return illegal{illegalOperation, "illegal operation"}
}
