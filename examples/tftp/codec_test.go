package main

import (
	"bytes"
	"encoding/binary"
	"testing"
)

func FuzzCodec(f *testing.F) {
	seeds := []string{readRequest("a") + "tsize\x000\x00", "\x00\x01ab", ack(7), failure(1) + "no\x00", ""}
	for _, packet := range seeds {
		f.Add([]byte(packet))
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		var faithful bool
		switch m := parse(packet).(type) {
		case RequestMessage:
			faithful = bytes.HasPrefix(packet, []byte("\x00\x01"+m.Name+"\x00"))
		case AckMessage:
			faithful = bytes.HasPrefix(packet, binary.BigEndian.AppendUint16([]byte{0, opAck}, m.Block))
		case ErrorMessage:
			faithful = parse(format(m)) == m
		case illegal:
			faithful = m.Code != notDefined
		}
		if !faithful {
			t.Errorf("%q is read as %#v", packet, parse(packet))
		}
	})
}
