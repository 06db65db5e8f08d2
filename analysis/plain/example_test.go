package plain_test

import (
	"fmt"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// This is the graph of the package's comment.
func Example() {
	g, _ := msgtest.Compile(`msc Ask; client: instance; server: instance; logger: instance;
		all: alt begin;
			client: out ask to server; server: in ask from client;
			server: out yes to client; client: in yes from server;
		alt;
			client: out ask to server; server: in ask from client;
			server: out no to client; client: in no from server;
		alt;
			client: out ask to server; server: in ask from client;
			server: out log to logger; logger: in log from server;
			server: out no to client; client: in no from server;
		alt end;
		all: endinstance; endmsc;`)
	machines, _ := plain.Build(g, source.Limits{})
	fmt.Print(machines[0])
	// Output:
	// machine client
	//   Start
	//     sends ask to server -> AfterAsk
	//   AfterAsk
	//     receives no from server -> Done
	//     receives yes from server -> Done
	//   Done (final)
}
