package timed_test

import (
	"fmt"

	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// This is the example of the package comment.
func ExampleModel_Consistent() {
	g, _ := msgtest.Compile(`msc M; p: instance;
		starttimer t [5];
		loop <0,inf> begin shared all;
		  label a; action 'a'; time b [2,3];
		  label b; action 'b';
		loop end;
		stoptimer t;
	endinstance; endmsc;`)
	m := timed.New(g, source.Limits{})
	status, c := m.Consistent()
	fmt.Println(status)
	for _, term := range c.Least {
		fmt.Println("at least", term.Count, "×", term.Value.In(m.Unit()))
	}
	for _, term := range c.Most {
		fmt.Println("at most", term.Count, "×", term.Value.In(m.Unit()))
	}
	// Output:
	// fails
	// at least 3 × 2
	// at most 1 × 5
}
