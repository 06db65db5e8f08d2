package socket

import (
	"bufio"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"sync/atomic"
	"time"

	"github.com/z120c/z120c/codegen/machine"
)

// magic opens a connection in each direction. Its last byte is the version of the framing.
const magic = "z120\x01"

var errLeaving = errors.New("the instance has finished")

// A greeting is the body of the first frame in each direction.
type greeting struct {
	Protocol    string `json:"protocol"`
	Fingerprint uint64 `json:"fingerprint,string"`
	Run         string `json:"run"`
	From        string `json:"from"`
	To          string `json:"to"`
	// Session is random. An instance that starts again has another, and cannot resume.
	Session     uint64 `json:"session,string"`
	PeerSession uint64 `json:"peerSession,string"` // zero until they have met
	MaxFrame    int    `json:"maxFrame"`
	// Silence asks for a frame three times as often, and promises the like. A peer that leaves it out does neither.
	Silence time.Duration `json:"silence,omitempty"`
}

type connection struct {
	net.Conn
	socket net.Conn // under any TLS, which could block in closing
	input  *bufio.Reader
	reads  atomic.Uint64
}

func (c *connection) Read(b []byte) (int, error) {
	n, err := c.Conn.Read(b)
	if n > 0 {
		c.reads.Add(1)
	}
	return n, err
}

func (c *connection) hangUp() { _ = c.socket.Close() }

func (s *station) acceptAll() {
	for failures := 0; ; {
		socket, err := s.listener.Accept()
		if err == nil {
			failures = 0
			s.spawn(func() { s.serve(socket, nil) })
		} else if failures++; errors.Is(err, net.ErrClosed) || !s.pause(failures) {
			return
		}
	}
}

func (p *peer) dialAgainAndAgain() {
	dialer := net.Dialer{Timeout: p.station.config.Silence}
	for failures := 0; ; failures++ {
		socket, err := dialer.DialContext(p.station.alive, "tcp", p.station.config.Addresses[p.name])
		if err != nil {
			p.station.blame(p, "dialling failed", p.name, err)
		} else if p.station.serve(socket, p) {
			failures = 0
		}
		if p.update(func() { p.calling = false }); p.gone() || !p.station.pause(failures) {
			return
		}
	}
}

// serve uses a connection until it fails, and reports whether it ever worked. The peer is known only to the dialer.
func (s *station) serve(socket net.Conn, dialed *peer) bool {
	c := &connection{Conn: s.secure(socket, dialed), socket: socket}
	c.input = bufio.NewReader(c)
	defer c.hangUp()
	defer context.AfterFunc(s.alive, c.hangUp)()
	p, theirs, err := s.shakeHands(c, dialed)
	if errors.Is(err, machine.ErrVersion) {
		s.endpoint.Fail(err)
	}
	if err != nil {
		s.blame(dialed, "connection refused", socket.RemoteAddr().String(), err)
		return false
	}
	if s.refusal.Store(nil); theirs.Silence == 0 {
		probe(socket, s.config.Silence)
	}
	if err := p.converse(c, theirs); !p.gone() {
		s.log("connection lost", p.name, err)
	}
	return true
}

// probe leaves it to the kernel to notice that a peer without heartbeats has vanished. That takes about ten probes.
func probe(socket net.Conn, silence time.Duration) {
	if tcp, ok := socket.(*net.TCPConn); ok {
		_ = tcp.SetKeepAlivePeriod(max(time.Second, silence/10))
	}
}

// blame keeps the cause of a failed attempt. The peer is nil for a connection that came in.
func (s *station) blame(p *peer, what, who string, err error) {
	if s.log(what, who, err); s.alive.Err() != nil || errors.Is(err, errLeaving) {
		return
	}
	if err = fmt.Errorf("%s: %w", who, err); p == nil {
		s.refusal.Store(&err)
	} else {
		p.update(func() { p.trouble = err })
	}
}

// shakeHands has the dialer greet first. The other answers even a wrong version, so that both can say what is wrong.
func (s *station) shakeHands(c *connection, p *peer) (_ *peer, theirs greeting, err error) {
	_ = c.SetDeadline(time.Now().Add(max(10*time.Second, s.config.Silence)))
	defer func() { _ = c.SetDeadline(time.Time{}) }()
	if p != nil {
		if err := p.greet(c); err != nil {
			return nil, theirs, err
		}
	}
	if theirs, err = readGreeting(c.input); err != nil {
		return nil, theirs, err
	}
	caller := s.peers[theirs.From]
	if caller == nil || p != nil && caller != p || p == nil && caller.dials {
		return nil, theirs, fmt.Errorf("%q is not expected here", theirs.From)
	}
	if err = caller.recognize(c, theirs); err == nil && p == nil {
		err = caller.greet(c)
	}
	if err == nil && theirs.Fingerprint != s.own.Fingerprint {
		err = fmt.Errorf("%s: %w", theirs.From, machine.ErrVersion)
	}
	return caller, theirs, err
}

func (p *peer) greet(c *connection) error {
	own := p.station.own
	p.mu.Lock()
	aloof := p.aloof()
	own.To, own.PeerSession, p.calling = p.name, p.session, !aloof
	p.mu.Unlock()
	if aloof {
		return errLeaving
	}
	body, err := json.Marshal(own)
	if err == nil {
		_, err = c.Write(appendFrame([]byte(magic), frame{body: body}))
	}
	return err
}

func readGreeting(r *bufio.Reader) (g greeting, err error) {
	const longest = 64 << 10
	var opening [len(magic)]byte
	if _, err := io.ReadFull(r, opening[:]); err != nil {
		return g, err
	}
	if string(opening[:]) != magic {
		return g, fmt.Errorf("%w: the connection does not begin with a greeting", errFrame)
	}
	f, err := readFrame(r, nil, longest)
	if err != nil {
		return g, err
	}
	return g, json.Unmarshal(f.body, &g)
}

func (p *peer) recognize(c *connection, theirs greeting) error {
	own := p.station.own
	if secure, ok := c.Conn.(*tls.Conn); ok {
		if err := certifies(secure.ConnectionState().PeerCertificates, p.name); err != nil {
			return err
		}
	}
	if theirs.Protocol != own.Protocol || theirs.Run != own.Run || theirs.To != own.From {
		return fmt.Errorf("%s wants %q in run %q of %q", p.name, theirs.To, theirs.Run, theirs.Protocol)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.dials && p.aloof() {
		return errLeaving
	}
	if theirs.Session == 0 || p.session != 0 && theirs.Session != p.session || theirs.PeerSession != 0 && theirs.PeerSession != own.Session {
		return fmt.Errorf("%s or %s has started again, and cannot resume", p.name, own.From)
	}
	p.session = theirs.Session
	return nil
}
