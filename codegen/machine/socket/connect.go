package socket

import (
	"bufio"
	"context"
	"errors"
	"net"
	"sync/atomic"
	"time"

	"github.com/z120c/z120c/codegen/machine"
)

// A connection is one TCP connection to a peer, with TLS on it if that is turned on.
type connection struct {
	net.Conn
	socket          *countingSocket // under any TLS
	input           *bufio.Reader
	started         time.Time
	readsAtGreeting uint64                // the socket's count when the greetings were over
	failure         atomic.Pointer[error] // the first reason for which it was dropped
}

// A countingSocket counts the reads that bring bytes. TLS hands on only whole
// records, so above it a slow link would look like a silent one.
type countingSocket struct {
	net.Conn
	reads atomic.Uint64
}

func (s *countingSocket) Read(b []byte) (int, error) {
	n, err := s.Conn.Read(b)
	if n > 0 {
		s.reads.Add(1)
	}
	return n, err
}

// hangUp closes the socket itself, since closing TLS could block.
func (c *connection) hangUp() { _ = c.socket.Close() }

// drop hangs up for a reason. Only the first is kept, since later ones follow from it.
func (c *connection) drop(reason error) {
	c.failure.CompareAndSwap(nil, &reason)
	c.hangUp()
}

// acceptAll serves those who call, until the listener or the station closes.
func (s *station) acceptAll() {
	failures := 0
	for {
		socket, err := s.listener.Accept()
		if err == nil {
			failures = 0
			s.spawn(func() { s.serve(socket, nil) })
			continue
		}
		s.noteFailure(nil, "accepting failed", s.listener.Addr().String(), err)
		failures++
		if errors.Is(err, net.ErrClosed) || !s.pause(failures) {
			return
		}
	}
}

// dialAgainAndAgain keeps the peer connected, until it has gone or the station closes.
func (p *peer) dialAgainAndAgain() {
	s := p.station
	dialer := net.Dialer{Timeout: s.handshakeLimit()}
	for failures := 0; ; failures++ {
		socket, err := dialer.DialContext(s.alive, "tcp", s.config.Addresses[p.name])
		if err != nil {
			s.noteFailure(p, "dialling failed", p.name, err)
		} else if worked := s.serve(socket, p); worked {
			failures = 0
		}
		p.update(func() { p.calling = false })
		if p.gone() || !s.pause(failures) {
			return
		}
	}
}

// serve uses a connection until it fails, closes it, and reports whether it ever
// worked. The peer is nil for a connection that came in.
func (s *station) serve(socket net.Conn, dialed *peer) bool {
	c := &connection{socket: &countingSocket{Conn: socket}, started: time.Now()}
	c.Conn = s.secure(c.socket, dialed)
	c.input = bufio.NewReader(c.Conn)
	defer c.hangUp()
	stopGuarding := context.AfterFunc(s.alive, c.hangUp)
	defer stopGuarding()

	p, theirs, err := s.shakeHands(c, dialed)
	if errors.Is(err, machine.ErrVersion) {
		s.endpoint.Fail(err)
	}
	if err != nil {
		s.noteFailure(p, "connection refused", socket.RemoteAddr().String(), err)
		return false
	}
	c.readsAtGreeting = c.socket.reads.Load()
	err = p.converse(c, theirs)
	if !p.gone() {
		s.log("connection lost", p.name, err)
	}
	return true
}

// keepAlive leaves it to the kernel to notice that a peer without heartbeats has vanished.
func keepAlive(socket net.Conn, silence time.Duration) {
	const probes = 10 // about as many as a kernel sends before it gives up
	if tcp, ok := socket.(*net.TCPConn); ok {
		_ = tcp.SetKeepAlivePeriod(max(time.Second, silence/probes))
	}
}
