package golang_test

import (
	"fmt"
	"regexp"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func Example() {
	g, _ := msgtest.Compile(msgtest.Chart("Ping", "client server ping"))
	files, _ := golang.Generate(analysis.New(g, source.Limits{}), golang.Options{Package: "ping"})
	for _, method := range regexp.MustCompile(`\t(\w+\(ctx .*)`).FindAllSubmatch(files[0].Text, -1) {
		fmt.Printf("%s\n", method[1])
	}
	// Output:
	// SendPingToServer(ctx context.Context) (PingMessage, error)
	// ReceivePingFromClient(ctx context.Context, m PingMessage) error
}
