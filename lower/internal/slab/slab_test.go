package slab

import "testing"

func TestSlicesDoNotOverlap(t *testing.T) {
	var s Slab[int]
	var taken [][]int
	for i := range 300 {
		n := i * i % (maxBlock + 100)
		part := s.Take(n)
		if len(part) != n || cap(part) != n {
			t.Fatalf("Take(%d) has length %d and capacity %d", n, len(part), cap(part))
		}
		for j := range part {
			part[j] += i
		}
		taken = append(taken, part)
	}
	for i, part := range taken {
		for _, value := range part {
			if value != i {
				t.Fatalf("slice %d holds %d", i, value)
			}
		}
	}
}
