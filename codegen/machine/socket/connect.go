package socket

import (
	"bufio"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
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
}

type connection struct {
	net.Conn
	socket net.Conn // under any TLS, which could block in closing
	input  *bufio.Reader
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
	dialer := net.Dialer{Timeout: 10 * time.Second}
	for failures := 0; ; failures++ {
		if socket, err := dialer.DialContext(p.station.alive, "tcp", p.station.config.Addresses[p.name]); err == nil && p.station.serve(socket, p) {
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
	c.input = bufio.NewReader(c.Conn)
	defer c.hangUp()
	defer context.AfterFunc(s.alive, c.hangUp)()
	p, theirs, err := s.shakeHands(c, dialed)
	if errors.Is(err, machine.ErrVersion) {
		s.endpoint.Fail(err)
	}
	if err != nil {
		s.log("connection refused", socket.RemoteAddr().String(), err)
		return false
	}
	if err := p.converse(c, theirs); !p.gone() {
		s.log("connection lost", p.name, err)
	}
	return true
}

func (s *station) secure(socket net.Conn, dialed *peer) net.Conn {
	if s.config.TLS == nil {
		return socket
	}
	config := s.config.TLS.Clone()
	if config.MinVersion = max(config.MinVersion, tls.VersionTLS13); dialed == nil {
		config.ClientAuth, config.ClientCAs = tls.RequireAndVerifyClientCert, config.RootCAs
		return tls.Server(socket, config)
	}
	// An instance's name need not be a host name, so verifyListener takes the place of the usual check.
	users := config.VerifyConnection
	config.InsecureSkipVerify = true
	config.VerifyConnection = func(state tls.ConnectionState) error {
		if err := verifyListener(state.PeerCertificates, config.RootCAs, dialed.name); err != nil || users == nil {
			return err
		}
		return users(state)
	}
	return tls.Client(socket, config)
}

func verifyListener(chain []*x509.Certificate, roots *x509.CertPool, instance string) error {
	if err := certifies(chain, instance); err != nil {
		return err
	}
	options := x509.VerifyOptions{Roots: roots, Intermediates: x509.NewCertPool()}
	for _, certificate := range chain[1:] {
		options.Intermediates.AddCert(certificate)
	}
	_, err := chain[0].Verify(options)
	return err
}

func certifies(chain []*x509.Certificate, instance string) error {
	if len(chain) == 0 || chain[0].Subject.CommonName != instance && !slices.Contains(chain[0].DNSNames, instance) {
		return fmt.Errorf("the certificate is not that of %s", instance)
	}
	return nil
}

// shakeHands has the dialer greet first. The other answers even a wrong version, so that both can say what is wrong.
func (s *station) shakeHands(c *connection, p *peer) (_ *peer, theirs greeting, err error) {
	const longest = 10 * time.Second
	_ = c.SetDeadline(time.Now().Add(longest))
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
