package socket

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// certify makes an authority if there is no issuer.
func certify(t *testing.T, name string, issuer *tls.Certificate) tls.Certificate {
	t.Helper()
	public, private, _ := ed25519.GenerateKey(nil)
	own := &x509.Certificate{
		Subject:               pkix.Name{CommonName: name},
		NotAfter:              time.Now().Add(time.Hour),
		IsCA:                  issuer == nil,
		BasicConstraintsValid: true,
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: own, PrivateKey: private}
	}
	der, err := x509.CreateCertificate(rand.Reader, own, issuer.Leaf, public, issuer.PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	leaf, _ := x509.ParseCertificate(der)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private, Leaf: leaf}
}

func TestWrongCertificateIsRefusedAndTheRunGoesOn(t *testing.T) {
	msgtest.Long(t)
	authority := certify(t, "authority", nil)
	other := certify(t, "authority", nil)
	roots := x509.NewCertPool()
	roots.AddCert(authority.Leaf)
	secure := func(name string, issuer tls.Certificate) *tls.Config {
		return &tls.Config{Certificates: []tls.Certificate{certify(t, name, &issuer)}, RootCAs: roots}
	}
	for _, c := range []struct {
		name      string
		role      int
		config    *tls.Config
		complaint string
	}{
		{"dialer with another name", 0, secure("q", authority), "is not that of p"},
		{"dialer of another authority", 0, secure("p", other), "unknown authority"},
		{"dialer without TLS", 0, nil, "does not look like a TLS handshake"},
		{"listener with another name", 1, secure("p", authority), "is not that of q"},
		{"listener of another authority", 1, secure("q", other), "unknown authority"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			p := trial.New(t, pingPong)
			n := newNetwork("", "p", "q")
			n["p"].TLS = secure("p", authority)
			n["q"].TLS = secure("q", authority)
			honest := n[p.Instances[1-c.role]]
			wronged := n[p.Instances[c.role]]
			log := watch(honest)
			impostor := *wronged
			impostor.TLS = c.config
			wronged.Listener = nil
			outcome := start(t.Context(), p, 1-c.role, honest)

			ctx, stop := context.WithCancel(t.Context())
			refused := start(ctx, p, c.role, &impostor)
			log.await(t, c.complaint)
			stop()
			if !errors.Is(<-refused, context.Canceled) {
				t.Error("the impostor took part")
			}
			if err := errors.Join(p.Play(t.Context(), c.role, 1, wronged), <-outcome); err != nil {
				t.Error(err)
			}
		})
	}
}

// In a dialogue an instance reads its own connection, which must lose nothing, and must not hide a failure.
func TestLongDialogue(t *testing.T) {
	const rounds = 400
	authority := certify(t, "authority", nil)
	roots := x509.NewCertPool()
	roots.AddCert(authority.Leaf)
	p := trial.New(t, "msc M; reference loop <inf> Ping; endmsc;"+pingPong)
	n := newNetwork("", "p", "q")
	outcomes := make(chan error)
	for instance, name := range p.Instances {
		n[name].TLS = &tls.Config{Certificates: []tls.Certificate{certify(t, name, &authority)}, RootCAs: roots}
		events := 0
		perform := func(ctx context.Context, _ int, packet *machine.Packet) (any, error) {
			round := events / 2
			text := strings.Repeat("x", round*round%9000)
			events++
			switch {
			case round == rounds && name == "q":
				return nil, io.EOF
			case events%97 == 0:
				time.Sleep(15 * time.Millisecond)
			}
			if packet == nil {
				return text, nil
			}
			if got, err := machine.Unpack[string](packet); got != text {
				t.Errorf("%s got %d bytes in round %d: %v", name, len(got), round, err)
			}
			return nil, ctx.Err()
		}
		go func() {
			behaviour := machine.Behaviour{Perform: perform}
			outcomes <- machine.RunInstance(t.Context(), p.Protocol, instance, n[name], behaviour, nil)
		}()
	}
	for range p.Instances {
		if err := <-outcomes; !strings.HasSuffix(err.Error(), "instance q: EOF") {
			t.Error(err)
		}
	}
}
