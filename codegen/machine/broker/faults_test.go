package broker

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var mail = msgtest.Chart("Mail", "p q letter")

// play gives an instance long enough to fail, and fails if it is still waiting.
func play(t *testing.T, instance int, transport *NATSTransport) error {
	t.Helper()
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	err := trial.New(t, mail).Play(ctx, instance, 1, transport)
	if ctx.Err() != nil {
		t.Fatal("no end:", err)
	}
	return err
}

func TestUsedIDIsRefused(t *testing.T) {
	conn := newBroker(t).connect(t)
	for round, want := range []error{nil, errUsedID} {
		for instance := range 2 {
			if err := play(t, instance, &NATSTransport{Conn: conn, Run: "used"}); !errors.Is(err, want) {
				t.Errorf("round %d, instance %d: %v", round, instance, err)
			}
		}
	}
	if _, err := conn.Request("z120.Mail.old.q", []byte(trial.StoredPacket), time.Minute); err != nil {
		t.Fatal(err)
	}
	if err := play(t, 0, &NATSTransport{Conn: conn, Run: "old"}); !errors.Is(err, errUsedID) {
		t.Error("a run that claimed no seat:", err)
	}
}

func TestErrorsThatCannotPassEndTheRun(t *testing.T) {
	for _, c := range []struct {
		denied   string
		instance int
		want     error
	}{
		{"z120.Mail.1.q", 0, nats.ErrPermissionViolation},
		{"$JS.API.STREAM.>", 0, nats.ErrPermissionViolation},
		{"$JS.API.CONSUMER.CREATE.>", 1, nats.ErrPermissionViolation},
		{"$JS.API.CONSUMER.MSG.>", 1, nats.ErrPermissionViolation},
		{"z120.*.*.p%joined", 0, nil},
	} {
		conn := newBroker(t, denying(c.denied)).connectQuietly(t)
		err := play(t, c.instance, &NATSTransport{Conn: conn, Run: "1", Timeout: 200 * time.Millisecond})
		if !errors.Is(err, c.want) {
			t.Errorf("without %s: %v", c.denied, err)
		}
	}
	conn := newBroker(t).connect(t)
	js, _ := jetstream.New(conn)
	for want, config := range map[string]jetstream.StreamConfig{
		"no response from stream": {Name: "elsewhere", Subjects: []string{"other.>"}},
		"drops packets": {
			Name: "forgetful", Subjects: []string{"forgetful.>"}, Retention: jetstream.InterestPolicy,
		},
	} {
		if _, err := js.CreateStream(t.Context(), config); err != nil {
			t.Fatal(err)
		}
		err := play(t, 0, &NATSTransport{Conn: conn, Run: "1", Stream: config.Name, Patience: time.Millisecond})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Error(err)
		}
	}
}

type slowLink struct{ net.Conn }

func (l slowLink) Write(b []byte) (int, error) {
	time.Sleep(30 * time.Millisecond)
	return l.Conn.Write(b)
}

func (slowLink) Dial(network, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(context.Background(), network, address)
	return slowLink{conn}, err
}

func TestSlowLinkGetsGoing(t *testing.T) {
	conn, err := nats.Connect(newBroker(t).ClientURL(), nats.SetCustomDialer(slowLink{}))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	for instance := range 2 {
		if err := play(t, instance, &NATSTransport{Conn: conn, Run: "1", Timeout: 5 * time.Millisecond}); err != nil {
			t.Error(err)
		}
	}
}

func TestStreamIsReplicatedInACluster(t *testing.T) {
	ports := make([]int, 3)
	var routes []*url.URL
	for i := range ports {
		listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		ports[i] = int(netip.MustParseAddrPort(listener.Addr().String()).Port())
		routes = append(routes, &url.URL{Scheme: "nats", Host: listener.Addr().String()})
		_ = listener.Close()
	}
	var brokers []*testBroker
	for _, port := range ports {
		brokers = append(brokers, newBroker(t, func(o *server.Options) {
			o.ServerName = fmt.Sprint("s", port)
			o.Cluster = server.ClusterOpts{Name: "c", Host: "127.0.0.1", Port: port}
			o.Routes = routes
		}))
	}
	knowsAll := func(b *testBroker) bool { return len(b.JetStreamClusterPeers()) == len(ports) }
	for !slices.ContainsFunc(brokers, knowsAll) {
		time.Sleep(20 * time.Millisecond)
	}
	conn := brokers[0].connect(t)
	transport := &NATSTransport{Conn: conn, Run: "1"}
	if err := errors.Join(play(t, 0, transport), play(t, 1, transport)); err != nil {
		t.Fatal(err)
	}
	js, _ := jetstream.New(conn)
	if stream, err := js.Stream(t.Context(), "z120"); err != nil || stream.CachedInfo().Config.Replicas != 3 {
		t.Error(stream, err)
	}
}
