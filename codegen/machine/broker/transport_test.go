package broker

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A testBroker is a real server on loopback, which keeps its port and its store over a restart.
type testBroker struct {
	*server.Server
	options server.Options
}

func newBroker(t *testing.T, adjust ...func(*server.Options)) *testBroker {
	t.Helper()
	b := &testBroker{options: server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoSigs: true,
	}}
	for _, change := range adjust {
		change(&b.options)
	}
	if err := b.start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.stop)
	return b
}

func (b *testBroker) start() (err error) {
	b.Server, err = server.NewServer(b.options.Clone())
	if err != nil {
		return err
	}
	b.Start()
	if !b.ReadyForConnections(time.Minute) {
		return errors.New("the broker did not start")
	}
	if address, ok := b.Addr().(*net.TCPAddr); ok {
		b.options.Port = address.Port
	}
	return nil
}

func (b *testBroker) stop() {
	b.Shutdown()
	b.WaitForShutdown()
}

func (b *testBroker) connect(t *testing.T) *nats.Conn {
	t.Helper()
	conn, err := nats.Connect(b.ClientURL(), nats.MaxReconnects(-1), nats.ReconnectWait(10*time.Millisecond))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

func TestRunsSurviveRestartsOfTheBroker(t *testing.T) {
	b := newBroker(t)
	p := trial.New(t, trial.Text)
	conns := map[string]*nats.Conn{}
	for _, name := range p.Instances {
		conns[name] = b.connect(t)
	}
	var events, restarts atomic.Int64
	restart := machine.WithObserver(func(machine.TraceEvent) {
		if n := events.Add(1); n == 2000 || n == 8000 {
			b.stop()
			if err := b.start(); err != nil {
				t.Error(err)
			}
			restarts.Add(1)
		}
	})
	trial.Many(t, 1000, 50, func(ctx context.Context, number uint64) error {
		return p.Run(ctx, number, func(instance string) machine.Transport {
			return &NATSTransport{Conn: conns[instance], Run: fmt.Sprint("run.", number, " *>")}
		}, restart)
	})
	if restarts.Load() != 2 {
		t.Errorf("%d restarts in %d events", restarts.Load(), events.Load())
	}
}

func TestInstancesNeedNotMeet(t *testing.T) {
	b := newBroker(t)
	text := msgtest.Chart("Mail", "p q letter")
	p := trial.New(t, text)
	conn := b.connect(t)
	for _, run := range []string{"same", "changed"} {
		if err := p.Play(t.Context(), 0, 1, &NATSTransport{Conn: conn, Run: run}); err != nil {
			t.Fatal(err)
		}
	}
	b.stop()
	if err := b.start(); err != nil {
		t.Fatal(err)
	}
	if err := p.Play(t.Context(), 1, 1, &NATSTransport{Conn: conn, Run: "same"}); err != nil {
		t.Error(err)
	}
	changed := trial.New(t, strings.ReplaceAll(text, "letter", "parcel"))
	err := changed.Play(t.Context(), 1, 1, &NATSTransport{Conn: conn, Run: "changed"})
	if !errors.Is(err, machine.ErrVersion) {
		t.Error(err)
	}
}

// Packets that wait in a broker outlive the release that wrote them, so this one must never change.
func TestStoredPacketOfFormat1IsRead(t *testing.T) {
	conn := newBroker(t).connect(t)
	p := trial.New(t, msgtest.Chart("Mail", "p q letter"))
	if err := p.Play(t.Context(), 0, 1, &NATSTransport{Conn: conn, Run: "makes the stream"}); err != nil {
		t.Fatal(err)
	}
	if _, err := conn.Request("z120.Mail.run%2e1.q", []byte(trial.StoredPacket), time.Minute); err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	if err := p.Play(ctx, 1, 1, &NATSTransport{Conn: conn, Run: "run.1"}); err != nil {
		t.Error(err)
	}
}

func TestGeneratedPackageBuildsAndVets(t *testing.T) {
	g := msgtest.Lower(t, trial.Text)
	options := golang.Options{Main: true, Transports: []golang.Transport{golang.NATS, golang.TCP}}
	files, err := golang.Generate(analysis.New(g, source.Limits{}), options)
	arguments := []string{"vet"}
	folder := t.TempDir()
	for _, file := range files {
		arguments = append(arguments, filepath.Join(folder, file.Name))
		err = errors.Join(err, os.WriteFile(filepath.Join(folder, file.Name), file.Text, 0o666))
	}
	output, failure := exec.CommandContext(t.Context(), "go", arguments...).CombinedOutput()
	if err != nil || failure != nil {
		t.Errorf("%v, %v: %s", err, failure, output)
	}
}
