package main

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"
)

var (
	errClosed = errors.New("the broker has closed the connection")
	errSilent = errors.New("the broker is silent")
)

// A port carries the machine's messages as packets.
type port struct {
	net.Conn // embedded, so that the driver closes it gently
	link     *link
	encoder  encoder
	decoder  decoder
	output   *batchWriter
	packet   []byte // room for the next that is sent
}

func newPort(conn net.Conn, topic string, patience time.Duration) *port {
	const longestClientID = 23 // that every broker must accept (3.1.3.1)
	l := &link{conn: conn, patience: patience}
	return &port{
		Conn:    conn,
		link:    l,
		encoder: encoder{clientID: rand.Text()[:longestClientID], topic: topic},
		decoder: decoder{input: bufio.NewReaderSize(l, chunk)},
		output:  newBatchWriter(l),
	}
}

// Send returns before its packet is written, except for DISCONNECT, which is the last.
func (p *port) Send(ctx context.Context, m Message) (err error) {
	if _, isFirst := m.(ConnectMessage); isFirst {
		p.link.showLife = func() { RestartTimer(ctx, TimeoutSilence) }
	}
	p.packet, err = p.encoder.appendPacket(p.packet[:0], m)
	if err != nil {
		return err
	}
	err = p.output.add(p.packet)
	if _, isLast := m.(DisconnectMessage); isLast {
		return p.output.Close()
	}
	return err
}

// Receive never returns io.EOF, at which the driver would wait for the watchdog to end the run.
func (p *port) Receive(context.Context) (Message, error) {
	p.link.isWithinPacket = false
	first, err := p.decoder.input.ReadByte()
	if errors.Is(err, io.EOF) {
		return nil, errClosed
	}
	if err != nil {
		return nil, err
	}
	p.link.isWithinPacket = true
	m, err := p.decoder.readMessage(first)
	if errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%w within a packet", errClosed)
	}
	return m, err
}

// Close drops what is not yet written.
func (p *port) Close() error {
	err := p.Conn.Close()
	_ = p.output.Close()
	return err
}

// chunk is the most that is read or written in one system call.
const chunk = 64 << 10

// A link is the connection with its time limits. A long packet may take more time than the watchdog allows between
// two packets, and holds up pings and their answers. So its progress counts as a sign of life.
type link struct {
	conn     net.Conn
	patience time.Duration
	// showLife restarts the watchdog. It is set before the first read or write.
	showLife func()
	// isWithinPacket says that a read is for the rest of a packet. Whole packets restart the watchdog in the chart.
	isWithinPacket bool
}

func (l *link) Read(buffer []byte) (int, error) {
	n, err := l.conn.Read(buffer)
	if n > 0 && l.isWithinPacket {
		l.showLife()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("%w: %w", errClosed, err)
	}
	return n, err
}

// Write fails if the broker takes nothing for a while. The watchdog cannot see to that, as no timer fires in a send.
func (l *link) Write(data []byte) (written int, err error) {
	for written < len(data) {
		if written > 0 { // the system takes a short write whether the broker lives or not
			l.showLife()
		}
		_ = l.conn.SetWriteDeadline(time.Now().Add(l.patience)) // if that fails, so does the write
		n, err := l.conn.Write(data[written:min(written+chunk, len(data))])
		written += n
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return written, fmt.Errorf("%w: it has stopped reading for %v", errSilent, l.patience)
		}
		if err != nil {
			return written, fmt.Errorf("%w: %w", errClosed, err)
		}
	}
	return written, nil
}
