// Package slab allocates many small slices as parts of a few large ones.
package slab

// maxBlock is the length at which blocks stop growing.
const maxBlock = 2048

// A Slab hands out slices of zero values. The zero Slab is ready to use.
// One live slice keeps its whole block alive, so a Slab is for values that die together.
type Slab[T any] struct {
	free  []T // the rest of the newest block
	taken int
}

// Take returns a slice of length and capacity n, so that appending to it leaves its neighbours alone.
func (s *Slab[T]) Take(n int) []T {
	if n == 0 {
		return []T{}
	}
	s.taken += n
	if n > len(s.free) {
		// Blocks grow with what has been taken, so that a small input gets small ones.
		s.free = make([]T, max(n, min(s.taken, maxBlock)))
	}
	part := s.free[:n:n]
	s.free = s.free[n:]
	return part
}

// New returns a pointer to a zero value.
func (s *Slab[T]) New() *T { return &s.Take(1)[0] }
