package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// mosquitto starts a broker on loopback, and returns its address.
func mosquitto(t *testing.T, allowsAnonymous bool) string {
	t.Helper()
	program, err := exec.LookPath("mosquitto")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/mosquitto") // which is not on the path of a user
	}
	if err != nil && os.Getenv("Z120_ALL_TOOLS") == "" {
		t.Skip("mosquitto is not installed")
	}
	must(t, err)
	for range 3 { // another process may take the port first
		free := listen(t)
		address := free.Addr().(*net.TCPAddr)
		must(t, free.Close())
		config := fmt.Sprintf("listener %d 127.0.0.1\nallow_anonymous %t\n", address.Port, allowsAnonymous)
		if startMosquitto(t, program, config) {
			return address.String()
		}
	}
	t.Fatal("mosquitto does not start")
	return ""
}

// startMosquitto reports whether the broker has come to listen.
func startMosquitto(t *testing.T, program, config string) bool {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mosquitto.conf")
	must(t, os.WriteFile(path, []byte(config), 0o600))
	broker := exec.CommandContext(t.Context(), program, "-c", path)
	log, err := broker.StderrPipe()
	must(t, err)
	must(t, broker.Start())
	t.Cleanup(func() { _ = broker.Wait() })
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if strings.HasSuffix(lines.Text(), " running") {
			return true
		}
	}
	return false
}

// A relay passes packets between the client and the broker, and counts the publications in flight.
type relay struct {
	mu           sync.Mutex
	flying, most int
	ids          []string // of the publications
}

func (r *relay) start(t *testing.T, broker string) (address string) {
	t.Helper()
	listener := listen(t)
	toBroker, err := new(net.Dialer).DialContext(t.Context(), "tcp", broker)
	must(t, err)
	go func() {
		toClient, err := listener.Accept()
		if err != nil {
			return
		}
		go pass(toClient, toBroker, r.noteFromBroker)
		pass(toBroker, toClient, r.noteFromClient)
	}()
	return listener.Addr().String()
}

func pass(to, from net.Conn, note func(packet string)) {
	defer func() { _ = to.Close() }()
	for input := bufio.NewReader(from); ; {
		packet, err := readPacket(input)
		if err != nil {
			return
		}
		note(packet)
		if _, err := io.WriteString(to, packet); err != nil {
			return
		}
	}
}

func (r *relay) noteFromClient(packet string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if packet[0] == 0x32 {
		r.flying++
		r.most = max(r.most, r.flying)
		_, afterTopic, _ := strings.Cut(packet, "\x00\x01t")
		r.ids = append(r.ids, afterTopic[:2])
	}
}

func (r *relay) noteFromBroker(packet string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if packet[0] == 0x40 {
		r.flying--
	}
}

// echo publishes lines, and returns what the client has printed when as many have come back.
func echo(t *testing.T, broker, lines string) (string, error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	flags := settings{broker: broker, topic: "t", count: strings.Count(lines, "\n"), keepAlive: atMost}
	var output strings.Builder
	err := run(ctx, flags, strings.NewReader(lines), &output)
	return output.String(), err
}

func wantEchoOfNumbers(t *testing.T, count int) {
	t.Helper()
	var r relay
	lines := numbers(count)
	output, err := echo(t, r.start(t, mosquitto(t, true)), lines)
	must(t, err)
	want(t, output, lines)

	r.mu.Lock()
	defer r.mu.Unlock()
	if r.most < 2 || r.most > 16 {
		t.Errorf("at most %d publications were in flight", r.most)
	}
	want(t, r.flying, 0)
	want(t, len(r.ids), count)
	for i, id := range r.ids {
		want(t, id, twoBytes(i%65535+1))
	}
}

func TestLinesComeBackFromMosquittoInOrder(t *testing.T) {
	t.Parallel()
	wantEchoOfNumbers(t, 2000)
}

func TestIdentifiersWrapWithMosquitto(t *testing.T) {
	skipUnlessLong(t)
	t.Parallel()
	wantEchoOfNumbers(t, 70_000)
}

func TestEmptyAndLongLinesComeBackFromMosquitto(t *testing.T) {
	t.Parallel()
	var lines strings.Builder
	for _, length := range []int{0, 122, 123, 0, 16_378, 16_379, chunk, 3 << 20, 0} {
		lines.WriteString(strings.Repeat("x", length) + "\n")
	}
	output, err := echo(t, mosquitto(t, true), lines.String())
	must(t, err)
	want(t, output, lines.String())
}

func TestMosquittoRefusesAClientWithoutAPassword(t *testing.T) {
	t.Parallel()
	_, err := echo(t, mosquitto(t, false), "a\n")
	wantError(t, err, "the broker has refused the connection: the client is not authorized")
}
