// Smtp is a mail server (RFC 5321) that stores each mail as a file. Its control flow is
// the machine of smtp.mpr; only the codec and the handlers are written by hand.
package main

//go:generate go tool z120c gen smtp.mpr --plain --instance server --cover --no-warn implied-scenario

import (
	"context"
	"flag"
	"log"
	"net"
	"os"
	"os/signal"
	"time"
)

// A server holds what its sessions share.
type server struct {
	dir      string
	idle     time.Duration
	maxMail  int
	sessions int
}

func main() {
	var s server
	address := flag.String("listen", "127.0.0.1:2525", "listen on `ADDRESS`")
	flag.StringVar(&s.dir, "dir", ".", "store mails in `DIR`")
	flag.DurationVar(&s.idle, "idle", ServerDefaults{}.DurationOfIdle(), "give up on a client that is silent for so long")
	flag.IntVar(&s.maxMail, "max-mail", 10<<20, "refuse a mail of more than `N` bytes")
	flag.IntVar(&s.sessions, "max-sessions", 2000, "serve at most `N` clients at once")
	flag.Parse()
	if err := s.listenAndServe(*address); err != nil {
		log.Fatal(err)
	}
}

func (s server) listenAndServe(address string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return err
	}
	log.Print("listening on ", listener.Addr())
	if err := s.serve(ctx, listener); ctx.Err() == nil {
		return err
	}
	return nil
}

func (s server) serve(ctx context.Context, listener net.Listener) error {
	return Serve(ctx, listener, s.sessions, func(ctx context.Context, conn net.Conn) error {
		return RunServer(ctx, ServerPorts{Client: newCodec(conn, s.maxMail, s.idle)}, &session{server: s})
	})
}
