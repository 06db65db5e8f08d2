package driver

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"sync"
)

// ServePackets runs a table of sessions on a socket for datagrams, in place of their Run, and closes the socket.
//
// Decode makes a key and a message of a packet, which it may keep. A packet is dropped if it returns no message, and
// is logged at the level Debug if it returns an error, or Warn if it panics. It runs on a goroutine of its own.
// Encode makes a packet of a message; its error ends that session.
// A packet that cannot be sent is lost, as any may be.
//
// What a session sends in reaction to a packet goes back to where that came from. What it sends after a timeout or
// an input goes to where its first packet came from. The Destination of the [SessionConfig] can change both.
// [WithoutWaiting] is on.
//
// Anyone can send a datagram, and any may come twice. So a message for which a handler's Unexpected returns
// [ErrProtocol] itself, as the default does, is only dropped. Any other error ends the session.
//
// When the context ends, the sessions shut down as in Run, and ServePackets returns the context's error.
// If the socket fails or is closed, they shut down too, and it returns the socket's.
func ServePackets[K comparable](
	ctx context.Context, conn net.PacketConn, sessions *Sessions[K],
	decode func(packet []byte, from net.Addr) (K, Message, error),
	encode func(key K, m Message) ([]byte, error),
) error {
	sessions.host.noWaiting = true
	sessions.host.dropsUnexpected = true
	sessions.sendPacket = func(key K, m Message, to net.Addr) error {
		if sessions.destination != nil {
			if chosen := sessions.destination(key, m, to); chosen != nil {
				to = chosen
			}
		}
		if to == nil {
			return errors.New("no packet has come for this session, so its peer has no address")
		}
		packet, err := encode(key, m)
		if err != nil {
			return err
		}
		if _, err := conn.WriteTo(packet, to); err != nil {
			slog.Debug("a packet is lost", "to", to, "error", err)
		}
		return nil
	}
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var reader sync.WaitGroup
	spawn(&reader, func() { stop(readPackets(conn, sessions, decode)) })

	err := sessions.Run(running)
	err = cmp.Or(ctx.Err(), context.Cause(running), err)
	_ = conn.Close()
	reader.Wait()
	return err
}

// readPackets goes on during a shutdown, since the sessions that are left still need their packets.
func readPackets[K comparable](
	conn net.PacketConn, sessions *Sessions[K], decode func([]byte, net.Addr) (K, Message, error),
) error {
	const (
		largestDatagram = 64 << 10
		// Some systems report an earlier send that was refused as the error of a read. Only a row of errors
		// is a failure.
		mostErrorsInARow = 1000
	)
	buffer := make([]byte, largestDatagram)
	for errorsInARow := 0; ; {
		size, remote, err := conn.ReadFrom(buffer)
		if err != nil {
			errorsInARow++
			if errors.Is(err, net.ErrClosed) || errorsInARow == mostErrorsInARow {
				return err
			}
			continue
		}
		errorsInARow = 0
		j := job[K]{remote: remote}
		panicked := guard(func() error {
			j.key, j.message, err = decode(bytes.Clone(buffer[:size]), remote)
			return nil
		})
		if panicked != nil {
			slog.Warn("decoding failed", "from", remote, "error", panicked)
		}
		if err != nil {
			slog.Debug("a packet is dropped", "from", remote, "error", err)
		}
		if err != nil || j.message == nil {
			continue
		}
		j.from = sessions.host.table.senderOf(j.message)
		if err := sessions.receive(context.Background(), j); err != nil {
			return err
		}
	}
}

// senderOf returns the first peer from which the instance takes a message, or else its first peer.
func (t *Table) senderOf(m Message) string {
	if len(t.Peers) > 1 {
		for _, peer := range t.Peers {
			if t.eventOf(peer, m) != 0 {
				return peer
			}
		}
	}
	if len(t.Peers) == 0 {
		return "peer" // from which it takes nothing
	}
	return t.Peers[0]
}
