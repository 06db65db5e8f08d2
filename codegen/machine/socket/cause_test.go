package socket

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var (
	dialerSends   = msgtest.Chart("Mail", "p q letter")
	listenerSends = "msc Mail; p: instance; q: instance; q: out letter to p; p: in letter from q;" +
		"p: endinstance; q: endinstance; endmsc;"
)

// interruptClose runs an instance that only sends. Once it has, and its log has
// twice shown the complaint, its context ends. An empty complaint is not waited for.
func interruptClose(t *testing.T, p trial.Protocol, instance int, transport *TCPTransport, complaint string) error {
	t.Helper()
	log := watch(transport)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	closing := make(chan struct{})
	outcome := make(chan error, 1)
	go func() { outcome <- p.Play(ctx, instance, 1, closeSignal{transport, closing}) }()
	<-closing
	if complaint != "" {
		log.await(t, complaint)
		log.await(t, complaint)
	}
	stop()
	err := <-outcome
	if !errors.Is(err, context.Canceled) {
		t.Error("the context's error is lost:", err)
	}
	return err
}

// A closeSignal is a transport that closes a channel when its link begins to close.
type closeSignal struct {
	machine.Transport
	closing chan struct{}
}

func (s closeSignal) Join(ctx context.Context, endpoint *machine.Endpoint) (machine.Link, error) {
	link, err := s.Transport.Join(ctx, endpoint)
	return signallingLink{link, s.closing}, err
}

type signallingLink struct {
	machine.Link
	closing chan struct{}
}

func (l signallingLink) Close(ctx context.Context) error {
	close(l.closing)
	return l.Link.Close(ctx)
}

// startPeer runs an instance until the test ends.
func startPeer(t *testing.T, p trial.Protocol, instance int, transport *TCPTransport) {
	t.Helper()
	outcome := start(t.Context(), p, instance, transport)
	t.Cleanup(func() { t.Log("the peer ended with:", <-outcome) })
}

func wantText(t *testing.T, err error, words string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(err), words) {
		t.Errorf("%q is missing from: %v", words, err)
	}
}

// secureWithStranger turns on TLS, with a certificate from an unknown authority for one instance.
func secureWithStranger(t *testing.T, n network, stranger string) {
	t.Helper()
	authority := certify(t, "authority", nil)
	roots := x509.NewCertPool()
	roots.AddCert(authority.Leaf)
	for name, transport := range n {
		issuer := authority
		if name == stranger {
			issuer = certify(t, "authority", nil)
		}
		transport.TLS = &tls.Config{Certificates: []tls.Certificate{certify(t, name, &issuer)}, RootCAs: roots}
	}
}

func TestFinishedSenderNamesAWrongAddress(t *testing.T) {
	n := newNetwork("", "p", "q")
	_ = n["q"].Listener.Close()
	err := interruptClose(t, trial.New(t, dialerSends), 0, n["p"], "dialling failed")
	if !errors.As(err, new(*net.OpError)) {
		t.Error(err)
	}
	wantText(t, err, n["p"].Addresses["q"])
}

func TestFinishedSenderNamesAWrongAuthority(t *testing.T) {
	for sender, text := range []string{dialerSends, listenerSends} {
		t.Run(fmt.Sprint(sender), func(t *testing.T) {
			p := trial.New(t, text)
			n := newNetwork("", "p", "q")
			receiver := p.Instances[1-sender]
			secureWithStranger(t, n, receiver)
			startPeer(t, p, 1-sender, n[receiver])
			err := interruptClose(t, p, sender, n[p.Instances[sender]], "unknown authority")
			wantText(t, err, "unknown authority")
		})
	}
}

func TestFinishedSenderNamesAnotherRun(t *testing.T) {
	p := trial.New(t, dialerSends)
	n := newNetwork("", "p", "q")
	n["q"].Run = "other"
	startPeer(t, p, 1, n["q"])
	wantText(t, interruptClose(t, p, 0, n["p"], "connection refused"), "in the same run")
}

func TestFinishedSenderNamesAnAddressThatDoesNotAnswer(t *testing.T) {
	n := newNetwork("", "p", "q")
	defer func() { _ = n["q"].Listener.Close() }()
	err := interruptClose(t, trial.New(t, dialerSends), 0, n["p"], "")
	wantText(t, err, "q has not answered at "+n["p"].Addresses["q"])
}

func TestFinishedSenderNamesAPeerThatDoesNotCall(t *testing.T) {
	n := newNetwork("", "q")
	err := interruptClose(t, trial.New(t, listenerSends), 1, n["q"], "")
	wantText(t, err, "p has not called at "+n["q"].Addresses["q"])
}

func TestEveryMissingPeerIsNamed(t *testing.T) {
	p := trial.New(t, msgtest.Chart("Two", "p q ask", "q p one", "r p two"))
	n := newNetwork("", "p", "q", "r")
	defer func() { _ = n["r"].Listener.Close() }()
	_ = n["q"].Listener.Close()
	ctx, stop := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer stop()
	err := p.Play(ctx, 0, 1, n["p"])
	wantText(t, err, n["p"].Addresses["q"])
	wantText(t, err, n["p"].Addresses["r"])
}

func TestBrokenListenerIsNamed(t *testing.T) {
	n := newNetwork("", "q")
	_ = n["q"].Listener.Close()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	log := watch(n["q"])
	outcome := start(ctx, trial.New(t, pingPong), 1, n["q"])
	log.await(t, "accepting failed")
	stop()
	if err := <-outcome; !errors.Is(err, net.ErrClosed) {
		t.Error(err)
	}
}
