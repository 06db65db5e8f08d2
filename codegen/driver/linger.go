package driver

import (
	"context"
	"errors"
	"net"
	"os"
	"reflect"
	"slices"
	"strings"
	"time"
)

// TCP resets a connection that is closed with input unread, and the peer then loses what it has not read yet. So before
// a socket is let go, its sending half is closed, and its input is read and dropped for a moment.
const (
	// lingerQuiet is the pause in the input at which that ends, unless the peer closes first.
	lingerQuiet = 100 * time.Millisecond
	// lingerQuietOpen takes its place where the sending half cannot be closed, and the peer is kept waiting.
	lingerQuietOpen = 10 * time.Millisecond
	lingerLongest   = 2 * time.Second
)

type halfCloser interface{ CloseWrite() error }

// closeGently closes the ports so that what was sent arrives. It is cut short when the context ends.
//
// A port's Close may well leave its connection open for what the program does next, and then not a byte may be read
// from it. So a second descriptor keeps each socket while the ports close, and only those that they did close are drained.
func (d *Driver) closeGently(closePorts func() error) error {
	var sockets []*net.TCPConn
	if server, isServed := d.ctx.Value(serverKey{}).(*served); isServed {
		sockets = append(sockets, socketUnder(server.conn))
	}
	for _, p := range d.peers {
		socket := socketOfPort(p.port)
		if socket == nil {
			d.drainThroughPort(p)
		} else if !slices.Contains(sockets, socket) {
			sockets = append(sockets, socket)
		}
	}
	var spares []spare
	for _, socket := range sockets {
		if socket == nil {
			continue
		}
		if descriptor, err := socket.File(); err == nil {
			spares = append(spares, spare{of: socket, descriptor: descriptor})
		}
	}
	err := closePorts()
	for _, s := range spares {
		s.release(d.ctx)
	}
	return err
}

// A spare is a second descriptor of a socket.
type spare struct {
	of         *net.TCPConn
	descriptor *os.File
}

// release closes the spare. If it is the last descriptor, it drains the socket first.
func (s spare) release(ctx context.Context) {
	defer func() { _ = s.descriptor.Close() }()
	if !isClosed(s.of) {
		return
	}
	if conn, err := net.FileConn(s.descriptor); err == nil {
		drain(ctx, conn)
		_ = conn.Close()
	}
}

func isClosed(socket *net.TCPConn) bool {
	raw, err := socket.SyscallConn()
	return err == nil && errors.Is(raw.Control(func(uintptr) {}), net.ErrClosed)
}

// socketOfPort returns the TCP connection that a port is known to use, or nil.
func socketOfPort(port Port) *net.TCPConn {
	if lines, ok := port.(*linesPort); ok {
		conn, _ := lines.stream.(net.Conn)
		return socketUnder(conn)
	}
	return socketUnder(embeddedConn(reflect.ValueOf(port)))
}

// socketUnder looks through TLS, and through types that embed a connection. It returns nil if it finds no TCP.
func socketUnder(conn net.Conn) (socket *net.TCPConn) {
	const mostLayers = 8     // a type may embed itself
	_ = guard(func() error { // a layer may be a nil pointer
		for layers := 0; conn != nil && socket == nil && layers < mostLayers; layers++ {
			switch layer := conn.(type) {
			case *net.TCPConn:
				socket = layer
			case interface{ NetConn() net.Conn }:
				conn = layer.NetConn()
			default:
				conn = embeddedConn(reflect.ValueOf(conn))
			}
		}
		return nil
	})
	return socket
}

// embeddedConn returns the connection that a struct embeds, or nil.
func embeddedConn(value reflect.Value) net.Conn {
	value = reflect.Indirect(value)
	if value.Kind() != reflect.Struct {
		return nil
	}
	connType := reflect.TypeOf((*net.Conn)(nil)).Elem()
	for i := range value.NumField() {
		if field := value.Type().Field(i); field.Anonymous && field.IsExported() && field.Type.Implements(connType) {
			conn, _ := value.Field(i).Interface().(net.Conn)
			return conn
		}
	}
	return nil
}

// drain readies a connection for being closed, if it is of a kind that can be reset.
func drain(ctx context.Context, conn net.Conn) {
	if address := conn.LocalAddr(); address == nil || !strings.HasPrefix(address.Network(), "tcp") {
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

// drainThroughPort serves a port that hides its connection, and asks for this by a CloseWrite method of its own.
// Its input can be dropped only as messages.
func (d *Driver) drainThroughPort(p *peerState) {
	half, ok := p.port.(halfCloser)
	if !ok || d.ctx.Err() != nil || embeddedConn(reflect.ValueOf(p.port)) != nil || guard(half.CloseWrite) != nil {
		return
	}
	pause := time.NewTimer(lingerQuiet)
	defer pause.Stop()
	for began := time.Now(); !p.ended && time.Since(began) < lingerLongest; {
		d.read(p)
		select {
		case a := <-d.arrivals:
			noted(a)
			pause.Reset(lingerQuiet)
		case <-pause.C:
			return
		case <-d.ctx.Done():
			return
		}
	}
}
