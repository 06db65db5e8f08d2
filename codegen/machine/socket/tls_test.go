package socket

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"testing"
	"time"

	"github.com/z120c/z120c/codegen/machine/internal/trial"
)

// certify makes an authority if there is no issuer.
func certify(t *testing.T, name string, issuer *tls.Certificate) tls.Certificate {
	t.Helper()
	public, private, _ := ed25519.GenerateKey(nil)
	own := &x509.Certificate{Subject: pkix.Name{CommonName: name}, NotAfter: time.Now().Add(time.Hour), IsCA: issuer == nil, BasicConstraintsValid: true}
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
	authority, other, roots := certify(t, "authority", nil), certify(t, "authority", nil), x509.NewCertPool()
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
			p, n := trial.New(t, pingPong), newNetwork("", "p", "q")
			n["p"].TLS, n["q"].TLS = secure("p", authority), secure("q", authority)
			honest, wronged := n[p.Instances[1-c.role]], n[p.Instances[c.role]]
			log, impostor := watch(honest), *wronged
			impostor.TLS, wronged.Listener = c.config, nil
			outcome := start(t.Context(), p, 1-c.role, honest)

			ctx, stop := context.WithCancel(t.Context())
			refused := start(ctx, p, c.role, &impostor)
			log.await(t, c.complaint)
			if stop(); !errors.Is(<-refused, context.Canceled) {
				t.Error("the impostor took part")
			}
			if err := errors.Join(p.Play(t.Context(), c.role, 1, wronged), <-outcome); err != nil {
				t.Error(err)
			}
		})
	}
}
