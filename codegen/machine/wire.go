package machine

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/z120c/z120c/codegen/machine/payload"
)

// wireVersion is the first byte of every packet. Later releases must go on reading each one.
const wireVersion = 1

// ErrVersion marks a peer that was generated from another version of the specification.
var ErrVersion = errors.New("the peer was generated from another version of the specification")

// MarshalBinary returns the packet in the wire format, which Endpoint.Decode reads.
func (p *Packet) MarshalBinary() ([]byte, error) { return p.AppendBinary(nil) }

// AppendBinary appends what MarshalBinary returns.
func (p *Packet) AppendBinary(b []byte) ([]byte, error) {
	b = binary.BigEndian.AppendUint64(append(b, wireVersion), p.protocol.Fingerprint)
	b = appendNumbers(b, uint64(p.kind), uint64(p.from), uint64(p.to), p.credit)
	switch p.kind {
	case releasePacket:
		return appendNumbers(b, p.turn), nil
	case noticePacket:
		return appendPlan(b, p.plan), nil
	case creditPacket:
		return b, nil
	case messagePacket:
		b = appendPlan(appendPlan(appendNumbers(b, uint64(p.place)), p.plan), p.next)
	}
	switch value := p.payload.(type) {
	case encodedPayload:
		return append(b, value...), nil
	case *InstanceError:
		encoded, err := json.Marshal(wireFailure{value.Instance, value.Position, value.Err.Error()})
		return append(b, encoded...), err
	}
	encoded, err := payload.Marshal(p.payload)
	if err != nil {
		return nil, fmt.Errorf("message %s to %s: %w", p.protocol.eventAt(p.plan.path, p.place).Name, p.To(), err)
	}
	return append(b, encoded...), nil
}

type wireFailure struct {
	Instance string `json:"instance"`
	Position string `json:"position"`
	Message  string `json:"message"`
}

func appendNumbers(b []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, n)
	}
	return b
}

func appendPlan(b []byte, p *plan) []byte {
	if p == nil {
		return append(b, 0)
	}
	b = appendNumbers(b, uint64(p.path.from+2), p.number, uint64(len(p.path.branches)))
	for _, branch := range p.path.branches {
		b = appendNumbers(b, uint64(branch))
	}
	return appendNumbers(b, p.turns...)
}

// A wireReader goes on after a fault, with zeros, so that one check at the end is enough.
type wireReader struct {
	protocol *Protocol
	data     []byte
	bad      bool
}

// Decode checks that a packet is whole, and that its plans are paths of the graph.
func (p *Protocol) Decode(data []byte) (*Packet, error) {
	const header = 1 + 8
	switch p.prepare(); {
	case len(data) < header || data[0] != wireVersion:
		return nil, fmt.Errorf("%w: not a packet of wire format %d", ErrProtocol, wireVersion)
	case binary.BigEndian.Uint64(data[1:]) != p.Fingerprint:
		return nil, ErrVersion
	}
	r := wireReader{protocol: p, data: data[header:]}
	packet := &Packet{protocol: p, kind: packetKind(r.below(256)), from: r.below(len(p.Instances)), to: r.below(len(p.Instances)), credit: r.number()}
	if r.readBody(packet); r.bad {
		return nil, fmt.Errorf("%w: a damaged packet", ErrProtocol)
	}
	return packet, nil
}

func (r *wireReader) readBody(packet *Packet) {
	switch packet.kind {
	case messagePacket:
		packet.place, packet.plan, packet.next = r.below(1<<31-1), r.plan(), r.plan()
		packet.payload, r.bad = encodedPayload(slices.Clone(r.data)), r.bad || packet.plan == nil
	case releasePacket:
		packet.turn = r.number()
	case noticePacket:
		packet.plan = r.plan()
		r.bad = r.bad || packet.plan == nil
	case creditPacket:
	case abortPacket:
		var failure wireFailure
		r.bad = r.bad || json.Unmarshal(r.data, &failure) != nil
		packet.payload = &InstanceError{failure.Instance, failure.Position, errors.New(failure.Message)}
	default:
		r.bad = true
	}
}

func (r *wireReader) number() uint64 {
	n, size := binary.Uvarint(r.data)
	if size <= 0 {
		r.bad = true
		return 0
	}
	r.data = r.data[size:]
	return n
}

func (r *wireReader) below(limit int) int {
	n := r.number()
	if n >= uint64(limit) {
		r.bad = true
		return 0
	}
	return int(n)
}

func (r *wireReader) plan() *plan {
	p := r.protocol
	from := r.below(len(p.Nodes)+2) - 2
	if from < -1 {
		return nil
	}
	read := &plan{path: p.first.path, number: r.number()}
	if from >= 0 {
		read.path, r.bad = &p.origins[from], r.bad || p.Nodes[from].Rule == PassThrough
	}
	for branches := r.number(); branches > 0 && !r.bad; branches-- {
		if branch := r.below(len(read.path.longer)); !r.bad {
			read.path = p.extend(read.path, branch)
		}
	}
	read.turns, r.bad = read.few[:0], r.bad || read.path.open
	for range p.Instances {
		read.turns = append(read.turns, r.number())
	}
	return read
}
