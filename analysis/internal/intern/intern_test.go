package intern

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestATableAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var table Table
	numbers := map[string]int32{}
	for range 50_000 {
		key := make([]byte, random.IntN(9))
		for i := range key {
			key[i] = byte(random.IntN(4))
		}
		want, known := numbers[string(key)]
		if !known {
			want = int32(len(numbers))
			numbers[string(key)] = want
		}
		if number, isNew := table.Add(key); number != want || isNew == known {
			t.Fatalf("%v has number %d and is new: %v; want %d", key, number, isNew, want)
		}
	}
	for key, number := range numbers {
		if got := table.Key(number); string(got) != key {
			t.Fatalf("key %d is %v, want %v", number, got, []byte(key))
		}
	}
	if table.Len() != len(numbers) {
		t.Errorf("%d keys, want %d", table.Len(), len(numbers))
	}
}

func TestAKeyMayBeLargerThanABlock(t *testing.T) {
	var table Table
	keys := [][]byte{{1}, bytes.Repeat([]byte{7}, 3*largestBlock), {2}}
	for _, key := range keys {
		table.Add(key)
	}
	for i, key := range keys {
		if !bytes.Equal(table.Key(int32(i)), key) {
			t.Errorf("key %d has changed", i)
		}
	}
}

func TestNothingIsAllocatedForEachKey(t *testing.T) {
	allocations := testing.AllocsPerRun(1, func() {
		var table Table
		key := make([]byte, 3)
		for i := range 100_000 {
			key[0] = byte(i)
			key[1] = byte(i >> 8)
			key[2] = byte(i >> 16)
			table.Add(key)
		}
	})
	if allocations > 100 {
		t.Errorf("%v allocations for 100,000 keys", allocations)
	}
}
