package main

import (
	"encoding/binary"
	"fmt"
	"time"
)

// An encoder has what the client's packets hold beside the fields of their messages.
type encoder struct {
	clientID string
	topic    string
}

// appendPacket appends the packet of one of the client's messages.
func (e encoder) appendPacket(packet []byte, m Message) ([]byte, error) {
	switch m := m.(type) {
	case ConnectMessage:
		const (
			protocolLevel = 4
			cleanSession  = 0x02
		)
		// The seconds are rounded up, since 0 would turn the broker's own watchdog off.
		seconds := (m.KeepAlive + time.Second - 1) / time.Second
		body := appendString(nil, "MQTT")
		body = append(body, protocolLevel, cleanSession)
		body = binary.BigEndian.AppendUint16(body, uint16(seconds))
		body = appendString(body, e.clientID)
		return append(appendHeader(packet, connectHeader, len(body)), body...), nil
	case SubscribeMessage:
		body := binary.BigEndian.AppendUint16(nil, m.ID)
		body = appendString(body, e.topic)
		body = append(body, m.Qos)
		return append(appendHeader(packet, subscribeHeader, len(body)), body...), nil
	case PublishMessage: // the chart publishes only at QoS 1, so there is always an identifier
		packet = appendHeader(packet, publishHeader|m.Qos<<qosShift, 2+len(e.topic)+2+len(m.Text))
		packet = appendString(packet, e.topic)
		packet = binary.BigEndian.AppendUint16(packet, m.ID)
		return append(packet, m.Text...), nil
	case PubackMessage:
		return binary.BigEndian.AppendUint16(appendHeader(packet, pubackHeader, 2), m.ID), nil
	case PingreqMessage:
		return appendHeader(packet, pingreqHeader, 0), nil
	case DisconnectMessage:
		return appendHeader(packet, disconnectHeader, 0), nil
	}
	return packet, fmt.Errorf("a client has no packet for %s", m.MessageName())
}

func appendHeader(packet []byte, first byte, length int) []byte {
	return binary.AppendUvarint(append(packet, first), uint64(length))
}

func appendString(packet []byte, s string) []byte {
	return append(binary.BigEndian.AppendUint16(packet, uint16(len(s))), s...)
}
