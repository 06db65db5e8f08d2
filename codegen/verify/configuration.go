package verify

import (
	"encoding/binary"
	"slices"
)

// A configuration is a state of the whole system, packed so that it can be a key. It is
// a list of the numbers that a space gives: first the state of each instance's machine,
// and then the packets in flight. These are sorted, since the network keeps no order.
type configuration string

const bytesPerNumber = 4

func pack(numbers []int) configuration {
	packed := make([]byte, 0, bytesPerNumber*len(numbers))
	for _, n := range numbers {
		packed = binary.LittleEndian.AppendUint32(packed, uint32(n))
	}
	return configuration(packed)
}

func (c configuration) unpack() []int {
	numbers := make([]int, len(c)/bytesPerNumber)
	for i := range numbers {
		at := i * bytesPerNumber
		numbers[i] = int(binary.LittleEndian.Uint32([]byte(c[at : at+bytesPerNumber])))
	}
	return numbers
}

// sortedSet sorts in place, and drops duplicates.
func sortedSet(configurations []configuration) []configuration {
	slices.Sort(configurations)
	return slices.Compact(configurations)
}

// setKey returns a key for the result of sortedSet. Each member is preceded by its length.
func setKey(set []configuration) string {
	var key []byte
	for _, c := range set {
		key = binary.LittleEndian.AppendUint32(key, uint32(len(c)))
		key = append(key, c...)
	}
	return string(key)
}
