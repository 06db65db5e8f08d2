package report_test

import (
	"fmt"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func Example() {
	g, _ := msgtest.Compile("msc Main; reference opt Ping; endmsc;" + msgtest.Chart("Ping", "p q ping"))
	fmt.Print(report.Check(g, report.Options{}))
	// Output:
	// Main: local-choice
	//   test.mpr:1:25: choice `opt1` is local: only `p` can start after it
	//   acyclic holds, fifo holds, deadlock-free holds, livelock-free holds
}
