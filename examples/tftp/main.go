// Tftp serves the files of a folder for reading (RFC 1350, as RFC 1123 amends it in section 4.2).
//
// The order of a transfer's packets, their numbers, the tries and the back-off are the machine of tftp.mpr. The rest
// is written by hand: codec.go turns packets into messages, transfer.go reads the file for the machine, and
// requests.go tells a repeated request from a new one.
//
// Each transfer has a port of its own and reads a file, which may block. So each has a driver, on a goroutine of its
// own. A table of sessions is for runs that share a socket and never block.
package main

//go:generate go tool z120c gen tftp.mpr --plain --instance server --no-warn implied-scenario --no-warn undecided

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

// A server holds what its transfers share.
type server struct {
	root    *os.Root
	timeout time.Duration
	tries   int
}

func main() {
	var s server
	address := flag.String("listen", "127.0.0.1:6969", "listen on `ADDRESS`")
	dir := flag.String("dir", ".", "serve the files in `DIR`")
	flag.DurationVar(&s.timeout, "timeout", time.Second, "send a block again after so long, doubling each time")
	flag.IntVar(&s.tries, "tries", 10, "give up after sending a block `N` times")
	flag.Parse()
	if err := s.listenAndServe(*address, *dir); err != nil {
		log.Fatal(err)
	}
}

// listenAndServe serves until the process is interrupted.
func (s server) listenAndServe(address, dir string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	s.root = root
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

// serve starts a transfer for each new request. When the context ends, so do the transfers.
func (s server) serve(ctx context.Context, listener net.PacketConn) error {
	stopWatching := context.AfterFunc(ctx, func() { _ = listener.Close() })
	defer stopWatching()
	var transfers sync.WaitGroup
	defer transfers.Wait()

	requests := newRequestTable()
	packet := make([]byte, maxPacket)
	for {
		size, client, err := listener.ReadFrom(packet)
		if err != nil {
			return err
		}
		first := parse(packet[:size])
		if _, isError := first.(ErrorMessage); isError {
			continue // an error is never answered (RFC 1350, section 7)
		}
		r := requests.admit(client, packet[:size])
		if r == nil {
			continue
		}
		transfers.Go(func() {
			for again := true; again; again = r.finish() {
				err := s.runTransfer(ctx, listener.LocalAddr(), r, first)
				if err != nil && ctx.Err() == nil {
					slog.Warn("a transfer failed", "client", client, "error", err)
				}
			}
		})
	}
}

// runTransfer answers from a new port, which is the server's transfer identifier (RFC 1350, section 4).
func (s server) runTransfer(ctx context.Context, local net.Addr, r *request, first Message) error {
	host, _, err := net.SplitHostPort(local.String())
	if err != nil {
		return err
	}
	socket, err := new(net.ListenConfig).ListenPacket(ctx, "udp", net.JoinHostPort(host, "0"))
	if err != nil {
		return err
	}
	ports := ServerPorts{Client: newCodec(socket, r.client, first)}
	handler := &transfer{server: s, request: r}
	defer handler.closeFile()
	return RunServer(ctx, ports, handler, WithoutWaiting())
}
