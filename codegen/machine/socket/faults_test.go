package socket

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// vanish passes on the greetings of the first connection, and then holds it open in silence. Later ones work.
func vanish(front net.Listener, target string) {
	var passing sync.WaitGroup
	defer passing.Wait()
	for first := true; ; first = false {
		near, err := front.Accept()
		if err != nil {
			return
		}
		far, err := dial(target)
		if err != nil {
			_ = near.Close()
			continue
		}
		for _, ends := range [][2]net.Conn{{near, far}, {far, near}} {
			passing.Go(func() {
				var to io.Writer = ends[1]
				if first {
					opening := make([]byte, 4096)
					n, _ := ends[0].Read(opening)
					_, _ = to.Write(opening[:n])
					to = io.Discard
				}
				_, _ = io.Copy(to, ends[0])
				_ = ends[0].Close()
				if !first {
					_ = ends[1].Close()
				}
			})
		}
	}
}

func TestVanishedPeerIsDialledAgain(t *testing.T) {
	p := trial.New(t, pingPong)
	n := newNetwork("", "p", "q")
	front := listen()
	var proxy sync.WaitGroup
	defer proxy.Wait()
	defer func() { _ = front.Close() }()
	target := n["p"].Addresses["q"]
	proxy.Go(func() { vanish(front, target) })
	n["p"].Addresses["q"] = front.Addr().String()
	n["p"].Silence = 300 * time.Millisecond
	log := watch(n["p"])
	ctx, stop := context.WithTimeout(t.Context(), 10*time.Second)
	defer stop()
	if err := p.Run(ctx, 1, n.transport); err != nil {
		t.Fatal(err)
	}
	log.await(t, "nothing has come for 300ms")
}

func TestQuietPeerIsNotTakenForGone(t *testing.T) {
	p := trial.New(t, pingPong)
	n := newNetwork("", "p", "q")
	n["p"].Silence = 300 * time.Millisecond
	log := watch(n["p"])
	think := machine.WithObserver(func(e machine.TraceEvent) {
		if e.Instance == "q" && e.Kind == "receive" {
			time.Sleep(time.Second)
		}
	})
	if err := p.Run(t.Context(), 1, n.transport, think); err != nil || len(log) > 0 {
		t.Error(err, len(log), "lines were logged")
	}
}

func TestFailedAttemptsAreToldAndKept(t *testing.T) {
	p := trial.New(t, pingPong)
	n := newNetwork("", "p", "q")
	_ = n["q"].Listener.Close()
	log := watch(n["p"])
	ctx, stop := context.WithCancel(t.Context())
	outcome := start(ctx, p, 0, n["p"])
	log.await(t, "dialling failed")
	log.await(t, "dialling failed")
	stop()
	if err := <-outcome; !errors.Is(err, context.Canceled) || !errors.As(err, new(*net.OpError)) {
		t.Error(err)
	}
}

func TestUsersChecksOfCertificatesHold(t *testing.T) {
	msgtest.Long(t)
	authority := certify(t, "authority", nil)
	roots := x509.NewCertPool()
	roots.AddCert(authority.Leaf)
	revoked := func(chains [][]*x509.Certificate) error {
		if len(chains) > 0 && len(chains[0]) == 2 {
			return errors.New("revoked")
		}
		return nil
	}
	stranger := certify(t, "authority", nil)
	for name, c := range map[string]struct {
		adjust    func(dialer, listener *tls.Config)
		complaint string
	}{
		"VerifyConnection": {func(c, _ *tls.Config) {
			c.VerifyConnection = func(s tls.ConnectionState) error { return revoked(s.VerifiedChains) }
		}, "revoked"},
		"VerifyPeerCertificate": {func(c, _ *tls.Config) {
			c.VerifyPeerCertificate = func(_ [][]byte, chains [][]*x509.Certificate) error { return revoked(chains) }
		}, "revoked"},
		"Time": {func(c, _ *tls.Config) {
			c.Time = func() time.Time { return time.Now().Add(48 * time.Hour) }
		}, "expired"},
		"ClientCAs": {func(_, c *tls.Config) { c.ClientCAs = x509.NewCertPool() }, "remote error: tls"},
		"GetConfigForClient": {func(dialer, c *tls.Config) {
			dialer.Certificates = []tls.Certificate{certify(t, "p", &stranger)}
			c.GetConfigForClient = func(*tls.ClientHelloInfo) (*tls.Config, error) {
				return &tls.Config{Certificates: c.Certificates, ClientAuth: tls.RequireAnyClientCert}, nil
			}
		}, "remote error: tls"},
		"GetCertificate": {func(c, _ *tls.Config) {
			own := c.Certificates[0]
			c.Certificates = nil
			c.GetCertificate = func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return &own, nil }
		}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := trial.New(t, pingPong)
			n := newNetwork("", "p", "q")
			for instance, transport := range n {
				own := certify(t, instance, &authority)
				transport.TLS = &tls.Config{Certificates: []tls.Certificate{own}, RootCAs: roots}
			}
			c.adjust(n["p"].TLS, n["q"].TLS)
			log := watch(n["p"])
			ctx, stop := context.WithTimeout(t.Context(), time.Minute)
			defer stop()
			dialer := start(ctx, p, 0, n["p"])
			listener := start(ctx, p, 1, n["q"])
			if c.complaint != "" {
				log.await(t, c.complaint)
				log.await(t, "connection refused")
				stop()
			}
			err := errors.Join(<-dialer, <-listener)
			if c.complaint != "" {
				wantText(t, err, "the last attempt to connect failed")
			} else if err != nil {
				t.Error(err)
			}
		})
	}
}
