package machine

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/z120c/z120c/codegen/machine/payload"
)

// A packet on the wire is a version byte, a fingerprint of 8 bytes, and then unsigned
// varints: kind, sender, receiver, credit, and the fields that its kind has. Any payload
// comes last, as JSON. The file docs/wire-format.md of z120c has the details.
const (
	wireVersion    = 1 // later releases must go on reading each one
	wireHeaderSize = 1 + 8

	// A plan begins with the node before it plus this offset. That leaves 1 for the first plan, and 0 for no plan.
	wireNodeOffset = 2
	wireNoPlan     = 0
)

// ErrVersion marks a peer that was generated from another version of the specification.
var ErrVersion = errors.New("the peer was generated from another version of the specification")

// A wireFailure is the body of an abort.
type wireFailure struct {
	Instance string `json:"instance"`
	Position string `json:"position"`
	Message  string `json:"message"`
}

// MarshalBinary returns the packet in the wire format, which Endpoint.Decode reads.
// It fails for a payload that JSON would not carry unchanged.
func (p *Packet) MarshalBinary() ([]byte, error) { return p.AppendBinary(nil) }

// AppendBinary appends what MarshalBinary returns.
func (p *Packet) AppendBinary(b []byte) ([]byte, error) {
	b = append(b, wireVersion)
	b = binary.BigEndian.AppendUint64(b, p.protocol.Fingerprint)
	b = appendNumbers(b, uint64(p.kind), uint64(p.from), uint64(p.to), p.credit)
	switch p.kind {
	case messagePacket:
		b = appendNumbers(b, uint64(p.place))
		b = appendPlan(b, p.plan)
		b = appendPlan(b, p.next)
		return p.appendPayload(b)
	case releasePacket:
		return appendNumbers(b, p.turn), nil
	case noticePacket:
		return appendPlan(b, p.plan), nil
	case abortPacket:
		return p.appendPayload(b)
	}
	return b, nil // a credit packet has no body
}

func (p *Packet) appendPayload(b []byte) ([]byte, error) {
	switch value := p.payload.(type) {
	case encodedPayload:
		return append(b, value...), nil
	case *InstanceError:
		failure := wireFailure{Instance: value.Instance, Position: value.Position, Message: value.Err.Error()}
		encoded, err := json.Marshal(failure)
		return append(b, encoded...), err
	}
	encoded, err := payload.Marshal(p.payload)
	if err != nil {
		name := p.protocol.eventAt(p.plan.path, p.place).Name
		return nil, fmt.Errorf("message %s to %s: %w", name, p.To(), err)
	}
	return append(b, encoded...), nil
}

func appendNumbers(b []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, n)
	}
	return b
}

// appendPlan writes a plan, which may be nil. Of its path it writes only the decisions, which the reader takes again.
func appendPlan(b []byte, p *plan) []byte {
	if p == nil {
		return append(b, wireNoPlan)
	}
	b = appendNumbers(b, uint64(p.path.from+wireNodeOffset), p.number, uint64(len(p.path.branches)))
	for _, branch := range p.path.branches {
		b = appendNumbers(b, uint64(branch))
	}
	return appendNumbers(b, p.turns...)
}

// Decode reads a packet. It checks that the packet is whole, and that its plans are
// paths of the graph. Whether it fits the run is for the receiver's machine to check.
func (p *Protocol) Decode(data []byte) (*Packet, error) {
	p.prepare()
	if len(data) < wireHeaderSize || data[0] != wireVersion {
		return nil, fmt.Errorf("%w: not a packet of wire format %d", ErrProtocol, wireVersion)
	}
	if binary.BigEndian.Uint64(data[1:]) != p.Fingerprint {
		return nil, ErrVersion
	}
	r := wireReader{protocol: p, data: data[wireHeaderSize:]}
	packet := &Packet{protocol: p}
	packet.kind = packetKind(r.numberBelow(math.MaxUint8 + 1))
	packet.from = r.numberBelow(len(p.Instances))
	packet.to = r.numberBelow(len(p.Instances))
	packet.credit = r.number()
	r.readBody(packet)
	if r.damaged {
		return nil, fmt.Errorf("%w: a damaged packet", ErrProtocol)
	}
	return packet, nil
}

// A wireReader reads the fields of a packet. In place of a bad one it returns zero
// and sets damaged, so that one check at the end is enough.
type wireReader struct {
	protocol *Protocol
	data     []byte // what is still to be read
	damaged  bool
}

func (r *wireReader) require(condition bool) {
	if !condition {
		r.damaged = true
	}
}

func (r *wireReader) readBody(packet *Packet) {
	switch packet.kind {
	case messagePacket:
		packet.place = r.numberBelow(math.MaxInt32)
		packet.plan = r.plan()
		packet.next = r.plan()
		packet.payload = encodedPayload(slices.Clone(r.data))
		r.require(packet.plan != nil)
	case releasePacket:
		packet.turn = r.number()
	case noticePacket:
		packet.plan = r.plan()
		r.require(packet.plan != nil)
	case abortPacket:
		var failure wireFailure
		err := json.Unmarshal(r.data, &failure)
		r.require(err == nil)
		packet.payload = &InstanceError{
			Instance: failure.Instance,
			Position: failure.Position,
			Err:      errors.New(failure.Message),
		}
	default:
		r.require(packet.kind == creditPacket)
	}
}

func (r *wireReader) number() uint64 {
	n, size := binary.Uvarint(r.data)
	if size <= 0 {
		r.damaged = true
		return 0
	}
	r.data = r.data[size:]
	return n
}

func (r *wireReader) numberBelow(limit int) int {
	n := r.number()
	if n >= uint64(limit) {
		r.damaged = true
		return 0
	}
	return int(n)
}

// plan reads what appendPlan wrote. It builds the path by taking the same decisions,
// so a peer cannot name one that the graph does not have.
func (r *wireReader) plan() *plan {
	p := r.protocol
	first := r.numberBelow(len(p.Nodes) + wireNodeOffset)
	if first == wireNoPlan {
		return nil
	}
	result := &plan{path: p.firstPlan.path, number: r.number()}
	if from := first - wireNodeOffset; from != noNode {
		r.require(p.Nodes[from].Rule != PassThrough)
		result.path = &p.emptyAfter[from]
	}
	for branches := r.number(); branches > 0 && !r.damaged; branches-- {
		// A segment that is not open has no extensions, so any branch after its end is refused.
		branch := r.numberBelow(len(result.path.extensions))
		if !r.damaged {
			result.path = p.extend(result.path, branch)
		}
	}
	r.require(!result.path.open)
	result.turns = result.turnStorage[:0]
	for range p.Instances {
		result.turns = append(result.turns, r.number())
	}
	return result
}
