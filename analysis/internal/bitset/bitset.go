// Package bitset has sets of small numbers. Sets that meet must have been made with the same size.
package bitset

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A Set holds numbers below its size. The number n is bit n%64 of word n/64.
type Set []uint64

// words returns the length of a Set for numbers below size.
func words(size int) int { return (size + 63) / 64 }

// New returns a set for numbers below size.
func New(size int, members ...int) Set {
	s := make(Set, words(size))
	for _, member := range members {
		s.Add(member)
	}
	return s
}

// Add puts n in the set.
func (s Set) Add(n int) { s[n/64] |= 1 << (n % 64) }

// Has reports whether n is in the set.
func (s Set) Has(n int) bool { return s[n/64]&(1<<(n%64)) != 0 }

// With returns a copy that also holds n.
func (s Set) With(n int) Set {
	s = slices.Clone(s)
	s.Add(n)
	return s
}

// Union adds the members of t, and reports whether any was new.
func (s Set) Union(t Set) (grew bool) {
	for i, word := range t {
		grew = grew || word&^s[i] != 0
		s[i] |= word
	}
	return grew
}

// UnionExcept is Union without the members of except.
func (s Set) UnionExcept(t, except Set) (grew bool) {
	for i, word := range t {
		word &^= except[i]
		grew = grew || word&^s[i] != 0
		s[i] |= word
	}
	return grew
}

// Within reports whether every member is in t.
func (s Set) Within(t Set) bool {
	for i, word := range s {
		if word&^t[i] != 0 {
			return false
		}
	}
	return true
}

// Meets reports whether some member is in t.
func (s Set) Meets(t Set) bool {
	for i, word := range s {
		if word&t[i] != 0 {
			return true
		}
	}
	return false
}

// Len returns the number of members.
func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the members in ascending order.
func (s Set) All(yield func(int) bool) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 { // which clears the lowest bit
			if !yield(64*i + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// Members returns the members in ascending order.
func (s Set) Members() []int {
	members := make([]int, 0, s.Len())
	for member := range s.All {
		members = append(members, member)
	}
	return members
}

// Key returns the set as a map key.
func (s Set) Key() string {
	key := make([]byte, 0, 8*len(s))
	for _, word := range s {
		key = binary.AppendUvarint(key, word)
	}
	return string(key)
}

// Hash is the same for equal sets, and seldom for others.
func (s Set) Hash() (hash uint64) {
	const goldenRatio = 0x9E3779B97F4A7C15 // the multiplier of Fibonacci hashing
	for _, word := range s {
		hash = bits.RotateLeft64(hash*goldenRatio, 29) ^ word
	}
	return hash
}

// A Matrix is a list of sets of one size, its rows, in one allocation.
type Matrix struct {
	// Cells holds the rows one after another. It serves to compare matrices, and to key them, as wholes.
	Cells Set
	width int // words in a row
}

// NewMatrix returns empty rows for numbers below size.
func NewMatrix(rows, size int) Matrix {
	return Matrix{Cells: make(Set, rows*words(size)), width: words(size)}
}

// Row returns one set, which shares the matrix's memory.
func (m Matrix) Row(i int) Set { return m.Cells[i*m.width : (i+1)*m.width] }

// Clone returns a copy.
func (m Matrix) Clone() Matrix { return Matrix{Cells: slices.Clone(m.Cells), width: m.width} }

// UnionOfRows adds the members of some rows to a set, and returns it.
func (m Matrix) UnionOfRows(into, rows Set) Set {
	for column := range into {
		into[column] |= m.unionInColumn(rows, column)
	}
	return into
}

// LenOfUnion returns how many numbers are in at least one of some rows.
func (m Matrix) LenOfUnion(rows Set) (n int) {
	for column := range m.width {
		n += bits.OnesCount64(m.unionInColumn(rows, column))
	}
	return n
}

// unionInColumn returns one word of the union of some rows.
func (m Matrix) unionInColumn(rows Set, column int) (union uint64) {
	for i, word := range rows {
		for ; word != 0; word &= word - 1 {
			row := 64*i + bits.TrailingZeros64(word)
			union |= m.Cells[row*m.width+column]
		}
	}
	return union
}
