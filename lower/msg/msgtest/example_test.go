package msgtest_test

import (
	"fmt"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

func Example() {
	g, _ := msgtest.Compile(msgtest.Chart("Ping", "p q ping"))
	sendThenReceive := msgtest.Alphabet(g)
	fmt.Println(msgtest.Allows(g, sendThenReceive[:1]))
	fmt.Println(msgtest.Allows(g, sendThenReceive[1:]))
	// Output:
	// true false
	// false false
}
