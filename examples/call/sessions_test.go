package call_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"strings"

	"github.com/z120c/z120c/examples/call"
)

var callersMessages = map[string]call.Message{
	"invite": call.InviteMessage{},
	"cancel": call.CancelMessage{},
	"ack":    call.AckMessage{},
	"bye":    call.ByeMessage{},
}

// decode reads a packet such as "17 invite": the id of a call, and the name of a message.
func decode(packet []byte, _ net.Addr) (id string, m call.Message, err error) {
	id, name, _ := strings.Cut(string(packet), " ")
	if callersMessages[name] == nil {
		return "", nil, errors.New("no such message")
	}
	return id, callersMessages[name], nil
}

func encode(id string, m call.Message) ([]byte, error) {
	return []byte(id + " " + m.MessageName()), nil
}

// unknownCall is no message of the chart, but it can be a reply.
type unknownCall struct{}

func (unknownCall) MessageName() string { return "unknown" }

func serve(ctx context.Context, conn net.PacketConn) error {
	calls := call.NewCalleeSessions(call.SessionConfig[string, call.CalleeHandler]{
		New: func(string) call.CalleeHandler { return call.CalleeBase{} },
		Stray: func(context.Context, string, call.Message, bool) call.Message {
			return unknownCall{}
		},
	})
	return call.ServePackets(ctx, conn, calls, decode, encode)
}

// Two calls ring on one socket, and one of them is cancelled.
func ExampleServePackets() {
	ctx, stop := context.WithCancel(context.Background())
	server, err := new(net.ListenConfig).ListenPacket(ctx, "udp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	served := make(chan error)
	go func() { served <- serve(ctx, server) }()

	client, err := new(net.Dialer).DialContext(ctx, "udp", server.LocalAddr().String())
	if err != nil {
		log.Fatal(err)
	}
	reply := make([]byte, 100)
	for _, request := range []string{"1 invite", "2 invite", "1 cancel", "3 cancel"} {
		_, _ = client.Write([]byte(request))
		size, _ := client.Read(reply)
		fmt.Printf("%s\n", reply[:size])
	}
	_ = client.Close()
	stop()
	fmt.Println(<-served)
	// Output:
	// 1 ringing
	// 2 ringing
	// 1 terminated
	// 3 unknown
	// context canceled
}
