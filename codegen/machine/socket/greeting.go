package socket

import (
	"bufio"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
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

// handshakeLimit bounds each step of making a connection. These take round trips,
// so a Silence that suits a stream of heartbeats can be too short for them.
func (s *station) handshakeLimit() time.Duration {
	return max(10*time.Second, s.config.Silence)
}

// shakeHands exchanges greetings within handshakeLimit. It returns the peer if
// that is known, even with an error.
func (s *station) shakeHands(c *connection, dialed *peer) (*peer, greeting, error) {
	limit := s.handshakeLimit()
	_ = c.SetDeadline(time.Now().Add(limit))
	p, theirs, err := s.exchangeGreetings(c, dialed)
	_ = c.SetDeadline(time.Time{})

	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		err = fmt.Errorf("no greeting came within %v (a slow link needs a longer Silence): %w", limit, err)
	case errors.Is(err, io.EOF) && dialed != nil:
		err = fmt.Errorf("it hung up without a greeting (is it %s, in the same run, with the same use of TLS?): %w",
			dialed.name, err)
	}
	return p, theirs, err
}

// exchangeGreetings has the dialer greet first. The other answers even a wrong
// version, so that both can say what is wrong.
func (s *station) exchangeGreetings(c *connection, dialed *peer) (*peer, greeting, error) {
	if dialed != nil {
		if err := dialed.greet(c); err != nil {
			return dialed, greeting{}, err
		}
	}
	theirs, err := readGreeting(c.input)
	if err != nil {
		return dialed, theirs, err
	}
	p := s.peers[theirs.From]
	isCaller := dialed == nil && p != nil && !p.dials
	isCalled := dialed != nil && p == dialed
	if !isCaller && !isCalled {
		return dialed, theirs, fmt.Errorf("%q is not expected here", theirs.From)
	}
	if err := p.recognize(c, theirs); err != nil {
		return p, theirs, err
	}
	if isCaller {
		if err := p.greet(c); err != nil {
			return p, theirs, err
		}
	}
	if theirs.Fingerprint != s.own.Fingerprint {
		return p, theirs, fmt.Errorf("%s: %w", theirs.From, machine.ErrVersion)
	}
	return p, theirs, nil
}

// greet writes this side's greeting, unless the instance is leaving and need not meet the peer.
func (p *peer) greet(c *connection) error {
	own := p.station.own
	own.To = p.name
	p.mu.Lock()
	leaving := p.neverNeeded()
	own.PeerSession = p.session
	p.calling = !leaving
	p.mu.Unlock()
	if leaving {
		return errLeaving
	}
	body, err := json.Marshal(own)
	if err != nil {
		return err
	}
	_, err = c.Write(appendFrame([]byte(magic), frame{body: body}))
	return err
}

func readGreeting(r *bufio.Reader) (greeting, error) {
	const longest = 64 << 10 // bounds what a stranger can make the instance allocate
	var opening [len(magic)]byte
	if _, err := io.ReadFull(r, opening[:]); err != nil {
		return greeting{}, err
	}
	if string(opening[:]) != magic {
		return greeting{}, fmt.Errorf("%w: the connection does not begin with a greeting", errFrame)
	}
	f, err := readFrame(r, nil, longest)
	if err != nil {
		return greeting{}, err
	}
	var g greeting
	err = json.Unmarshal(f.body, &g)
	return g, err
}

// recognize checks that a greeting is the peer's, for this run, and from the
// same process as any before it.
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
	if !p.dials && p.neverNeeded() {
		return errLeaving
	}
	peerRestarted := p.session != 0 && theirs.Session != p.session
	selfRestarted := theirs.PeerSession != 0 && theirs.PeerSession != own.Session
	if theirs.Session == 0 || peerRestarted || selfRestarted {
		return fmt.Errorf("%s or %s has started again, and cannot resume", p.name, own.From)
	}
	p.session = theirs.Session
	return nil
}
