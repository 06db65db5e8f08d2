package msg_test

import (
	"fmt"

	"github.com/z120c/z120c/lower/msg"
)

func Example() {
	ping := &msg.Chart{Events: []msg.Event{
		{Kind: msg.Send, Instance: 0, Peer: 1, Partner: 1, Name: "ping"},
		{Kind: msg.Receive, Instance: 1, Peer: 0, Partner: 0, Name: "ping"},
	}}
	fmt.Print(&msg.Graph{Name: "Twice", Instances: []string{"p", "q"}, Nodes: []msg.Node{
		msg.Start: {Name: "start", Next: []msg.Edge{{To: 2}}},
		msg.End:   {Name: "end"},
		{Name: "pings", Chart: msg.Concatenate(ping, ping), Next: []msg.Edge{{To: msg.End}}},
	}})
	// Output:
	// graph Twice (p, q)
	//   start -> pings
	//   pings -> end
	//     0. p sends ping to q
	//     1. q receives ping from p, after 0
	//     2. p sends ping to q, after 0
	//     3. q receives ping from p, after 1 2
}
