package main

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"testing"
)

func decode(packet string) (Message, error) {
	d := decoder{input: bufio.NewReader(strings.NewReader(packet[1:]))}
	return d.readMessage(packet[0])
}

func encode(t *testing.T, m Message) string {
	t.Helper()
	packet, err := encoder{topic: "t"}.appendPacket(nil, m)
	must(t, err)
	return string(packet)
}

// The lengths are those of the table in section 2.2.3.
func TestRemainingLengths(t *testing.T) {
	for length, digits := range map[int]string{
		0: "\x00", 127: "\x7f",
		128: "\x80\x01", 16_383: "\xff\x7f",
		16_384: "\x80\x80\x01", 2_097_151: "\xff\xff\x7f",
		2_097_152: "\x80\x80\x80\x01", 268_435_455: "\xff\xff\xff\x7f",
	} {
		want(t, string(appendHeader(nil, '0', length)), "0"+digits)
		d := decoder{input: bufio.NewReader(strings.NewReader(digits))}
		got, err := d.readLength()
		must(t, err)
		want(t, got, length)
	}
}

func TestTheLongestTextFillsTheLongestPacket(t *testing.T) {
	besideTheText := encode(t, PublishMessage{Qos: 1, ID: 1})[2:]
	want(t, len(besideTheText)+longestText("t"), 268_435_455)
}

func TestMalformedPackets(t *testing.T) {
	for name, packet := range map[string]string{
		"a reserved type":            "\x00\x00",
		"a packet of a client":       pingreq,
		"a packet of QoS 2":          "\x50\x02\x00\x01",
		"reserved flags":             "\x41\x02\x00\x01",
		"a length of five bytes":     "\x30\xff\xff\xff\xff\x01",
		"a short CONNACK":            "\x20\x01\x00",
		"a session that is present":  "\x20\x02\x01\x00",
		"a long PUBACK":              "\x40\x03\x00\x01\x00",
		"a SUBACK for two filters":   "\x90\x04\x00\x01\x01\x01",
		"a PINGRESP with a body":     "\xd0\x01\x00",
		"QoS 3":                      "\x36\x05\x00\x01t\x00\x01",
		"a duplicate at QoS 0":       "\x38\x03\x00\x01t",
		"no topic":                   "\x30\x01\x00",
		"an empty topic":             "\x30\x02\x00\x00",
		"a topic beyond the end":     "\x30\x03\xff\xfft",
		"a wildcard in the topic":    "\x30\x03\x00\x01#",
		"a zero in the topic":        "\x30\x03\x00\x01\x00",
		"a topic that is not UTF-8":  "\x30\x05\x00\x03\xed\xa0\x80",
		"half an identifier":         "\x32\x04\x00\x01t\x01",
		"an identifier that is zero": atQoS1(0, "a"),
	} {
		if m, err := decode(packet); !errors.Is(err, errMalformed) {
			t.Errorf("%s gives %v and %v", name, m, err)
		}
	}
}

func TestALineMayBeAsLongAsTheLimit(t *testing.T) {
	const longest = 100
	fits := strings.Repeat("x", longest)
	reader := bufio.NewReaderSize(strings.NewReader(fits+"\n"+fits+"x\n"), 16)
	line, err := readLine(reader, longest)
	must(t, err)
	want(t, line, fits)
	_, err = readLine(reader, longest)
	wantError(t, err, "more than the 100 bytes")
}

// FuzzDecode checks that any bytes give a known error, or a message whose text is the end of the packet.
func FuzzDecode(f *testing.F) {
	const onlyALength = "\x30\xff\xff\xff\x7f"
	for _, packet := range []string{connack, suback, pingresp, puback(1), atQoS0("a"), atQoS1(1, "a"), onlyALength} {
		f.Add(packet[0], packet[1:])
	}
	f.Fuzz(func(t *testing.T, first byte, rest string) {
		input := string([]byte{first}) + rest
		m, err := decode(input)
		if err != nil {
			want(t, errors.Is(err, errMalformed) || errors.Is(err, io.EOF), true)
			return
		}
		packet, err := readPacket(bufio.NewReader(strings.NewReader(input)))
		must(t, err)
		if delivery, ok := m.(PublishMessage); ok {
			end := delivery.Text
			if delivery.Qos > 0 {
				end = twoBytes(int(delivery.ID)) + end
			}
			want(t, strings.HasSuffix(packet, end), true)
		}
	})
}

func FuzzPublish(f *testing.F) {
	f.Add(uint16(1), "")
	f.Add(uint16(65535), strings.Repeat("x", 200))
	f.Fuzz(func(t *testing.T, id uint16, text string) {
		m := PublishMessage{Qos: 1, ID: max(id, 1), Text: text}
		packet := encode(t, m)
		want(t, packet, atQoS1(int(m.ID), text))
		got, err := decode(packet)
		must(t, err)
		want(t, got, Message(m))
	})
}
