// Package socket carries a run over TCP. Generated code holds a copy of it, so
// it imports only the standard library and the engine. docs/wire-format.md gives the frames.
//
// Each pair of instances shares one connection, which the first of the two in
// the protocol's order dials. Packets are numbered and kept until the peer
// acknowledges them, so a new connection goes on where the last one stopped.
package socket

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/z120c/z120c/codegen/machine"
)

// A TCPTransport connects instances that run in different processes. They may start in any order.
type TCPTransport struct {
	// Addresses gives the host and port of every instance, by its name in the chart.
	Addresses map[string]string
	// Listener, if set, is used in place of listening on the instance's own address. The run closes it.
	Listener net.Listener
	// Run tells this run from others that use the same addresses, before or after it.
	Run string
	// TLS turns on mutual TLS. Its certificate must have the instance's name as
	// its common name or a DNS name, and RootCAs must hold the authority of the peers'.
	// ClientCAs, if set, takes its place for the peers that dial.
	TLS *tls.Config
	// MaxFrame is the size of the largest packet, in bytes. The default is 4 MiB.
	MaxFrame int
	// Patience is how long a peer that was connected may be out of reach before the run fails. The default is a minute.
	Patience time.Duration
	// Silence is how long a connection may bring nothing before it is dropped and dialled again. The peer
	// is asked to send something three times as often. The default is 15 seconds.
	Silence time.Duration
	// Logger, if set, is told of each attempt to connect that fails, and of each connection that is refused or lost.
	Logger *slog.Logger
}

// A station is one instance's end of all its connections.
type station struct {
	config   TCPTransport
	endpoint *machine.Endpoint
	own      greeting
	peers    map[string]*peer
	latest   atomic.Pointer[peer] // from whom the last packet came
	listener net.Listener
	refusal  atomic.Pointer[error]
	alive    context.Context
	shutDown context.CancelFunc
	workers  sync.WaitGroup
}

// Join implements Transport.
func (t *TCPTransport) Join(ctx context.Context, endpoint *machine.Endpoint) (machine.Link, error) {
	s := &station{config: *t, endpoint: endpoint, peers: map[string]*peer{}, listener: t.Listener}
	s.config.MaxFrame, s.config.Patience = cmp.Or(t.MaxFrame, 4<<20), cmp.Or(t.Patience, time.Minute)
	s.config.Silence = cmp.Or(t.Silence, 15*time.Second)
	if err := s.prepare(ctx); err != nil {
		if t.Listener != nil {
			_ = t.Listener.Close()
		}
		return nil, err
	}
	// The connections outlive the run's context, to tell the peers why it ended.
	s.alive, s.shutDown = context.WithCancel(context.WithoutCancel(ctx))
	s.spawn(s.acceptAll)
	for _, p := range s.peers {
		s.spawn(func() { p.tend(ctx) })
		if p.dials {
			s.spawn(p.dialAgainAndAgain)
		}
	}
	return s, nil
}

func (s *station) prepare(ctx context.Context) (err error) {
	if c := s.config.TLS; c != nil && (c.RootCAs == nil || len(c.Certificates) == 0 && c.GetCertificate == nil && c.GetClientCertificate == nil) {
		return errors.New("mutual TLS needs a certificate and RootCAs")
	}
	var session [8]byte
	if _, err := rand.Read(session[:]); err != nil {
		return err
	}
	s.own = greeting{Run: s.config.Run, From: s.endpoint.Instance(), Session: binary.BigEndian.Uint64(session[:]) | 1, MaxFrame: s.config.MaxFrame, Silence: s.config.Silence}
	s.own.Protocol, s.own.Fingerprint = s.endpoint.Protocol()
	later := false
	for _, name := range s.endpoint.Instances() {
		if s.config.Addresses[name] == "" && (later || name == s.own.From && s.listener == nil) {
			return fmt.Errorf("the transport has no address for %s", name)
		}
		if name == s.own.From {
			later = true
		} else {
			s.peers[name] = newPeer(s, name, later)
		}
	}
	if s.listener == nil {
		s.listener, err = new(net.ListenConfig).Listen(ctx, "tcp", s.config.Addresses[s.own.From])
	}
	return err
}

func (s *station) spawn(work func()) {
	s.workers.Add(1)
	go func() {
		defer s.workers.Done()
		work()
	}()
}

func (s *station) log(what, who string, err error) {
	if s.config.Logger != nil && s.alive.Err() == nil {
		s.config.Logger.Warn(what, "instance", s.own.From, "peer", who, "error", err)
	}
}

// Trouble returns why some peer that is still needed is not connected, if that is known.
func (s *station) Trouble() (err error) {
	for _, name := range s.endpoint.Instances() {
		if p := s.peers[name]; p != nil && err == nil {
			p.update(func() { err = p.cause() })
		}
	}
	return err
}

func (s *station) Send(_ context.Context, packet *machine.Packet) error {
	return s.peers[packet.To()].send(packet)
}

func (s *station) Close(ctx context.Context) error {
	defer s.workers.Wait()
	defer func() { _ = s.listener.Close() }()
	defer s.shutDown()
	for _, p := range s.peers {
		p.update(func() { p.own |= finished })
	}
	for _, p := range s.peers {
		if err := p.await(ctx, p.settled); err != nil {
			return err
		}
	}
	// A peer whose last acknowledgement was lost would otherwise call in vain.
	const linger = 3 * time.Second
	ctx, cancel := context.WithTimeout(ctx, linger)
	defer cancel()
	for _, p := range s.peers {
		if err := p.await(ctx, p.content); err != nil {
			s.log("no goodbye", p.name, err)
		}
	}
	return nil
}

// pause waits a little longer each time, and reports whether the station is still there.
func (s *station) pause(failures int) bool {
	const shortest, doublings = time.Millisecond, 8
	timer := time.NewTimer(shortest << min(failures, doublings))
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-s.alive.Done():
		return false
	}
}
