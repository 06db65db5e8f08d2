package driver

import (
	"context"
	"io"
	"net"
	"strings"
	"time"
)

// TCP resets a connection that is closed with input unread, and the peer then loses what it has not read yet. So before
// a connection is closed, its sending half is closed, and its input is read and dropped for a moment.
const (
	// lingerQuiet is the pause in the input at which that ends, unless the peer closes first.
	lingerQuiet = 100 * time.Millisecond
	// lingerQuietOpen takes its place where the sending half cannot be closed, and the peer is kept waiting.
	lingerQuietOpen = 10 * time.Millisecond
	lingerLongest   = 2 * time.Second
)

type halfCloser interface{ CloseWrite() error }

// A drainable is a connection, or a port that embeds one.
type drainable interface {
	io.Reader
	SetReadDeadline(time.Time) error
	LocalAddr() net.Addr
}

// isStream reports whether a connection is of a kind that can be reset.
func isStream(conn drainable) bool {
	address := conn.LocalAddr()
	return address != nil && (strings.HasPrefix(address.Network(), "tcp") || address.Network() == "unix")
}

// linger readies the ports for being closed. It is cut short when the context ends, since that closes them.
func (d *Driver) linger() {
	for _, p := range d.peers {
		closer, willBeClosed := p.port.(io.Closer)
		if willBeClosed && d.ctx.Err() == nil {
			_ = guard(func() error { // a port may embed a connection that is nil
				d.lingerOn(p, closer)
				return nil
			})
		}
	}
}

func (d *Driver) lingerOn(p *peerState, stream io.Closer) {
	switch port := stream.(type) {
	case *pipe:
		return
	case *linesPort:
		stream = port.stream
	}
	if conn, ok := stream.(drainable); ok {
		lingerOnConnection(d.ctx, conn)
		return
	}
	// The port hides its connection, so it can be drained only by its own parser.
	server, isServed := d.ctx.Value(serverKey{}).(*served)
	if half, ok := stream.(halfCloser); ok {
		if half.CloseWrite() == nil {
			d.dropMessages(p, lingerQuiet)
		}
	} else if isServed && isStream(server.conn) {
		d.dropMessages(p, lingerQuietOpen)
	}
}

func lingerOnConnection(ctx context.Context, conn drainable) {
	if !isStream(conn) {
		return
	}
	quiet := lingerQuietOpen
	if half, ok := conn.(halfCloser); ok {
		if half.CloseWrite() != nil {
			return
		}
		quiet = lingerQuiet
	}
	buffer := make([]byte, 16<<10)
	for began := time.Now(); ctx.Err() == nil && time.Since(began) < lingerLongest; {
		if conn.SetReadDeadline(time.Now().Add(quiet)) != nil {
			return
		}
		if _, err := conn.Read(buffer); err != nil {
			return
		}
	}
}

func (d *Driver) dropMessages(p *peerState, quiet time.Duration) {
	pause := time.NewTimer(quiet)
	defer pause.Stop()
	for began := time.Now(); !p.ended && time.Since(began) < lingerLongest; {
		d.read(p)
		select {
		case a := <-d.arrivals:
			noted(a)
			pause.Reset(quiet)
		case <-pause.C:
			return
		case <-d.ctx.Done():
			return
		}
	}
}
