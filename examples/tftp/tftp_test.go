package main

// These tests see the server only as a client does.

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pin/tftp/v3"
	"go.uber.org/goleak"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

var served = map[string][]byte{
	"empty": {},
	"whole": noise(4 * BlockSize),
	"odd":   noise(40_001),
	"text":  []byte("a\nb\r"),
	"lines": []byte("x" + strings.Repeat("\n", 40_000)),
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func listen(t *testing.T) net.PacketConn {
	t.Helper()
	socket, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { _ = socket.Close() })
	return socket
}

// start serves a folder that has a secret beside it, and a link to that in it.
func start(t *testing.T, timeout time.Duration, tries int) net.Addr {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "files")
	check(t, os.Mkdir(dir, 0o777))
	for name, data := range served {
		check(t, os.WriteFile(filepath.Join(dir, name), data, 0o666))
	}
	check(t, os.WriteFile(filepath.Join(dir, "../secret"), []byte("secret"), 0o666))
	_ = os.Symlink("../secret", filepath.Join(dir, "link"))
	return startIn(t, dir, timeout, tries)
}

func startIn(t *testing.T, dir string, timeout time.Duration, tries int) net.Addr {
	t.Helper()
	root, err := os.OpenRoot(dir)
	check(t, err)
	t.Cleanup(func() { _ = root.Close() })
	s := server{root: root, timeout: timeout, tries: tries}
	listener := listen(t)
	var serving sync.WaitGroup
	serving.Go(func() { _ = s.serve(t.Context(), listener) })
	t.Cleanup(serving.Wait)
	return listener.LocalAddr()
}

func fetch(address net.Addr, name string) ([]byte, error) {
	client, err := tftp.NewClient(address.String())
	if err != nil {
		return nil, err
	}
	client.SetTimeout(200 * time.Millisecond)
	client.SetRetries(50)
	client.SetBackoff(func(int) time.Duration { return 0 })
	file, err := client.Receive(name, "octet")
	var data bytes.Buffer
	if err == nil {
		_, err = file.WriteTo(&data)
	}
	return data.Bytes(), err
}

func TestLibraryFetches(t *testing.T) {
	address := start(t, time.Second, 3)
	for name, want := range served {
		if got, err := fetch(address, name); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: %d bytes, %v", name, len(got), err)
		}
	}
	for _, name := range []string{"../secret", "/../secret", "link", "missing", ".", ""} {
		if got, err := fetch(address, name); err == nil {
			t.Errorf("%q gave %q", name, got)
		}
	}
}

func needCurl(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("curl"); err != nil && os.Getenv("Z120_ALL_TOOLS") == "" {
		t.Skip(err)
	}
}

func wantFromCurl(t *testing.T, address net.Addr, name string, want []byte) {
	t.Helper()
	url := "tftp://" + address.String() + "/" + name
	got, err := exec.CommandContext(t.Context(), "curl", "-sS", "--noproxy", "*", url).Output()
	if err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s: %d bytes, %v", name, len(got), err)
	}
}

func TestCurlFetches(t *testing.T) {
	needCurl(t)
	address := start(t, time.Second, 3)
	for name, want := range served {
		wantFromCurl(t, address, name, want)
	}
}

func TestCurlFetchesMoreBlocksThanThereAreNumbers(t *testing.T) {
	msgtest.Long(t)
	needCurl(t)
	dir := t.TempDir()
	want := noise(66_000*BlockSize + 7)
	check(t, os.WriteFile(filepath.Join(dir, "large"), want, 0o666))
	wantFromCurl(t, startIn(t, dir, time.Second, 10), "large", want)
}

type mishaps struct{ dropped, delayed, doubled int }

// badNetwork relays between one client and the server until the proxy is closed.
// It drops, delays or doubles a fifth of the packets.
func badNetwork(proxy net.PacketConn, server net.Addr) mishaps {
	random := rand.New(rand.NewPCG(1, 1))
	var counts mishaps
	var client, transfer net.Addr
	var sendDelayed func()
	for {
		packet := make([]byte, maxPacket)
		size, from, err := proxy.ReadFrom(packet)
		var to net.Addr
		switch {
		case err != nil:
			return counts
		case packet[1] == opRead:
			client = from
			to = server
		case from.String() == client.String():
			to = transfer
		case transfer == nil || from.String() == transfer.String():
			transfer = from
			to = client
		default:
			continue
		}
		send := func() { _, _ = proxy.WriteTo(packet[:size], to) }
		sendEarlier := sendDelayed
		sendDelayed = nil
		switch random.IntN(15) {
		case 0:
			counts.dropped++
		case 1:
			counts.delayed++
			sendDelayed = send
		case 2:
			counts.doubled++
			send()
			send()
		default:
			send()
		}
		if sendEarlier != nil {
			sendEarlier()
		}
	}
}

func TestFileArrivesWholeOverABadNetwork(t *testing.T) {
	address := start(t, 20*time.Millisecond, 100)
	proxy := listen(t)
	result := make(chan mishaps)
	go func() { result <- badNetwork(proxy, address) }()
	got, err := fetch(proxy.LocalAddr(), "odd")
	_ = proxy.Close()
	counts := <-result
	if err != nil || !bytes.Equal(got, served["odd"]) || min(counts.dropped, counts.delayed, counts.doubled) == 0 {
		t.Error(len(got), "bytes,", err, counts)
	}
}

// A client sends and receives single packets, from one port.
type client struct {
	t      *testing.T
	socket net.PacketConn
}

func newClient(t *testing.T) client {
	t.Helper()
	return client{t: t, socket: listen(t)}
}

func readRequest(name string) string { return "\x00\x01" + name + "\x00octet\x00" }
func ack(block byte) string          { return string([]byte{0, 4, 0, block}) }
func data(block byte) string         { return string([]byte{0, 3, 0, block}) }
func failure(code byte) string       { return string([]byte{0, 5, 0, code}) }

func (c client) send(to net.Addr, packets ...string) {
	c.t.Helper()
	for _, packet := range packets {
		_, err := c.socket.WriteTo([]byte(packet), to)
		check(c.t, err)
	}
}

func (c client) receive(patience time.Duration) (string, net.Addr, error) {
	c.t.Helper()
	check(c.t, c.socket.SetReadDeadline(time.Now().Add(patience)))
	packet := make([]byte, maxPacket)
	size, from, err := c.socket.ReadFrom(packet)
	return string(packet[:size]), from, err
}

// expect returns the rest of the next packet, and where it came from.
func (c client) expect(prefix string) (string, net.Addr) {
	c.t.Helper()
	packet, from, err := c.receive(20 * time.Second)
	rest, ok := strings.CutPrefix(packet, prefix)
	if err != nil || !ok {
		c.t.Fatalf("the packet is %.40q, %v; want %q", packet, err, prefix)
	}
	return rest, from
}

func (c client) expectNothing() {
	c.t.Helper()
	if packet, _, err := c.receive(50 * time.Millisecond); !errors.Is(err, os.ErrDeadlineExceeded) {
		c.t.Fatalf("the packet is %.40q, %v; want none", packet, err)
	}
}

// waitUntilRead returns when the server has dealt with all that was sent to its well-known port.
func waitUntilRead(t *testing.T, address net.Addr) {
	t.Helper()
	c := newClient(t)
	c.send(address, readRequest("missing"))
	c.expect(failure(1))
}

func TestRefusals(t *testing.T) {
	address := start(t, time.Hour, 1)
	for packet, code := range map[string]byte{
		readRequest("missing"):     1,
		readRequest("link"):        2,
		readRequest("."):           2,
		"\x00\x02new\x00octet\x00": 2,
		"\x00\x01text\x00mail\x00": 4,
		"\x00\x01text\x00octet":    4,
		"\x00":                     4,
		ack(1):                     4,
	} {
		c := newClient(t)
		c.send(address, packet)
		c.expect(failure(code))
	}
}

func TestErrorIsNotAnswered(t *testing.T) {
	c := newClient(t)
	c.send(start(t, time.Hour, 1), failure(0)+"no\x00")
	c.expectNothing()
}

func TestOptionsAreIgnored(t *testing.T) {
	c := newClient(t)
	c.send(start(t, time.Hour, 1), readRequest("odd")+"blksize\x001024\x00tsize\x000\x00")
	if block, _ := c.expect(data(1)); len(block) != 512 {
		t.Error("the block has", len(block), "bytes")
	}
}

// In "lines", each border between blocks parts a CR from its LF.
func TestNetascii(t *testing.T) {
	address := start(t, time.Hour, 1)
	for name, want := range map[string]string{"text": "a\r\nb\r\x00", "lines": "x" + strings.Repeat("\r\n", 40_000)} {
		c := newClient(t)
		c.send(address, "\x00\x01"+name+"\x00NetASCII\x00")
		var got string
		for number := byte(1); len(got)%512 == 0; number++ {
			block, transfer := c.expect(data(number))
			c.send(transfer, ack(number))
			got += block
		}
		if got != want {
			t.Errorf("%s is %.40q, of %d bytes", name, got, len(got))
		}
	}
}

func TestDuplicateAckIsNotAnswered(t *testing.T) {
	c := newClient(t)
	c.send(start(t, time.Hour, 1), readRequest("odd"))
	_, transfer := c.expect(data(1))
	c.send(transfer, ack(1))
	c.expect(data(2))
	c.send(transfer, ack(1), ack(1), ack(2))
	c.expect(data(3))
}

func TestPacketFromAnotherPortDoesNotDisturb(t *testing.T) {
	c := newClient(t)
	c.send(start(t, time.Hour, 1), readRequest("odd"))
	_, transfer := c.expect(data(1))
	other := newClient(t)
	other.send(transfer, failure(0)+"no\x00", ack(1))
	other.expect(failure(5))
	other.expectNothing()
	c.expectNothing()
	c.send(transfer, ack(1))
	c.expect(data(2))
}

func TestServerBacksOffAndGivesUp(t *testing.T) {
	const timeout = 20 * time.Millisecond
	address := start(t, timeout, 4)
	c := newClient(t)
	began := time.Now()
	c.send(address, readRequest("text"))
	for range 4 {
		c.expect(data(1))
	}
	c.expect(failure(0))
	// A busy machine can only make it longer.
	if waited := time.Since(began); waited < (1+2+4+8)*timeout {
		t.Error("the server gave up after", waited)
	}
}

func TestDuplicateRequestStartsNoTransfer(t *testing.T) {
	address := start(t, time.Hour, 1)
	c := newClient(t)
	c.send(address, readRequest("whole"))
	for number := byte(1); number <= 5; number++ {
		_, transfer := c.expect(data(number))
		if number <= 2 {
			c.send(address, readRequest("whole"))
			waitUntilRead(t, address)
		}
		c.send(transfer, ack(number))
	}
	c.expectNothing()
}

func TestNewRequestJustAfterATransferIsServed(t *testing.T) {
	address := start(t, time.Hour, 1)
	c := newClient(t)
	for range 100 {
		c.send(address, readRequest("text"))
		_, transfer := c.expect(data(1))
		c.send(transfer, ack(1))
	}
	c.expectNothing()
}

func TestNewRequestThatOvertakesTheEndIsServed(t *testing.T) {
	for name, end := range map[string]string{"text": ack(1), "odd": failure(0) + "never mind\x00"} {
		address := start(t, time.Hour, 1)
		c := newClient(t)
		c.send(address, readRequest(name))
		_, transfer := c.expect(data(1))
		c.send(address, readRequest(name))
		waitUntilRead(t, address)
		c.send(transfer, end)
		c.expect(data(1))
	}
}

func TestClientThatStartsOverIsServed(t *testing.T) {
	address := start(t, 10*time.Millisecond, 1000)
	c := newClient(t)
	// await passes over the blocks that are sent again.
	await := func(prefix string) net.Addr {
		for range 20 {
			if packet, from := c.expect(""); strings.HasPrefix(packet, prefix) {
				return from
			}
		}
		t.Fatalf("%q has not come", prefix)
		return nil
	}
	c.send(address, readRequest("odd"))
	first := await(data(1))
	c.send(first, ack(1))
	await(data(2))
	await(data(2))
	c.send(address, readRequest("odd"))
	if second := await(data(1)); second.String() == first.String() {
		t.Error("the new transfer has the port of the old one")
	}
}
