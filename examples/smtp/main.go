// Smtp is a mail server (RFC 5321) that stores each mail as a file. It has no extensions, and relays nothing.
//
// The order of the commands is the machine of smtp.mpr. The rest is written by hand: codec.go and command.go turn
// bytes into messages, session.go is the machine's handler, and store.go writes the files.
// A section number in a comment is that of RFC 5321.
package main

//go:generate go tool z120c gen smtp.mpr --plain --instance server --cover --no-warn implied-scenario

import (
	"context"
	"flag"
	"log"
	"net"
	"os"
	"os/signal"
	"syscall"
	"time"
)

const (
	// hostName is what the server calls itself.
	hostName = "localhost"
	// grace is the time that a session has at shutdown to finish its reply and say goodbye.
	grace = 5 * time.Second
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
	usualIdle := ServerDefaults{}.DurationOfIdle() // the five minutes of section 4.5.3.2.7
	address := flag.String("listen", "127.0.0.1:2525", "listen on `ADDRESS`")
	flag.StringVar(&s.dir, "dir", ".", "store mails in `DIR`")
	flag.DurationVar(&s.idle, "idle", usualIdle, "give up on a client that is silent for so long")
	flag.IntVar(&s.maxMail, "max-mail", 10<<20, "refuse a mail of more than `N` bytes")
	flag.IntVar(&s.sessions, "max-sessions", 2000, "serve at most `N` clients at once")
	flag.Parse()
	if err := s.listenAndServe(*address); err != nil {
		log.Fatal(err)
	}
}

// listenAndServe serves until the process is told to stop.
func (s server) listenAndServe(address string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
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

// serve runs a machine for each connection. When the context ends, each session's ShuttingDown says goodbye.
func (s server) serve(ctx context.Context, listener net.Listener) error {
	return ServeGracefully(ctx, listener, s.sessions, grace, func(ctx context.Context, conn net.Conn) error {
		ports := ServerPorts{Client: newCodec(conn, s.maxMail)}
		handler := &session{server: s, clientAddress: conn.RemoteAddr()}
		return RunServer(ctx, ports, handler, WithSendTimeout(s.idle))
	})
}
