package machine

import (
	"context"
	"fmt"

	"github.com/z120c/z120c/codegen/machine/payload"
)

// A Packet is what a Transport carries: a message of the chart, or a signal from one instance's engine to another's.
type Packet struct {
	protocol *Protocol
	kind     packetKind
	from, to int
	credit   uint64 // how many of the receiver's batches the sender has consumed; see flowControl

	turn  uint64 // of a release: the receiver's last turn
	place int    // of a message: the place of its receive in plan
	plan  *plan  // of a message: the plan that it belongs to. Of a notice: the plan announced
	next  *plan  // of a message: the plan after that, if the sender knows it

	// Of a message: the handler's value, or an encodedPayload if it has crossed a network.
	// Of an abort: an *InstanceError.
	payload any
}

// A packetKind is part of the wire format, so the values must not change.
type packetKind uint8

const (
	messagePacket packetKind = iota + 1 // a message of the chart
	releasePacket                       // the receiver has no more events in this run
	noticePacket                        // the leader of a coordinated choice has decided
	creditPacket                        // the receiver may send more
	abortPacket                         // the sender has failed
)

// An encodedPayload is JSON. It is decoded only when it is received, since only the handler knows its type.
type encodedPayload []byte

// From returns the name of the instance that sent the packet.
func (p *Packet) From() string { return p.protocol.Instances[p.from] }

// To returns the name of the instance that the packet is for.
func (p *Packet) To() string { return p.protocol.Instances[p.to] }

// Take calls a handler's method with the payload of a message.
func Take[T any](ctx context.Context, p *Packet, receive func(context.Context, T) error) error {
	value, err := Unpack[T](p)
	if err != nil {
		return err
	}
	return receive(ctx, value)
}

// Unpack returns the payload of a message. One that is not a T gives ErrProtocol, but nil stands for the zero value.
func Unpack[T any](p *Packet) (T, error) {
	if encoded, ok := p.payload.(encodedPayload); ok {
		return decodePayload[T](p, encoded)
	}
	value, ok := p.payload.(T)
	if !ok && p.payload != nil {
		return value, fmt.Errorf("%w: %s sent a %T", ErrProtocol, p.From(), p.payload)
	}
	return value, nil
}

// decodePayload is a function of its own because its value escapes to the heap, which that of [Unpack] must not.
func decodePayload[T any](p *Packet, encoded []byte) (T, error) {
	var value T
	if err := payload.Unmarshal(encoded, &value); err != nil {
		return value, fmt.Errorf("%w: the payload from %s does not fit its type: %w", ErrProtocol, p.From(), err)
	}
	return value, nil
}
