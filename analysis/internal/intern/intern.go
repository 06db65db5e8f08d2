// Package intern numbers byte strings, for searches that reach millions of states.
//
// A Go map would allocate each key, and the garbage collector would have to follow them all.
// Here the keys lie side by side in a few large blocks, and nothing else holds a pointer.
package intern

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
)

// A Table numbers keys from 0, in the order in which they are first added. The zero value is empty.
type Table struct {
	// blocks hold each key behind its length. A block never grows, so a key is never copied or moved.
	blocks [][]byte
	places []place // by number
	// slots is a hash table with linear probing. Its size is a power of two, and it is at most three quarters full.
	slots []slot
	seed  maphash.Seed
}

type place struct{ block, offset uint32 }

// A slot keeps a part of the hash, so that other keys are seldom read, and none when the table grows.
type slot struct {
	hash   uint32
	number int32 // plus one; zero for a free slot
}

const (
	firstSlots   = 64
	firstBlock   = 512
	largestBlock = 1 << 20
)

// Len returns the number of keys.
func (t *Table) Len() int { return len(t.places) }

// Key returns the key with a number. It stays valid, and must not be changed.
func (t *Table) Key(number int32) []byte {
	at := t.places[number]
	stored := t.blocks[at.block][at.offset:]
	length, size := binary.Uvarint(stored)
	return stored[size : size+int(length)]
}

// Add returns the number of a key, which it copies if it is new.
func (t *Table) Add(key []byte) (number int32, isNew bool) {
	if 4*len(t.places) >= 3*len(t.slots) {
		t.grow()
	}
	hash := uint32(maphash.Bytes(t.seed, key))
	mask := uint32(len(t.slots) - 1)
	at := hash & mask
	for ; t.slots[at].number != 0; at = (at + 1) & mask {
		if s := t.slots[at]; s.hash == hash && bytes.Equal(t.Key(s.number-1), key) {
			return s.number - 1, false
		}
	}
	number = int32(len(t.places))
	t.slots[at] = slot{hash: hash, number: number + 1}
	t.store(key)
	return number, true
}

func (t *Table) store(key []byte) {
	needed := binary.MaxVarintLen32 + len(key)
	last := len(t.blocks) - 1
	if last < 0 || cap(t.blocks[last])-len(t.blocks[last]) < needed {
		size := firstBlock
		if last >= 0 {
			size = min(2*cap(t.blocks[last]), largestBlock)
		}
		t.blocks = append(t.blocks, make([]byte, 0, max(size, needed)))
		last++
	}
	block := t.blocks[last]
	t.places = append(t.places, place{block: uint32(last), offset: uint32(len(block))})
	block = binary.AppendUvarint(block, uint64(len(key)))
	t.blocks[last] = append(block, key...)
}

func (t *Table) grow() {
	old := t.slots
	if old == nil {
		t.seed = maphash.MakeSeed() // the numbers do not depend on it
	}
	t.slots = make([]slot, max(firstSlots, 2*len(old)))
	mask := uint32(len(t.slots) - 1)
	for _, s := range old {
		if s.number == 0 {
			continue
		}
		at := s.hash & mask
		for t.slots[at].number != 0 {
			at = (at + 1) & mask
		}
		t.slots[at] = s
	}
}
