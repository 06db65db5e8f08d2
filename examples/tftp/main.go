// Tftp serves the files of a folder for reading (RFC 1350). The control flow of a transfer
// is the machine of tftp.mpr; only the codec and the handlers are written by hand.
package main

//go:generate go tool z120c gen tftp.mpr --plain --instance server --no-warn implied-scenario

import (
	"context"
	"flag"
	"log"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"sync"
	"time"
)

const maxTransfers = 1000

// A server holds what its transfers share.
type server struct {
	root    *os.Root
	timeout time.Duration
	tries   int
}

func main() {
	var s server
	address, dir := flag.String("listen", "127.0.0.1:6969", "listen on `ADDRESS`"), flag.String("dir", ".", "serve the files in `DIR`")
	flag.DurationVar(&s.timeout, "timeout", ServerDefaults{}.DurationOfResend(), "send a block again after so long")
	flag.IntVar(&s.tries, "tries", 10, "give up after sending a block `N` times")
	flag.Parse()
	if err := s.listenAndServe(*address, *dir); err != nil {
		log.Fatal(err)
	}
}

func (s server) listenAndServe(address, dir string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if s.root, err = os.OpenRoot(dir); err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).ListenPacket(ctx, "udp", address)
	if err != nil {
		return err
	}
	log.Print("listening on ", listener.LocalAddr())
	if err := s.serve(ctx, listener); ctx.Err() == nil {
		return err
	}
	return nil
}

// serve gives each request a socket and a machine of its own.
func (s server) serve(ctx context.Context, listener net.PacketConn) error {
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	var transfers sync.WaitGroup
	defer transfers.Wait()
	var active sync.Map
	room, packet := make(chan struct{}, maxTransfers), make([]byte, maxPacket)
	for {
		size, client, err := listener.ReadFrom(packet)
		if err != nil {
			return err
		}
		// A client repeats its request until the first block comes.
		key, request := client.String()+string(packet[:size]), parse(packet[:size])
		if _, isError := request.(ErrorMessage); isError || len(room) == cap(room) {
			continue
		}
		if _, repeated := active.LoadOrStore(key, true); !repeated {
			room <- struct{}{}
			transfers.Go(func() {
				defer func() { active.Delete(key); <-room }()
				if err := s.transfer(ctx, listener.LocalAddr(), client, request); err != nil && ctx.Err() == nil {
					slog.Warn("a transfer failed", "client", client, "error", err)
				}
			})
		}
	}
}

func (s server) transfer(ctx context.Context, local, client net.Addr, request Message) error {
	host, _, _ := net.SplitHostPort(local.String())
	socket, err := new(net.ListenConfig).ListenPacket(ctx, "udp", net.JoinHostPort(host, "0"))
	if err != nil {
		return err
	}
	t := &transfer{server: s}
	defer t.closeFile()
	return RunServer(ctx, ServerPorts{Client: &codec{socket, client, request}}, t)
}
