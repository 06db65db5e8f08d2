// Sip answers calls over UDP, as a user agent server of RFC 3261. It rings at once, and picks up after a while.
//
// The order of a call's packets, its timers and the rules for duplicates are the machine of sip.mpr. The rest is
// written by hand: packet.go, via.go and codec.go turn packets into messages, answer.go and sdp.go have the texts that
// are sent, and call.go is the machine's handler. All calls are sessions of one table, on one socket.
//
// It carries no sound, and asks for no password. It does not heed Expires or maddr, and resolves no name: its own BYE
// goes to where the INVITE came from. A call that was acknowledged lasts until its caller ends it.
package main

//go:generate -command gen go tool z120c gen sip.mpr --plain --sessions --instance uas
//go:generate gen --payload invite,cancel,bye=*request --payload ringing,ok,failure,cancelOk,byeOk,hangup=*packet

import (
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"log"
	"log/slog"
	"net"
	"net/netip"
	"os"
	"os/signal"
	"sync"
	"time"
)

// A server holds what its calls share. They all run on one goroutine, so it needs no lock.
type server struct {
	ring time.Duration
	// t1 is the estimate of a round trip, of which all other times are multiples.
	t1       time.Duration
	maxCalls int
	// observe, if it is set, is told of each event of each call.
	observe func(dialogID, TraceEvent)

	socket *net.UDPConn
	secret []byte // for tags
	// claimed has the INVITEs that have a call. A copy that comes by another way is refused (section 8.2.2.2).
	claimed map[inviteID]bool
	// claims says which call has each.
	claims map[dialogID]inviteID
}

// An inviteID is what the copies of an INVITE share, whichever proxies they have passed.
type inviteID struct {
	callID, callerTag string
	number            uint32
}

func main() {
	var s server
	address := flag.String("listen", "127.0.0.1:5060", "listen on `ADDRESS`")
	flag.DurationVar(&s.ring, "ring", time.Second, "ring for so long before answering")
	flag.DurationVar(&s.t1, "t1", 500*time.Millisecond, "send again after so long, doubling each time")
	flag.IntVar(&s.maxCalls, "calls", 100_000, "keep at most `N` calls, with those that have just ended")
	flag.Parse()
	if s.ring < 0 || s.t1 <= 0 || s.t1 > time.Hour || s.maxCalls <= 0 {
		log.Fatal("-ring cannot be negative, -t1 must be positive and at most an hour, and -calls must be positive")
	}
	if err := s.listenAndServe(*address); err != nil {
		log.Fatal(err)
	}
}

// listenAndServe serves until the process is interrupted.
func (s *server) listenAndServe(address string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	local, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		return err
	}
	socket, err := net.ListenUDP("udp", local)
	if err != nil {
		return err
	}
	log.Print("listening on ", socket.LocalAddr())
	if err := s.serve(ctx, socket); ctx.Err() == nil {
		return err
	}
	return nil
}

// serve answers calls until the context ends, and closes the socket.
func (s *server) serve(ctx context.Context, socket *net.UDPConn) error {
	s.prepare(socket)
	calls := NewUasSessions(SessionConfig[dialogID, UasHandler]{
		New:     func(dialogID) UasHandler { return &call{server: s} },
		Send:    s.send,
		Stray:   answerStray,
		Ended:   s.forget,
		Limit:   s.maxCalls,
		Observe: s.observe,
		Options: []RunOption{WithoutWaiting()},
	})
	ctx, stop := context.WithCancelCause(ctx)
	var reader sync.WaitGroup
	reader.Go(func() { stop(s.read(ctx, calls)) })
	_ = calls.Run(ctx) // its error is that of the context
	_ = socket.Close()
	reader.Wait()
	return context.Cause(ctx)
}

// read gives each packet to its call. It stands in for ServePackets, which sends all of a reaction to one address.
// Here a BYE gets its 200, and the 487 that follows goes to where the INVITE wants its responses.
func (s *server) read(ctx context.Context, calls *Sessions[dialogID]) error {
	datagram := make([]byte, 1<<16)
	for {
		size, from, err := s.socket.ReadFromUDPAddrPort(datagram)
		if err != nil {
			return err
		}
		id, m, err := s.decode(datagram[:size], from)
		if err != nil || m == nil {
			continue
		}
		if err := calls.Receive(ctx, id, UacInstance, m); err != nil {
			return err
		}
	}
}

func (s *server) send(_ context.Context, _ dialogID, _ string, m Message) error {
	p, err := packetOf(m)
	if err == nil {
		s.write(p)
	}
	return err
}

// write sends a packet. One that cannot be sent is lost, as any may be.
func (s *server) write(p *packet) { _, _ = s.socket.WriteToUDP(p.bytes(), p.to) }

func (s *server) prepare(socket *net.UDPConn) {
	s.socket = socket
	s.secret = []byte(rand.Text())
	s.claimed = map[inviteID]bool{}
	s.claims = map[dialogID]inviteID{}
}

// answerStray answers a request that belongs to no call.
func answerStray(_ context.Context, _ dialogID, m Message, refused bool) Message {
	r := answerable(m)
	switch {
	case r == nil:
		return nil
	case refused:
		return otherResponse{r.response(statusUnavailable)}
	}
	return otherResponse{r.response(r.statusOutsideChart(false))}
}

// claim reports whether an INVITE is the first of its copies.
func (s *server) claim(invite *request) bool {
	id := inviteID{callID: invite.dialog.callID, callerTag: invite.dialog.callerTag, number: invite.number}
	if s.claimed[id] {
		return false
	}
	s.claimed[id] = true
	s.claims[invite.dialog] = id
	return true
}

func (s *server) forget(dialog dialogID, err error) {
	if id, wasFirst := s.claims[dialog]; wasFirst {
		delete(s.claimed, id)
		delete(s.claims, dialog)
	}
	if err != nil && !errors.Is(err, context.Canceled) {
		slog.Warn("a call failed", "call", dialog.callID, "error", err)
	}
}

// contactFor returns the address at which a peer reaches the server.
func (s *server) contactFor(peer *net.UDPAddr) netip.AddrPort {
	listening := addressOf(s.socket)
	if !listening.Addr().IsUnspecified() {
		return listening
	}
	// To connect a datagram socket sends nothing. It only asks the system which of its addresses it would use.
	probe, err := net.DialUDP("udp", nil, peer)
	if err != nil {
		return listening
	}
	defer func() { _ = probe.Close() }()
	return netip.AddrPortFrom(addressOf(probe).Addr(), listening.Port())
}

func addressOf(socket *net.UDPConn) netip.AddrPort {
	local, _ := socket.LocalAddr().(*net.UDPAddr)
	address := local.AddrPort()
	return netip.AddrPortFrom(address.Addr().Unmap().WithZone(""), address.Port())
}
