package main

import (
	"bytes"
	"encoding/binary"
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
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

var served = map[string][]byte{"empty": {}, "whole": noise(4 * blockSize), "odd": noise(40_001), "text": []byte("a\nb\r")}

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
	root, err := os.OpenRoot(dir)
	check(t, err)
	listener := listen(t)
	var serving sync.WaitGroup
	serving.Go(func() { _ = server{root, timeout, tries}.serve(t.Context(), listener) })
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

func TestCurlFetches(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil && os.Getenv("Z120_ALL_TOOLS") == "" {
		t.Skip(err)
	}
	address := start(t, time.Second, 3)
	for name, want := range served {
		if got, err := exec.CommandContext(t.Context(), "curl", "-sS", "--noproxy", "*", "tftp://"+address.String()+"/"+name).Output(); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: %d bytes, %v", name, len(got), err)
		}
	}
}

// badNetwork relays between one client and the server, and drops, doubles or holds back a fifth of the packets.
func badNetwork(proxy net.PacketConn, server net.Addr) (mishaps [3]int) {
	random := rand.New(rand.NewPCG(1, 1))
	var client, transfer net.Addr
	var held func()
	for {
		packet := make([]byte, maxPacket)
		size, to, err := proxy.ReadFrom(packet)
		switch {
		case err != nil:
			return mishaps
		case packet[1] == opRead:
			client, to = to, server
		case to.String() == client.String():
			to = transfer
		case transfer == nil || to.String() == transfer.String():
			transfer, to = to, client
		default:
			continue
		}
		send, earlier := func() { _, _ = proxy.WriteTo(packet[:size], to) }, held
		fate := random.IntN(15)
		if held = nil; fate < len(mishaps) {
			mishaps[fate]++
		}
		switch fate {
		case 0:
		case 1:
			held = send
		case 2:
			send()
			fallthrough
		default:
			send()
		}
		if earlier != nil {
			earlier()
		}
	}
}

func TestFileArrivesWholeOverABadNetwork(t *testing.T) {
	address, proxy, mishaps := start(t, 20*time.Millisecond, 100), listen(t), make(chan [3]int)
	go func() { mishaps <- badNetwork(proxy, address) }()
	got, err := fetch(proxy.LocalAddr(), "odd")
	_ = proxy.Close()
	if counts := <-mishaps; err != nil || !bytes.Equal(got, served["odd"]) || min(counts[0], counts[1], counts[2]) == 0 {
		t.Error(len(got), "bytes,", err, counts)
	}
}

// exchange sends the packets, and returns the next that comes.
func exchange(t *testing.T, client net.PacketConn, to net.Addr, packets ...string) (string, net.Addr) {
	t.Helper()
	for _, packet := range packets {
		_, err := client.WriteTo([]byte(packet), to)
		check(t, err)
	}
	check(t, client.SetReadDeadline(time.Now().Add(time.Minute)))
	packet := make([]byte, maxPacket)
	size, from, err := client.ReadFrom(packet)
	check(t, err)
	return string(packet[:size]), from
}

func TestDuplicateAckIsNotAnswered(t *testing.T) {
	client := listen(t)
	_, transfer := exchange(t, client, start(t, time.Hour, 1), "\x00\x01odd\x00octet\x00")
	second, _ := exchange(t, client, transfer, "\x00\x04\x00\x01")
	if third, _ := exchange(t, client, transfer, "\x00\x04\x00\x01", "\x00\x04\x00\x01", "\x00\x04\x00\x02"); second[3] != 2 || third[3] != 3 {
		t.Errorf("the blocks %d and %d came", second[3], third[3])
	}
}

func TestServerResendsAndGivesUp(t *testing.T) {
	client := listen(t)
	packet, _ := exchange(t, client, start(t, 10*time.Millisecond, 3), "\x00\x01text\x00NetASCII\x00")
	for range 3 {
		if packet != "\x00\x03\x00\x01a\r\nb\r\x00" {
			t.Fatalf("%q", packet)
		}
		packet, _ = exchange(t, client, nil)
	}
	if !strings.Contains(packet, "no acknowledgement") {
		t.Errorf("%q", packet)
	}
}

func TestWriteIsRefused(t *testing.T) {
	if packet, _ := exchange(t, listen(t), start(t, time.Hour, 1), "\x00\x02new\x00octet\x00"); !strings.HasPrefix(packet, "\x00\x05\x00\x02") {
		t.Errorf("%q", packet)
	}
}

func FuzzCodec(f *testing.F) {
	for _, packet := range []string{"\x00\x01a\x00octet\x00tsize\x000\x00", "\x00\x01ab", "\x00\x04\x00\x07", "\x00\x05\x00\x01no\x00", ""} {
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
