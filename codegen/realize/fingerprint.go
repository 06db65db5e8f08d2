package realize

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/lower/msg"
)

// fingerprint covers all that two instances must agree on, and so no comment, position or node name.
// Stored packets carry it, so any change to the bytes that are hashed is a change of the wire format.
func fingerprint(p *machine.Protocol, g *msg.Graph) uint64 {
	h := hasher{hash: sha256.New()}
	h.addTexts(p.Instances...)
	for _, chart := range p.Charts {
		h.addNumbers(len(chart))
		for _, e := range chart {
			h.addNumbers(int(e.Kind), e.Instance, e.Peer, e.Partner)
			h.addNumbers(e.After...)
			h.addTexts(e.Name)
			h.addTexts(g.Declarations[e.Name].Types...)
		}
	}
	for _, node := range p.Nodes {
		h.addNumbers(node.Chart, int(node.Rule), node.Leader)
		h.addNumbers(node.Next...)
	}
	h.flush()
	return binary.BigEndian.Uint64(h.hash.Sum(nil))
}

// A hasher hashes lists, and marks where each ends so that different lists give different bytes.
type hasher struct {
	hash    hash.Hash
	pending []byte
}

func (h *hasher) addNumbers(numbers ...int) {
	h.pending = binary.AppendUvarint(h.pending, uint64(len(numbers)))
	for _, n := range numbers {
		h.pending = binary.AppendVarint(h.pending, int64(n))
	}
}

func (h *hasher) addTexts(texts ...string) {
	const endOfList = 0xFF
	for _, text := range texts {
		h.pending = binary.AppendUvarint(h.pending, uint64(len(text)))
		h.pending = append(h.pending, text...)
	}
	h.pending = append(h.pending, endOfList)
	h.flush()
}

func (h *hasher) flush() {
	h.hash.Write(h.pending)
	h.pending = h.pending[:0]
}
