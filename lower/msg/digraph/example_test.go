package digraph_test

import (
	"fmt"

	"github.com/z120c/z120c/lower/msg/digraph"
)

func Example() {
	successors := [][]int{{1}, {2}, {1, 3}, {}}
	component, _ := digraph.Components(successors)
	fmt.Println(digraph.OnCycle(successors, component), digraph.Path(successors, 0, 3, nil))
	// Output: [false true true false] [0 1 2 3]
}
