package plaintest

import (
	"fmt"

	"github.com/z120c/z120c/lower/msg"
)

// RequestsAndReplies returns a chart in which a and b begin activities in turn. In each, an input leads to a request,
// and that to a reply. With eight activities the machines have 876,809 states between their reactions.
func RequestsAndReplies(activities int) string {
	instances := []string{"a", "b"}
	var operands []node
	for i := range activities {
		client, server := instances[i%2], instances[1-i%2]
		round := frame(sequence,
			local(client, msg.Input, fmt.Sprint("ask", i)),
			message(client, server, fmt.Sprint("request", i)),
			message(server, client, fmt.Sprint("reply", i)))
		operands = append(operands, frame(forever, round))
	}
	return chartOf("Requests", instances, frame(parallel, operands...))
}
