package machine

import (
	"context"
	"fmt"

	"github.com/z120c/z120c/codegen/machine/payload"
)

// A Packet is what a Transport carries: a message of the chart, or a word from one engine to another.
type Packet struct {
	protocol   *Protocol
	kind       packetKind
	from, to   int
	credit     uint64
	turn       uint64 // of a release: the receiver's last
	place      int    // of a message's receive, in its plan
	plan, next *plan
	payload    any // the handler's value, its encodedPayload, or an abort's *InstanceError
}

type packetKind uint8

const (
	messagePacket packetKind = iota + 1
	releasePacket            // the receiver has no more events in this run
	noticePacket             // the leader of a coordinated choice has decided
	creditPacket             // the receiver may send more
	abortPacket              // the sender has failed
)

type encodedPayload []byte

// From returns the name of the instance that sent the packet.
func (p *Packet) From() string { return p.protocol.Instances[p.from] }

// To returns the name of the instance that the packet is for.
func (p *Packet) To() string { return p.protocol.Instances[p.to] }

// Take gives a handler's method the payload of a message.
func Take[T any](ctx context.Context, p *Packet, receive func(context.Context, T) error) error {
	value, err := Unpack[T](p)
	if err != nil {
		return err
	}
	return receive(ctx, value)
}

// Unpack returns the payload of a message.
func Unpack[T any](p *Packet) (value T, err error) {
	if encoded, ok := p.payload.(encodedPayload); ok {
		return decodePayload[T](p, encoded)
	}
	value, ok := p.payload.(T)
	if !ok && p.payload != nil {
		err = fmt.Errorf("%w: %s sent a %T", ErrProtocol, p.From(), p.payload)
	}
	return value, err
}

func decodePayload[T any](p *Packet, encoded []byte) (value T, err error) {
	if err := payload.Unmarshal(encoded, &value); err != nil {
		return value, fmt.Errorf("%w: the payload from %s does not fit its type: %w", ErrProtocol, p.From(), err)
	}
	return value, nil
}
