package main

import (
	"math"
	"strings"
	"unicode/utf8"
)

// The first byte of each packet that is used here: its type, and the flags that the type prescribes (2.2).
const (
	connectHeader    = 0x10
	connackHeader    = 0x20
	publishHeader    = 0x30
	pubackHeader     = 0x40
	subscribeHeader  = 0x82
	subackHeader     = 0x90
	pingreqHeader    = 0xC0
	pingrespHeader   = 0xD0
	disconnectHeader = 0xE0
)

// The parts of the first byte of a PUBLISH (3.3.1). Its lowest bit marks a retained message, which is printed as any.
const (
	typeMask      = 0xF0
	duplicateFlag = 0x08
	qosMask       = 0x06
	qosShift      = 1
)

// The remaining length follows the first byte, in up to four bytes of seven bits each, the lowest first (2.2.3).
const (
	mostLengthBytes = 4
	longestBody     = 1<<(7*mostLengthBytes) - 1
)

// longestText returns the most bytes that one publication can carry, beside its topic and its identifier.
func longestText(topic string) int {
	return longestBody - (2 + len(topic)) - 2
}

// isTopicName reports whether a PUBLISH may have this topic (1.5.3, 4.7).
func isTopicName(topic string) bool {
	hasValidLength := 0 < len(topic) && len(topic) <= math.MaxUint16
	return hasValidLength && utf8.ValidString(topic) && !strings.ContainsAny(topic, "\x00+#")
}
