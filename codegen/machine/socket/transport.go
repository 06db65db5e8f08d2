// Package socket carries a run over TCP. Generated code holds a copy of it, so
// it imports only the standard library and the engine. docs/wire-format.md gives the frames.
//
// # How packets cross TCP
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
//
// A connection that fails is made again, and no packet is lost. A peer that has
// never been connected is waited for until the context ends; the error then says
// what the last attempt met with. An instance that has finished returns only when
// its peers have all its packets.
type TCPTransport struct {
	// Addresses gives the host and port of every instance, by its name in the chart.
	Addresses map[string]string

	// Listener, if set, is used in place of listening on the instance's own address.
	// The run closes it, even if it fails to start.
	Listener net.Listener

	// Run tells this run from others that use the same addresses, before or after it.
	Run string

	// TLS turns on mutual TLS. Its certificate must have the instance's name as
	// its common name or a DNS name, and RootCAs must hold the authority of the peers'.
	// ClientCAs, if set, takes its place for the peers that dial.
	// A connection with a wrong certificate is dropped, and the run goes on.
	TLS *tls.Config

	// MaxFrame is the size of the largest packet, in bytes. Sending one that is
	// larger than either side's fails the run. The default is 4 MiB.
	MaxFrame int

	// Patience is how long a peer that was connected may be out of reach before
	// the run fails with the last cause. The default is a minute.
	Patience time.Duration

	// Silence is how long a connection may bring no byte before it is dropped and
	// dialled again. The peer is asked to send something three times as often.
	// Dialling and greeting each get as long, and at least 10 seconds.
	// The default is 15 seconds.
	Silence time.Duration

	// Logger, if set, is told of each attempt to connect that fails, and of each
	// connection that is refused or lost.
	Logger *slog.Logger
}

// A station is one instance's end of all its connections.
type station struct {
	config   TCPTransport // with the defaults filled in
	endpoint *machine.Endpoint
	own      greeting
	peers    map[string]*peer
	listener net.Listener
	latest   atomic.Pointer[peer] // from whom the last packet came

	run      context.Context // ends when the run fails
	alive    context.Context // ends in Close, so that the peers can be told why the run failed
	shutDown context.CancelFunc
	workers  sync.WaitGroup
}

// Join implements Transport. It starts to listen and to dial, and does not wait
// for any peer. It fails if an address or a certificate is missing, or it cannot listen.
func (t *TCPTransport) Join(ctx context.Context, endpoint *machine.Endpoint) (machine.Link, error) {
	s := &station{config: *t, endpoint: endpoint, peers: map[string]*peer{}, listener: t.Listener, run: ctx}
	s.config.MaxFrame = cmp.Or(t.MaxFrame, 4<<20)
	s.config.Patience = cmp.Or(t.Patience, time.Minute)
	s.config.Silence = cmp.Or(t.Silence, 15*time.Second)
	if err := s.prepare(ctx); err != nil {
		if t.Listener != nil {
			_ = t.Listener.Close()
		}
		return nil, err
	}
	s.alive, s.shutDown = context.WithCancel(context.WithoutCancel(ctx))
	s.spawn(s.acceptAll)
	for _, p := range s.peers {
		s.spawn(p.maintain)
		if p.dials {
			s.spawn(p.dialAgainAndAgain)
		}
	}
	return s, nil
}

// prepare checks the settings, and makes the greeting, the peers and the listener.
func (s *station) prepare(ctx context.Context) error {
	if s.config.TLS != nil && !canAuthenticate(s.config.TLS) {
		return errors.New("mutual TLS needs a certificate and RootCAs")
	}
	var session [8]byte
	if _, err := rand.Read(session[:]); err != nil {
		return err
	}
	self := s.endpoint.Instance()
	s.own = greeting{
		Run:      s.config.Run,
		From:     self,
		Session:  binary.BigEndian.Uint64(session[:]) | 1, // zero stands for none
		MaxFrame: s.config.MaxFrame,
		Silence:  s.config.Silence,
	}
	s.own.Protocol, s.own.Fingerprint = s.endpoint.Protocol()

	dials := false // an instance dials those that come after it
	for _, name := range s.endpoint.Instances() {
		needsAddress := dials || name == self && s.listener == nil
		if needsAddress && s.config.Addresses[name] == "" {
			return fmt.Errorf("the transport has no address for %s", name)
		}
		if name == self {
			dials = true
		} else {
			s.peers[name] = newPeer(s, name, dials)
		}
	}
	if s.listener != nil {
		return nil
	}
	var err error
	s.listener, err = new(net.ListenConfig).Listen(ctx, "tcp", s.config.Addresses[self])
	return err
}

// spawn starts a goroutine that Close waits for.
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

// Send keeps the packet until the peer has it, and writes it now if they are
// connected. It fails only for a packet that cannot be encoded or is too large.
func (s *station) Send(_ context.Context, packet *machine.Packet) error {
	return s.peers[packet.To()].send(packet)
}

// Close waits until the peers have every packet, and then closes the listener and
// all connections. If ctx ends first, or a peer is out of reach for Patience, it
// closes them too, and its error says who lacks packets and why.
func (s *station) Close(ctx context.Context) error {
	defer func() {
		s.shutDown()
		_ = s.listener.Close()
		s.workers.Wait()
	}()
	for _, p := range s.peers {
		p.update(func() { p.own |= finished })
	}
	for _, p := range s.peers {
		if err := p.await(ctx, p.hasAllPackets); err != nil {
			return s.explainUndelivered(err)
		}
	}
	s.linger(ctx)
	return nil
}

// linger gives the peers time to learn that the instance has finished. One whose
// last acknowledgement was lost would otherwise dial in vain, and fail after its
// Patience. Giving up loses none of this instance's packets, so it is only logged.
func (s *station) linger(ctx context.Context) {
	const (
		least      = 3 * time.Second
		handshakes = 4 // enough to notice a loss, connect again and say goodbye
	)
	var slowest time.Duration
	for _, p := range s.peers {
		p.mu.Lock()
		slowest = max(slowest, p.handshakeTime)
		p.mu.Unlock()
	}
	ctx, cancel := context.WithTimeout(ctx, least+handshakes*slowest)
	defer cancel()
	for _, p := range s.peers {
		if err := p.await(ctx, p.canBeLeft); err != nil {
			s.log("no goodbye", p.name, err)
		}
	}
}

// pause waits longer with each failure, up to a quarter of a second. It reports false if the station has closed.
func (s *station) pause(failures int) bool {
	const (
		shortest  = time.Millisecond
		doublings = 8
	)
	timer := time.NewTimer(shortest << min(failures, doublings))
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-s.alive.Done():
		return false
	}
}

// Trouble returns why the peers that are still needed are not connected, or nil if they all are.
func (s *station) Trouble() error {
	var all error
	for _, name := range s.endpoint.Instances() {
		p := s.peers[name]
		if p == nil {
			continue
		}
		p.mu.Lock()
		cause := p.cause()
		p.mu.Unlock()
		switch {
		case cause == nil || errors.Is(all, cause):
		case all == nil:
			all = cause
		default:
			all = fmt.Errorf("%w; %w", all, cause)
		}
	}
	return all
}

// explainUndelivered adds to the error that ended Close which peers lack packets, and why.
func (s *station) explainUndelivered(err error) error {
	for _, name := range s.endpoint.Instances() {
		p := s.peers[name]
		if p == nil {
			continue
		}
		p.mu.Lock()
		explained := p.hasAllPackets() || p.err != nil && errors.Is(err, p.err)
		cause := p.cause()
		p.mu.Unlock()
		switch {
		case explained:
		case cause == nil:
			err = fmt.Errorf("%w; %s is connected, but has not acknowledged every packet", err, name)
		default:
			err = fmt.Errorf("%w; %s lacks packets, and the last attempt to connect failed: %w", err, name, cause)
		}
	}
	return err
}

// cause returns why the peer is not connected, or nil if it is or has finished. The lock is held.
func (p *peer) cause() error {
	switch {
	case p.conn != nil || p.theirs.has(finished):
		return nil
	case p.trouble != nil:
		return p.trouble
	case p.dials:
		return fmt.Errorf("%s has not answered at %s", p.name, p.station.config.Addresses[p.name])
	}
	return fmt.Errorf("%s has not called at %s", p.name, p.station.listener.Addr())
}

// noteFailure logs a failed attempt to connect, and keeps its cause for the peer.
// The peer is nil if a caller has not said who it is. It could then be any that calls.
func (s *station) noteFailure(concerned *peer, what, who string, err error) {
	defer s.log(what, who, err) // last, so that the cause is kept by the time it is logged
	if s.alive.Err() != nil || errors.Is(err, errLeaving) {
		return
	}
	err = fmt.Errorf("%s: %w", who, err)
	for _, p := range s.peers {
		if p == concerned || concerned == nil && !p.dials {
			p.update(func() { p.trouble = err })
		}
	}
}
