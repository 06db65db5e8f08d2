package socket_test

import (
	"context"
	"fmt"
	"net"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/socket"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func Example() {
	g, _ := msgtest.Compile(msgtest.Chart("Ping", "p q ping"))
	ctx := context.Background()
	p := realize.Tables(analysis.New(g, source.Limits{}))
	listener, _ := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	addresses := map[string]string{"p": "127.0.0.1:0", "q": listener.Addr().String()}
	outcomes := make(chan error)
	for instance, transport := range []*socket.TCPTransport{{Addresses: addresses}, {Listener: listener}} {
		go func() {
			outcomes <- machine.RunInstance(ctx, p, instance, transport, machine.RandomBehaviour(p, 1), nil)
		}()
	}
	fmt.Println(<-outcomes, <-outcomes)
	// Output: <nil> <nil>
}
