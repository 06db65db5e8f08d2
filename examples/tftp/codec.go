package main

import (
	"context"
	"encoding/binary"
	"net"
	"strings"
)

const (
	// headerSize is that of an opcode, and a block's number or an error's code.
	headerSize = 4
	// maxPacket leaves room for a request with options.
	maxPacket = 2048
)

// The opcodes (RFC 1350, section 5).
const (
	opRead  = 1
	opWrite = 2
	opData  = 3
	opAck   = 4
	opError = 5
)

// The error codes (RFC 1350, appendix).
const (
	notDefined       = 0
	fileNotFound     = 1
	accessViolation  = 2
	illegalOperation = 4
	unknownTransfer  = 5
)

// An illegal is a packet that no chart has, with the error that it gets. It goes to the handler's Unexpected.
type illegal ErrorMessage

func (illegal) MessageName() string { return "something else" }

// A codec is the port to one client. It embeds the transfer's socket, so that the driver closes that.
type codec struct {
	net.PacketConn
	client net.Addr
	// first is the message that came to the server's well-known port. It is nil once it has been received.
	first  Message
	buffer []byte
}

func newCodec(socket net.PacketConn, client net.Addr, first Message) *codec {
	return &codec{PacketConn: socket, client: client, first: first, buffer: make([]byte, maxPacket)}
}

func (c *codec) Send(_ context.Context, m Message) error {
	_, err := c.WriteTo(format(m), c.client)
	return err
}

// Receive returns the client's next packet.
// One from elsewhere gets an error, and does not disturb the transfer (RFC 1350, section 4).
func (c *codec) Receive(context.Context) (Message, error) {
	if first := c.first; first != nil {
		c.first = nil
		return first, nil
	}
	for {
		size, from, err := c.ReadFrom(c.buffer)
		if err != nil {
			return nil, err
		}
		m := parse(c.buffer[:size])
		if from.String() == c.client.String() {
			return m, nil
		}
		// Two hosts that answered errors with errors would never stop.
		if _, isError := m.(ErrorMessage); !isError {
			_, _ = c.WriteTo(format(ErrorMessage{unknownTransfer, "unknown transfer"}), from)
		}
	}
}

// format returns the packet for a message of the server.
func format(m Message) []byte {
	switch m := m.(type) {
	case DataMessage:
		return append(header(opData, m.Block), m.Bytes...)
	case GiveUpMessage:
		return format(ErrorMessage{notDefined, "no acknowledgement came"})
	case ErrorMessage:
		return append(header(opError, m.Code), m.Text+"\x00"...)
	}
	return nil
}

func header(opcode, number uint16) []byte {
	packet := binary.BigEndian.AppendUint16(nil, opcode)
	return binary.BigEndian.AppendUint16(packet, number)
}

// parse returns a message that shares no memory with the packet.
func parse(packet []byte) Message {
	if len(packet) < headerSize {
		return illegal{illegalOperation, "the packet is too short"}
	}
	opcode := binary.BigEndian.Uint16(packet)
	number := binary.BigEndian.Uint16(packet[2:])
	switch opcode {
	case opRead:
		return parseRequest(string(packet[2:]))
	case opWrite:
		return illegal{accessViolation, "this server only reads"}
	case opAck:
		return AckMessage{Block: number}
	case opError:
		return ErrorMessage{Code: number, Text: strings.TrimRight(string(packet[headerSize:]), "\x00")}
	}
	return illegal{illegalOperation, "illegal operation"}
}

// parseRequest ignores the options after the mode. A client that gets data goes on without them (RFC 2347).
func parseRequest(fields string) Message {
	name, rest, _ := strings.Cut(fields, "\x00")
	mode, _, isWhole := strings.Cut(rest, "\x00")
	if !isWhole {
		return illegal{illegalOperation, "illegal operation"}
	}
	return RequestMessage{Name: name, Mode: strings.ToLower(mode)} // in any case (RFC 1350, section 5)
}
